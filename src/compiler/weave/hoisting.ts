import type * as ast from "acorn";
import type { FunctionFacts } from "../parse/facts.js";
import type { Edits, Span } from "./edits.js";

/**
 * Inside `try`, a body's function declarations belong to a block. That changes nothing unless the
 * name is declared twice. Such a function is put in a maker that assigns it to a `var`:
 *
 *     function t() {}   →   function $maker() { return t = function () {} }
 *
 * The assignment gives it its name. The makers are called at the start of `body`.
 */
export function keepHoisting(fn: FunctionFacts, body: Span, edits: Edits, prefix: string): void {
  const declarations = topLevelFunctions(fn.node.body);
  if (declarations.length === 0) return;

  const declared = new Set(["arguments", ...fn.hoisted, ...fn.bindings.map(({ name }) => name)]);
  const twice = new Set<string>();
  for (const { id } of declarations) (declared.has(id.name) ? twice : declared).add(id.name);

  const clashing = declarations.filter(({ id }) => fn.hasDirectEval || twice.has(id.name));
  if (clashing.length === 0) return;

  const assignments = clashing.map(({ id }, index) => `${id.name}=${prefix}h${index}()`);
  edits.wrap(body, `var ${assignments.join()};`, "", fn.node.start);
  clashing.forEach((declaration, index) => {
    edits.wrap(declaration, `function ${prefix}h${index}(){return ${declaration.id.name}=`, "}");
    edits.wrap(declaration.id, "/*", "*/");
  });
}

function topLevelFunctions(body: ast.AnyNode): ast.FunctionDeclaration[] {
  const found: ast.FunctionDeclaration[] = [];
  if (body.type !== "BlockStatement") return found;
  for (let statement of body.body) {
    while (statement.type === "LabeledStatement") statement = statement.body;
    if (statement.type === "FunctionDeclaration") found.push(statement);
  }
  return found;
}
