import { isFunctionExpression } from "../parse/syntax.js";
import type { PlannedAssignment } from "./aspect-plan.js";
import type { Writer } from "./writer.js";

export function weaveAssignments(assignments: PlannedAssignment[], writer: Writer): void {
  const isLoop = ({ path }: PlannedAssignment): boolean => path.node.type.startsWith("For");
  // A loop's body can be a statement that another edit opens.
  for (const assignment of assignments.filter(isLoop)) weaveAssignment(assignment, writer);
  // Of two wraps around one span the later is the inner, and logs first.
  for (const assignment of assignments.filter((it) => !isLoop(it)).reverse())
    weaveAssignment(assignment, writer);
}

function weaveAssignment({ index, variable, path }: PlannedAssignment, writer: Writer): void {
  const { edits } = writer;
  const { node, up } = path;
  const log = `${writer.reach("assigned", "(_,v)=>v")}(${index},`;
  if (node.type === "ForInStatement" || node.type === "ForOfStatement") {
    return edits.wrap(node.body, `{${log}${variable});`, "}");
  }

  edits.terminate(path);
  if (node.type === "VariableDeclarator") {
    const isUsing = up?.node.type === "VariableDeclaration" && up.node.kind.endsWith("using");
    // One more declarator, which binds nothing, leaves a function the name it takes from its variable.
    return isUsing
      ? edits.wrap(node.init!, `${log}(`, "))")
      : edits.wrap(node, "", `,{}=${log}0,${variable})`);
  }
  if (node.type === "AssignmentExpression" && /^(\|\||&&|\?\?)=$/.test(node.operator)) {
    const takesName = isFunctionExpression(node.right) || node.right.type === "ClassExpression";
    // It assigns only if its right side runs.
    if (!takesName) return edits.wrap(node.right, `${log}(`, "))");
  }
  writer.shieldStart(path);
  edits.wrap(node, log, `,${variable})`);
}
