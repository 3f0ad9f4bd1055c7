import type * as ast from "acorn";
import { Chain } from "../../runtime/aspects/protocol.js";
import type { Path, PathTo } from "../parse/facts.js";
import type { CallNode, PlannedCall } from "./aspect-plan.js";
import { canStandIn } from "./call-shapes.js";

type Link = ast.MemberExpression | ast.CallExpression;

/**
 * Collects the calls to rewrite, and works out what each needs to stay in its optional chain.
 * In `a?.b.c()` the object `a?.b` becomes an argument, where a chain that was cut short could not be
 * told from a `b` that is undefined. So `a` is marked, and the stand-in asks what it was.
 */
export class CallChains {
  private readonly planned = new Map<ast.AnyNode, PlannedCall>();

  /** `plainJoin` makes a join that only calls, for a link that has no rule but must keep its `this`. */
  constructor(private readonly plainJoin: (path: PathTo<CallNode>) => number) {}

  /** Inner calls must come first. `join` is called only if the call can be rewritten. */
  add(path: PathTo<CallNode>, join: () => number): boolean {
    const { node } = path;
    if (!canStandIn(node)) return false;
    let chain = node.type === "CallExpression" && node.optional ? Chain.optionalCall : 0;
    let marked: Link | undefined;
    if (node.type === "CallExpression" && node.callee.type === "MemberExpression") {
      const link = node.callee.optional
        ? undefined
        : this.decidingLink({ node: node.callee, up: path });
      if (link && !this.prepare(link)) return false;
      marked = link?.node;
      chain |= node.callee.optional ? Chain.optionalObject : link ? Chain.marked : 0;
    }
    this.planned.set(node, { index: join(), path, chain, marked });
    return true;
  }

  outerFirst(): PlannedCall[] {
    return [...this.planned.values()].sort(
      ({ path: { node: a } }, { path: { node: b } }) => a.start - b.start || b.end - a.end,
    );
  }

  /** The nearest link before this one that is optional, or that will be once it is rewritten. */
  private decidingLink(from: PathTo<Link>): PathTo<Link> | undefined {
    for (let up: Path = from; ;) {
      const outer = up.node as Link;
      const node = outer.type === "MemberExpression" ? outer.object : outer.callee;
      if (node.type !== "MemberExpression" && node.type !== "CallExpression") return undefined;
      if (node.optional || this.planned.get(node)?.chain) return { node, up };
      up = { node, up };
    }
  }

  /** Marking the callee of `a.f?.()` would lose its `this`, unless a stand-in holds that. */
  private prepare({ node, up }: PathTo<Link>): boolean {
    if (node.type === "MemberExpression" || this.planned.has(node)) return true;
    if (node.callee.type !== "MemberExpression") return node.callee.type !== "ChainExpression";
    return this.add({ node, up }, () => this.plainJoin({ node, up }));
  }
}
