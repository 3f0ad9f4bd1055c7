import type { JoinTable } from "../../runtime/aspects/protocol.js";
import type { PlannedJoin } from "../aspects/aspect-plan.js";

/** What the aspects' runtime needs to know about a file. */
export function joinTable(firstRow: number, planned: readonly PlannedJoin[]): JoinTable {
  const joins = planned.map(({ join }) => join);
  const layers = joins.flatMap((join) => join.layers ?? []);
  const keys = layers.flatMap(({ advice = [], pre = [], post = [] }) => [advice, pre, post].flat());
  return { firstRow, joins, userKeys: [...new Set(keys)] };
}
