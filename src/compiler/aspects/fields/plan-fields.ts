import type * as ast from "acorn";
import { fieldRenamed, forbiddenAccess } from "../../../diagnostics/aspect-problems.js";
import { listOf } from "../../../options/option.js";
import type { Rule } from "../../../options/rules.js";
import { REFERENCE_KEY, type Access, type Watch } from "../../../runtime/aspects/protocol.js";
import { isReadAsText } from "../../idioms/modules.js";
import type { Path, PathTo } from "../../parse/facts.js";
import { directivesOf } from "../../parse/syntax.js";
import { mergeOptions, rankOptions } from "../../select/rule-options.js";
import { matchesNamePattern } from "../../select/type-patterns.js";
import type { PlannedJoin } from "../aspect-plan.js";
import type { CodeIndex } from "../code-index.js";
import { withClass, type Contexts } from "../contexts.js";
import { layersOf } from "../layers.js";
import type { Chains } from "../plan-chains.js";
import type { Planner } from "../planner.js";
import { compiledAccesses } from "./compiled-accesses.js";
import { findAccesses } from "./find-accesses.js";
import { FieldMatcher, isExact, namesOwner } from "./match-fields.js";
import type { MatchedAccess, RulePattern } from "./match-fields.js";

/** Finds the offences against `set` and `get` rules, and the accesses that the others rewrite. */
export function planFields(
  planner: Planner,
  index: CodeIndex,
  contexts: Contexts,
  chains: Chains,
): void {
  const { namer } = planner.input;
  const matcher = new FieldMatcher(planner, index, contexts);
  if (matcher.patterns.length === 0) return;
  const accesses = [...findAccesses(index, namer), ...compiledAccesses(index, contexts, namer)];
  const matched = accesses
    .sort((a, b) => a.path.node.start - b.path.node.start)
    .flatMap((access) => matcher.match(access) ?? []);
  matcher.suggest();
  warnOfRenamed(matcher.patterns, matched, planner);

  for (const access of matched) {
    reportOffences(access, planner);
    const joins = canRewrite(access, contexts) ? joinsAt(access, planner) : [];
    if (joins.length === 0) continue;
    const add = (): number => joins.map(([join, field]) => planner.add(join, field))[0]!;
    const { form, path, receiver, kinds, isCallee = false } = access;
    if (form === "member" || form === "reference") {
      const member = path as PathTo<ast.MemberExpression>;
      const isWritten = kinds.includes("set");
      chains.addField(
        { path: member, isReference: form === "reference", isWritten, isCallee },
        add,
      );
    } else {
      const owner = receiver?.type === "Identifier" ? receiver.name : "this";
      planner.plan.fieldValues.push({ index: add(), form, path, owner });
    }
  }
}

function canRewrite({ context, path, isCallee }: MatchedAccess, contexts: Contexts): boolean {
  const call = path.up.node;
  if (!context.isEditable || !isCallee) return context.isEditable;
  if (call.type === "ChainExpression") return false;
  return call.type !== "CallExpression" || !isReadAsText(call, (it) => contexts.isExportGetter(it));
}

/** An object of unknown class may be the one that the rule means, and a check must not pass it. */
function reportOffences(access: MatchedAccess, planner: Planner): void {
  const { context, owners, isKnown, keys, patterns } = access;
  const { file, line, column } = context.origin;
  const reported = new Set<Rule>();
  for (const pattern of patterns) {
    const { rule, kind } = pattern;
    const key = keys?.find(({ original }) => matchesNamePattern(pattern.key, original))?.original;
    const named = namesOwner(pattern, owners);
    const isLikely =
      key !== undefined && !isKnown && (isExact(pattern.key) || pattern.owner === "*");
    if (!rule.forbid || reported.has(rule)) continue;
    if (named === undefined ? !isLikely : key === undefined && pattern.key !== "*") continue;
    reported.add(rule);
    const field = `${named ?? pattern.owner}.${key ?? "*"}`;
    planner.forbid(rule, (reason) =>
      forbiddenAccess({ file, line, column }, kind, field, context.caller, reason),
    );
  }
}

