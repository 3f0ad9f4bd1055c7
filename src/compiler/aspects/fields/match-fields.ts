/** Decides which rules may pick an access. Its object's class is mostly known only at run time. */
import type * as ast from "acorn";
import { candidateKey, ownerKey, typoKey } from "../../../config/criteria.js";
import { isTypo, nearestNames } from "../../../config/typos.js";
import { listOf } from "../../../options/option.js";
import type { Rule } from "../../../options/rules.js";
import { matchesFunction } from "../../../trace/function-pattern.js";
import {
  matchesNamePattern,
  parseFieldPattern,
  type FieldPattern,
} from "../../select/type-patterns.js";
import { CalleeNames, UNNAMED } from "../callee-names.js";
import type { CodeIndex } from "../code-index.js";
import type { Context, Contexts } from "../contexts.js";
import type { Planner } from "../planner.js";
import { isHostName } from "../referents.js";
import type { AccessKind, FieldAccess } from "./find-accesses.js";

export interface RulePattern extends FieldPattern {
  rule: Rule;
  kind: AccessKind;
  /** `owner`, and the classes that implement it. */
  owners: string[];
}

interface Receiver {
  /** What the code tells of the object's class or name, the best first. */
  owners: string[];
  /** Those are all of its classes. */
  isKnown: boolean;
  /** It is a global such as `Math`. */
  isHost: boolean;
}

export interface MatchedAccess extends FieldAccess, Omit<Receiver, "isHost"> {
  context: Context;
  patterns: RulePattern[];
}

export const isExact = (glob: string): boolean => !/[*?]/.test(glob);

export const namesOwner = ({ owners }: RulePattern, names: string[]): string | undefined =>
  owners.flatMap((glob) => names.filter((name) => matchesNamePattern(glob, name)))[0];

export class FieldMatcher {
  readonly patterns: RulePattern[];
  private readonly callees: CalleeNames;
  /** Fields of which the class is known, for suggestions. */
  private readonly seen = new Set<string>();
  private readonly unmatched: Set<RulePattern>;

  constructor(
    private readonly planner: Planner,
    private readonly index: CodeIndex,
    private readonly contexts: Contexts,
  ) {
    const { rules, selector, namer } = planner.input;
    this.patterns = [...rules, ...selector.fieldRules].flatMap((rule) =>
      (["set", "get"] as const).flatMap((kind) =>
        listOf(rule[kind]).map((text) => {
          const pattern = parseFieldPattern(text);
          const more =
            pattern.owner === "*" ? [] : selector.hierarchy.implementersOf(pattern.owner);
          return { ...pattern, rule, kind, owners: [...new Set([pattern.owner, ...more])] };
        }),
      ),
    );
    this.unmatched = new Set(this.patterns);
    this.callees = new CalleeNames(index, namer);
  }

  match(access: FieldAccess): MatchedAccess | undefined {
    const { matcher } = this.planner.input.selector;
    const byKey = this.patterns.filter((pattern) => this.mayPick(pattern, access));
    if (byKey.length === 0 && !(this.unmatched.size > 0 && isOfThis(access))) return undefined;
    const { owners, isKnown, isHost } = this.receiverOf(access);
    if (isKnown) for (const key of access.keys ?? []) this.seen.add(`${owners[0]}.${key.original}`);
    const found = byKey.filter((it) => !isHost || it.owner === "*" || namesOwner(it, owners));
    if (found.length === 0) return undefined;

    const context = this.contexts.at(access.path);
    // What a helper does for a compiled field is seen where it is called.
    if (context.isHelper) return undefined;
    const patterns = found.filter((pattern) => {
      const { path, kind, text, rule, key } = pattern;
      if (path && !context.subject.targets.some((it) => matchesFunction(`${path}:*`, it)))
        return false;
      if (access.keys || !isExact(key)) {
        this.unmatched.delete(pattern);
        matcher.record({ kind, text }, context.subject.thirdParty);
      }
      return matcher.isInScope(rule, context.subject);
    });
    if (patterns.length === 0 || !context.isReached) return undefined;
    return { ...access, context, owners, isKnown, patterns };
  }

