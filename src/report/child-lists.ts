/** Gives the callees of a call in call order, or the roots for -1. */
export function childLists(
  parent: Int32Array,
  parents = parent.length,
): (call: number) => Int32Array {
  // Counting sort by parent: the lists lie back to back, and `bounds` has where each starts.
  const bounds = new Int32Array(parents + 3);
  for (const up of parent) bounds[up + 3]!++;
  for (let at = 1; at < bounds.length; at++) bounds[at]! += bounds[at - 1]!;
  const children = new Int32Array(parent.length);
  parent.forEach((up, call) => (children[bounds[up + 2]!++] = call));
  return (call) => children.subarray(bounds[call + 1], bounds[call + 2]);
}
