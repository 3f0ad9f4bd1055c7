import { parse } from "@babel/parser";
import { getBindingIdentifiers, isFunction, traverse } from "@babel/types";

const keyOf = (key) => key.name ?? key.value ?? (key.id && `#${key.id.name}`);

/** The names that the source gives a function: its own, and that of what holds it. */
function namesOf(node, parent) {
  const holder = node.key ? node : parent;
  let held;
  if (holder.key) held = holder.computed ? undefined : keyOf(holder.key);
  else if (parent.type === "VariableDeclarator") held = parent.id.name;
  else if (parent.type === "AssignmentExpression" && !parent.left.computed) {
    held = parent.left.name ?? keyOf(parent.left.property);
  }
  return [node.id?.name, held].filter((name) => name !== undefined).map(String);
}

/** `get`, `set` and `value` in a property's descriptor are not the function's name. */
const isInDescriptor = (ancestors) =>
  ancestors
    .slice(-5)
    .some(({ node }) => /^definePropert(y|ies)$/.test(node.callee?.property?.name));

const bindingsOf = (param) =>
  Object.values(getBindingIdentifiers(param.parameter ?? param))
    .sort((a, b) => a.start - b.start)
    .map(({ name }) => name);

/** Each function in a text, in order, as Babel's parser sees it; nothing of logweave's is used. */
export function writtenFunctions(text, plugins = []) {
  const found = [];
  const program = parse(text, { sourceType: "unambiguous", errorRecovery: true, plugins });
  traverse(program, (node, ancestors) => {
    if (!isFunction(node)) return;
    const parent = ancestors.at(-1).node;
    const [owner, classBody] = ancestors.slice(node.key ? -2 : -3).map((ancestor) => ancestor.node);
    found.push({
      start: node.loc.start,
      body: node.body.loc.start,
      names: isInDescriptor(ancestors) ? [] : namesOf(node, parent),
      className: classBody?.type === "ClassBody" ? owner.id?.name : undefined,
      params: node.params.filter(({ name }) => name !== "this").map(bindingsOf),
    });
  });
  return found;
}