  /** Tells the run what the patterns that found nothing may have meant. */
  suggest(): void {
    const { matched } = this.planner.input.selector.matcher;
    const seen = [...this.seen];
    const { namer } = this.planner.input;
    const classes = [
      ...this.index.classes.flatMap((path) => namer.classNameOf(path) ?? []),
      ...seen.map((field) => parseFieldPattern(field).owner),
    ];
    for (const pattern of this.patterns) {
      const { text, owner, key, kind, rule } = pattern;
      const isUnmatched = this.unmatched.has(pattern);
      for (const name of isUnmatched ? nearestNames(text, seen) : [])
        matched.add(candidateKey(kind, name));
      if (isUnmatched && rule.forbid) {
        for (const name of seen)
          if (isTypo(`${owner}.${key}`, name)) matched.add(typoKey(text, name));
      } else if (namesOwner(pattern, classes)) matched.add(ownerKey(text));
      else {
        for (const name of classes)
          if (isTypo(owner, name)) matched.add(typoKey(text, `${name}.${key}`));
      }
    }
  }

  private mayPick({ kind, key, rule }: RulePattern, access: FieldAccess): boolean {
    if (!access.kinds.includes(kind)) return false;
    // Otherwise `Config.*` would rewrite every call of a method in the program.
    if (access.isCallee && !(access.keys && isExact(key))) return false;
    if (access.keys) return access.keys.some(({ original }) => matchesNamePattern(key, original));
    // An annotation must not slow every `list[i] = …`.
    if (key.startsWith("#") || this.planner.input.selector.fieldRules.includes(rule)) return false;
    const { node } = access.path;
    const isIndex = node.type === "MemberExpression" && isNumeric(node.property);
    return access.form !== "member" || !isIndex || /^[\d*?]+$/.test(key);
  }

  private receiverOf({ receiver, declaredBy, path }: FieldAccess): Receiver {
    const { selector, namer } = this.planner.input;
    const self = (): string | undefined => this.contexts.classAt(path);
    const names =
      receiver && receiver.type !== "Super" ? this.callees.resolve(receiver, self).names : ["this"];
    const className = declaredBy ?? (names.includes("this") ? self() : this.classMadeFor(receiver));
    const written = [...names, receiver ? this.callees.written(receiver) : ""].filter(isName);
    if (className !== undefined) {
      const bases = selector.hierarchy.basesOfClass(
        className,
        namer.originOf(path.node.start).file,
      );
      return {
        owners: [...new Set([className, ...bases, ...written])],
        isKnown: true,
        isHost: false,
      };
    }
    const isHost =
      receiver?.type === "Identifier" &&
      !this.index.variableOf(receiver) &&
      isHostName(receiver.name);
    return { owners: [...new Set(written)], isKnown: false, isHost };
  }

  /** For `new Account()`, a variable that is only ever that, and a class itself. */
  private classMadeFor(receiver: ast.AnyNode | undefined): string | undefined {
    const variable = receiver?.type === "Identifier" ? this.index.variableOf(receiver) : undefined;
    const [definition] = variable?.defs ?? [];
    if (definition?.type === "ClassName") return this.callees.written(receiver!);
    const [write, other] =
      variable && definition?.type === "Variable" ? this.index.writesOf(variable) : [];
    const holder = other ? undefined : write?.up?.node;
    const value = holder?.type === "VariableDeclarator" ? holder.init : receiver;
    return value?.type === "NewExpression"
      ? this.callees
          .resolve(value)
          .names.find((name) => /^\p{Lu}[^.]*$/u.test(name) && name !== "Proxy")
      : undefined;
  }
}

const isName = (name: string): boolean =>
  !/^(this|super)\b|^$/.test(name) && !name.includes(UNNAMED);

const isOfThis = ({ receiver }: FieldAccess): boolean =>
  receiver === undefined || receiver.type === "ThisExpression";

const isNumeric = (key: ast.AnyNode): boolean =>
  key.type === "UpdateExpression" ||
  (key.type === "BinaryExpression" && /^(?:[-*/%|&^]|\*\*|<<|>>>?)$/.test(key.operator));