/** A join for each rule and kind of access, with the field's name for the weave's summary. */
function joinsAt(access: MatchedAccess, { input }: Planner): [PlannedJoin, string][] {
  const { context, keys } = access;
  const patterns = access.patterns.filter(({ rule }) => rule.forbid === undefined);
  const ofRule = (rule: Rule): RulePattern[] => patterns.filter((it) => it.rule === rule);
  const rules = [...new Set(patterns.map(({ rule }) => rule))];
  const ranked = rankOptions(
    rules.map((rule) => ({ rule, hits: ofRule(rule).map(({ text }) => text) })),
    [],
    [],
  );
  const names = keys?.map(({ original }) => original);
  const { mask } = mergeOptions([{ mask: context.mask }, ...rules], names);

  const name = authorOf(access);

  const joins = rules.flatMap((rule) =>
    access.kinds.flatMap((kind): [PlannedJoin, string][] => {
      const own = ofRule(rule).filter((it) => it.kind === kind);
      if (own.length === 0) return [];
      const { level = "debug", show, hide, ...options } = mergeOptions([rule]);
      const hasSay = !input.selector.fieldRules.includes(rule);
      const watch: Watch = {
        fields: own.flatMap(({ owners, key }) => owners.map((it): [string, string] => [it, key])),
        rank: hasSay ? ranked.indexOf(rule) : -1,
        level: rule.ignore ? undefined : level,
        flows: rule.cflow ? listOf(rule.cflow) : undefined,
        show: show && Object.values(show).flat(),
        hide,
      };
      const layers = layersOf([rule], input.rules, () => ({
        notNull: rule.notNull ? [["the value", 0]] : undefined,
      }));
      const params = kind === "set" ? ["value"] : [];
      const planned: PlannedJoin = {
        join: { kind, watch, ...(layers.length > 0 && { layers, params }) },
        name,
        file: context.origin.file,
        line: context.origin.line,
        params: [],
        options: withClass({ ...options, mask: mask?.length ? mask : undefined }, context, name),
      };
      return [[planned, `${own[0]!.owner}.${own[0]!.key}`]];
    }),
  );
  if (!joins.some(([{ join }]) => join.layers ?? join.watch!.level)) return [];
  joins[0]![0].join.access = accessOf(access, joins.length, input.kind === "module");
  return joins;
}

/** A field's initialiser is part of the constructor, or of the class's static code. */
function authorOf({ path, context, form }: MatchedAccess): string {
  const holder = path.up.node;
  if (form !== "initial" || holder.type !== "PropertyDefinition") return context.caller;
  return `${context.className}.${holder.static ? "static" : "constructor"}`;
}

function accessOf(access: MatchedAccess, joins: number, isModule: boolean): Access {
  const { form, keys = [], owners, isCallee, holder, path, kinds } = access;
  const hasOneKey = form !== "member" && form !== "pattern";
  const renamed = hasOneKey
    ? [[REFERENCE_KEY, keys[0]!.original]]
    : keys.filter((it) => it.built !== it.original).map((it) => [it.built, it.original]);
  const isWrite = form === "member" && kinds.includes("set");
  return {
    joins,
    owners: owners.length > 0 ? owners : undefined,
    renamed: renamed.length > 0 ? (Object.fromEntries(renamed) as Access["renamed"]) : undefined,
    isStrict: (isWrite && (isModule || isStrictAt(path))) || undefined,
    isCallee: isCallee || undefined,
    holder,
  };
}

function isStrictAt(path: Path): boolean {
  for (let at: Path | undefined = path; at; at = at.up) {
    const { node } = at;
    if (node.type === "ClassDeclaration" || node.type === "ClassExpression") return true;
    const body = node.type === "Program" ? node : "params" in node ? node.body : undefined;
    if (body && directivesOf(body).some(({ directive }) => directive === "use strict")) return true;
  }
  return false;
}

/** A private name is renamed as a variable is, and all its uses stand in its class. */
function warnOfRenamed(patterns: RulePattern[], matched: MatchedAccess[], planner: Planner): void {
  const { namer, displayPath, code } = planner.input;
  const keys = matched.flatMap((access) => access.keys ?? []);
  for (const key of new Set(patterns.map((pattern) => pattern.key))) {
    if (!/^[\w$]+$/.test(key)) continue;
    const built = keys.find((it) => it.original === key && it.built !== key)?.built;
    const isLost =
      !keys.some(({ original }) => original === key) &&
      !code.includes(key) &&
      [...namer.sources()].some(({ text }) => mentionsField(text, key));
    if (built !== undefined || isLost)
      planner.warnings.push(fieldRenamed({ file: displayPath }, key, built));
  }
}

const mentionsField = (text: string, key: string): boolean =>
  new RegExp(String.raw`\.${key.replaceAll("$", "\\$")}(?![\w$])`).test(text);
