import type * as ast from "acorn";
import { listOf } from "../../options/option.js";
import type { Rule } from "../../options/rules.js";
import type { Lineage } from "../annotations/lineage.js";
import type { Identity, Namer } from "../names/identity.js";
import type { FunctionPlace } from "../parse/facts.js";
import { classGlobOf, introducedNames, matchesClass, matchesNamePattern } from "./type-patterns.js";

/** Finds what a class inherits, and what rules introduce to it. */
export class Hierarchy {
  private readonly byName = new Map<string, Lineage[]>();
  /** From the built code, for a minified file whose map has names but no sources. */
  private readonly superclasses = new Map<string, string>();
  private readonly introductions: Rule[];

  constructor(
    readonly lineages: Lineage[],
    private readonly namer: Namer,
    rules: Rule[],
  ) {
    for (const lineage of lineages) {
      this.byName.set(lineage.name, [...(this.byName.get(lineage.name) ?? []), lineage]);
    }
    this.introductions = rules.filter(({ introduce }) => introduce);
  }

  lineageOf(className: string | undefined, file: string): Lineage | undefined {
    const candidates = className === undefined ? undefined : this.byName.get(className);
    // A lineage's path starts differently from a trace's, and may be that of the built file.
    const similarity = (lineage: Lineage): number =>
      sharedEnd(stemParts(lineage.file), stemParts(file));
    return candidates?.toSorted((a, b) => similarity(b) - similarity(a))[0];
  }

  /** Those of a member's class. */
  basesOf({ up }: FunctionPlace, { member, file }: Identity): string[] | undefined {
    const owner = up.up?.node.type === "ClassBody" ? up.up.up?.node : undefined;
    return member && this.basesOfClass(member.className, file, owner);
  }

  /** `node` is the class as it is built. */
  basesOfClass(name: string, file: string, node?: ast.AnyNode): string[] {
    const bases = this.lineageOf(name, file)?.bases ?? this.builtBases(name, node);
    return this.introductions.reduce((known, rule) => {
      const isGiven = listOf(rule.type).some(
        (pattern) =>
          matchesClass(pattern, { name, file, bases: known }) ||
          known.some((base) => this.isDeclaredAs(pattern, base)),
      );
      return isGiven ? [...new Set([...known, ...introducedNames(rule)])] : known;
    }, bases);
  }

  /** The classes that have a base of this name which the running program cannot show. */
  implementersOf(glob: string): string[] {
    const matches = (name: string): boolean => matchesNamePattern(glob, name);
    const declared = this.lineages.filter(({ bases }) => bases.some(matches));
    const given = this.introductions.filter((rule) => introducedNames(rule).some(matches));
    return [
      ...declared.map(({ name }) => name),
      ...given.flatMap(({ type }) => listOf(type).map(classGlobOf)),
    ];
  }

  /** A base's file is not known, so only a pattern with no path can be said to name it. */
  private isDeclaredAs(pattern: string, base: string): boolean {
    return !/[:/]/.test(pattern) && matchesNamePattern(classGlobOf(pattern), base);
  }

  private builtBases(className: string, node: ast.AnyNode | undefined): string[] {
    const base = node && "superClass" in node ? node.superClass : undefined;
    const id = base?.type === "MemberExpression" && !base.computed ? base.property : base;
    if (id?.type === "Identifier") this.superclasses.set(className, this.namer.nameOf(id));
    const chain = new Set([className]);
    for (const name of chain) chain.add(this.superclasses.get(name) ?? name);
    return [...chain].slice(1);
  }
}

const stemParts = (path: string): string[] => path.replace(/\.\w+$/, "").split("/");

function sharedEnd(a: string[], b: string[]): number {
  let count = 0;
  while (count < a.length && a.at(-1 - count) === b.at(-1 - count)) count++;
  return count;
}
