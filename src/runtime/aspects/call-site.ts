import { attempt, dictionary } from "../../trace/intrinsics.js";
import { advise } from "./advise.js";
import { apply, construct, proxies, toList, typeErrors } from "./built-ins.js";
import type { JoinContext } from "./join-context.js";
import type { Layers } from "./layers.js";
import type { Callable } from "./protocol.js";

const { call: callMethod, apply: applyMethod } = attempt;
const listed = (...items: unknown[]): unknown[] => items;

/** What stands in for the callee at one call, which is then given the arguments as they are written. */
export function callSite(
  context: JoinContext,
  layers: Layers,
): Record<"call" | "make", (callee: unknown, receiver?: unknown) => unknown> {
  const { join, file, row } = context;

  /** One function does it all, since each frame here takes one of the ten that a stack shows. */
  const traced = (callee: Callable, receiver: unknown): Callable =>
    function (...args) {
      const self = join.written === undefined ? receiver : undefined;
      const token = join.traced && file[row] ? file.enter(row, toList(args), self) : undefined;
      let result: unknown;
      try {
        return (result =
          join.kind === "constructor" ? construct(callee, args) : apply(callee, receiver, args));
      } catch (error) {
        if (token) token.fail(error);
        else {
          file.given = toList(args);
          file.miss(row, error);
        }
        return context.raise(error);
      } finally {
        token?.exit(result);
      }
    };

  function wrapCallee(callee: unknown, receiver?: unknown): Callable {
    const inner = traced(callee as Callable, receiver);
    if (!join.layers) return inner;
    return function (...args) {
      return advise(context, layers(undefined, callee), () => receiver, args, inner);
    };
  }

  const call = (callee: unknown, receiver: unknown, args: unknown[]): unknown =>
    apply(wrapCallee(callee, receiver), undefined, args);

  // The arguments are evaluated before the callee is checked.
  const throwsTypeError = (what: string): Callable =>
    function () {
      return context.raise(new typeErrors(join.written + " is not a " + what));
    };

  return {
    call(callee, receiver) {
      if (typeof callee !== "function") return throwsTypeError("function");
      if (receiver === undefined && !join.layers && !file[row]) return callee;
      if (join.via && typeof receiver === "function") {
        if (callee === callMethod)
          return (self: unknown, ...args: unknown[]) => call(receiver, self, args);
        if (callee === applyMethod) {
          return (self: unknown, args: unknown) =>
            call(receiver, self, apply(applyMethod, listed, [self, args]) as unknown[]);
        }
      }
      return wrapCallee(callee, receiver);
    },
    make(callee) {
      if (!isConstructor(callee)) return throwsTypeError("constructor");
      return join.layers || file[row] ? wrapCallee(callee) : callee;
    },
  };
}

const PROBE = dictionary<ProxyHandler<object>>({ construct: () => ({}) });

/** A proxy can be constructed only if its target can, and asking it runs none of the target's code. */
const isConstructor = (value: unknown): boolean =>
  !!attempt(() => new (new proxies(value as object, PROBE) as new () => object)());
