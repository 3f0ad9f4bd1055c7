import type * as ast from "acorn";
import { GENERATOR, generate, type Generator, type State } from "astring";
import type { Spelling } from "./spelling.js";

const MOST_PARTS = 4;
const LONGEST_COMPUTED_KEY = 60;
/** What tsc, esbuild and webpack call a module that the source imported names from. */
const MODULE_ALIAS = /^import_|[a-z]_\d+$|__WEBPACK_IMPORTED_MODULE_/;

/** The last few steps of a reference: `["this", "items", "map"]`, `["fetch()", "then"]`. */
export function partsOf(expression: ast.AnyNode, spelling: Spelling): string[] {
  const parts: string[] = [];
  let calls = "";
  for (let node = expression; parts.length < MOST_PARTS;) {
    if (node.type === "MemberExpression") {
      parts.unshift(keyName(node.property, node.computed, spelling) + calls);
      calls = "";
      node = node.object;
    } else if (node.type === "CallExpression" || node.type === "NewExpression") {
      calls = "()";
      node = node.callee;
    } else if (node.type === "ChainExpression") node = node.expression;
    else if (node.type === "SequenceExpression") node = node.expressions.at(-1)!;
    else if (node.type === "AssignmentExpression") node = node.left;
    else {
      const root = rootName(node, spelling);
      if (root !== undefined && !(parts.length > 0 && MODULE_ALIAS.test(root))) {
        parts.unshift(root + calls);
      }
      break;
    }
  }
  return parts;
}

function rootName(node: ast.AnyNode, spelling: Spelling): string | undefined {
  if (node.type === "ThisExpression") return "this";
  if (node.type === "Super") return "super";
  if (node.type !== "Identifier") return undefined;
  const name = spelling.variable(node);
  return /^_this\d*$/.test(name) ? "this" : name;
}

/** A key as a name shows it: `total`, `#pin`, `[Symbol.iterator]`. */
export function keyName(key: ast.AnyNode, computed: boolean, spelling: Spelling): string {
  if (key.type === "PrivateIdentifier") return `#${spelling.key(key)}`;
  if (key.type === "Identifier" && !computed) return spelling.key(key);
  const text = key.type === "Literal" ? String(key.value) : stringOf(key);
  if (text !== undefined) return text === "" ? '""' : text;
  if (key.end - key.start > LONGEST_COMPUTED_KEY) return "[computed]";
  return `[${generate(key, { generator: printer(spelling), indent: "", lineEnd: " " })}]`;
}

/** The value of a string literal, in any of its three quotes. */
export function stringOf(node: ast.AnyNode | undefined): string | undefined {
  if (node?.type === "Literal") return typeof node.value === "string" ? node.value : undefined;
  if (node?.type !== "TemplateLiteral" || node.expressions.length > 0) return undefined;
  return node.quasis[0]!.value.cooked ?? undefined;
}

function printer(spelling: Spelling): Generator {
  return Object.assign(Object.create(GENERATOR) as Generator, {
    Identifier: (node: ast.Identifier, state: State) => state.write(spelling.variable(node)),
  });
}

/** The name that a call goes by, less any module or `default` around it. */
export function calleeName(call: { callee: ast.AnyNode }, spelling: Spelling): string {
  return (
    partsOf(call.callee, spelling).findLast((part) => part !== "default" && part !== "_") ?? ""
  );
}
