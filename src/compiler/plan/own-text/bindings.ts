/** Finds what a name stands for, and who calls a function. A full scope analysis costs a parse. */
import type * as ast from "acorn";
import { keyOf } from "../../parse/conversions.js";
import type { FileFacts, FunctionNode, Path } from "../../parse/facts.js";
import { outermost, receivingCall, type CallPath, type NodePath } from "../../parse/paths.js";
import { isFunctionExpression, isNamed, lastOf, stringOf } from "../../parse/syntax.js";

export type FunctionPath = NodePath & { readonly node: FunctionNode };

export type Binding =
  | { kind: "parameter"; of: FunctionPath; index: number }
  | { kind: "variable"; value: NodePath | undefined };

/** One call of a function. */
export interface Call {
  path: CallPath;
  /** For a callback of `map` and the like, the array, which stands for its elements. */
  args: readonly ast.AnyNode[];
}

const BLOCKS = new Set(["Program", "BlockStatement", "ForOfStatement"]);
const ARRAY_METHODS = new Set(["map", "flatMap", "forEach"]);
/** A minifier's names say nothing of which property holds a function. */
const SHORTEST_OWN_NAME = 3;

export const isFunction = (node: ast.AnyNode): node is FunctionNode =>
  node.type === "FunctionDeclaration" || isFunctionExpression(node);

export class Bindings {
  readonly #scopes = new Map<ast.AnyNode, Map<string, Binding>>();
  readonly #calls = new Map<ast.AnyNode, Call[]>();
  #index: CallIndex | undefined;

  constructor(private readonly facts: FileFacts) {}

  /** A `var` is found only from within its own block. */
  lookUp(name: string, from: Path): Binding | undefined {
    for (let at: Path | undefined = from; at; at = at.up) {
      const binding = this.#scopeOf(at)?.get(name);
      if (binding) return binding;
    }
    return undefined;
  }

  /** The function that a call names, if a variable holds it. */
  functionCalled(call: CallPath): FunctionPath | undefined {
    return this.#functionNamed(calleeOf(call.node), call);
  }

  /** A method is known by its name alone. */
  callsOf(fn: FunctionPath): Call[] {
    let calls = this.#calls.get(fn.node);
    if (calls) return calls;
    const { byKey, byVariable } = (this.#index ??= indexCalls(this.facts.calls));
    calls = namesOf(fn).flatMap((name) => [
      ...(name.length >= SHORTEST_OWN_NAME ? (byKey.get(name) ?? []) : []),
      ...(byVariable.get(name) ?? []).filter(({ path }) => this.#holds(name, path, fn)),
    ]);
    const receiver = receivingCall(fn);
    const array = receiver && iteratedArray(receiver.node);
    if (array) calls.push({ path: receiver, args: [array] });
    this.#calls.set(fn.node, calls);
    return calls;
  }

  #holds(name: string, from: Path, { node }: FunctionPath): boolean {
    const binding = this.lookUp(name, from);
    if (binding?.kind !== "variable" || !binding.value) return binding?.kind !== "parameter";
    const { start, end } = binding.value.node;
    return start <= node.start && node.end <= end;
  }

  #functionNamed(node: ast.AnyNode, from: Path): FunctionPath | undefined {
    const binding = node.type === "Identifier" ? this.lookUp(node.name, from) : undefined;
    const value = binding?.kind === "variable" ? binding.value : undefined;
    return value && isFunction(value.node) ? (value as FunctionPath) : undefined;
  }

  #scopeOf(path: Path): Map<string, Binding> | undefined {
    const { node } = path;
    if (!isFunction(node) && !BLOCKS.has(node.type)) return undefined;
    let scope = this.#scopes.get(node);
    if (!scope) this.#scopes.set(node, (scope = new Map(declarationsIn(path))));
    return scope;
  }
}

function* declarationsIn(path: Path): Iterable<[string, Binding]> {
  const { node } = path;
  const variable = (value: ast.AnyNode | null | undefined): Binding => ({
    kind: "variable",
    value: value ? { node: value, up: path } : undefined,
  });
  if (isFunction(node)) {
    for (const [index, param] of node.params.entries()) {
      const id = "left" in param ? param.left : "argument" in param ? param.argument : param;
      if (id.type !== "Identifier") continue;
      yield [id.name, { kind: "parameter", of: path as FunctionPath, index }];
    }
  } else if (node.type === "ForOfStatement" && node.left.type === "VariableDeclaration") {
    const { id } = node.left.declarations[0]!;
    if (id.type === "Identifier") yield [id.name, { kind: "variable", value: elementsOf(path) }];
  } else if (node.type === "Program" || node.type === "BlockStatement") {
    for (const statement of node.body) {
      const item = ("declaration" in statement && statement.declaration) || statement;
      if (item.type === "FunctionDeclaration" && item.id) yield [item.id.name, variable(item)];
      if (item.type !== "VariableDeclaration") continue;
      for (const declarator of item.declarations) {
        const { id, init } = declarator;
        const value = init ? { node: init, up: { node: declarator, up: path } } : undefined;
        if (id.type === "Identifier") yield [id.name, { kind: "variable", value }];
      }
    }
  }
}

const elementsOf = (loop: Path): NodePath => ({
  node: (loop.node as ast.ForOfStatement).right,
  up: loop.up!,
});

const calleeOf = ({ callee }: CallPath["node"]): ast.AnyNode =>
  callee.type === "Super" ? callee : lastOf(callee);

const iteratedArray = ({ callee }: CallPath["node"]): ast.AnyNode | undefined =>
  callee.type === "MemberExpression" && ARRAY_METHODS.has(keyOf(callee) ?? "")
    ? callee.object
    : undefined;

/** `f` for a variable, and `.f` for a property. */
export function calleeName(call: CallPath["node"]): string | undefined {
  const callee = calleeOf(call);
  if (callee.type === "Identifier") return callee.name;
  const key = keyOf(callee);
  return key && `.${key}`;
}

type CallIndex = Record<"byVariable" | "byKey", Map<string, Call[]>>;

function indexCalls(calls: readonly CallPath[]): CallIndex {
  const index: CallIndex = { byVariable: new Map(), byKey: new Map() };
  const add = (callee: ast.AnyNode, call: Call): void => {
    const isVariable = callee.type === "Identifier";
    const name = isVariable ? callee.name : keyOf(callee);
    const byName = isVariable ? index.byVariable : index.byKey;
    if (name && !byName.get(name)?.push(call)) byName.set(name, [call]);
  };
  for (const path of calls) {
    const args = path.node.arguments;
    add(calleeOf(path.node), { path, args });
    const array = iteratedArray(path.node);
    if (array && args[0]) add(args[0], { path, args: [array] });
  }
  return index;
}

/** The names that a function is called by: its own, and that of what holds it. */
function namesOf(fn: FunctionPath): string[] {
  const { node: holder, up } = outermost(fn).up;
  let id: ast.AnyNode | null | undefined;
  if (holder.type === "VariableDeclarator") id = holder.id;
  else if (holder.type === "AssignmentExpression") id = holder.left;
  else if ("key" in holder) id = holder.key;
  if (isNamed(id, "constructor")) id = (up?.up?.node as ast.Class).id;
  const held = id && ("name" in id ? id.name : (keyOf(id) ?? stringOf(id)));
  return [...new Set([fn.node.id?.name, held])].filter((name) => typeof name === "string");
}
