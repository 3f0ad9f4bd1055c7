import { attempt, dictionary } from "../intrinsics.js";
import { advise } from "./advise.js";
import { apply, construct, proxies, toList, typeErrors } from "./built-ins.js";
import type { Layers } from "./layers.js";
import type { Place } from "./place.js";
import type { Callable } from "./protocol.js";

const { call: callMethod, apply: applyMethod } = attempt;
const listed = (...items: unknown[]): unknown[] => items;

/** What stands in for the callee at one call, which is then given the arguments as they are written. */
export function callSite(
  place: Place,
  layers: Layers,
): Record<"call" | "make", (callee: unknown, receiver?: unknown) => unknown> {
  const { join, file, row } = place;

  function traced(args: unknown[], original: (args: unknown[]) => unknown): unknown {
    if (!join.traced || !file[row]) return original(args);
    const token = file.enter(row, toList(args));
    let result: unknown;
    try {
      return (result = original(args));
    } catch (error) {
      if (token) token.fail(error);
      else file.miss(row, error);
      return place.raise(error);
    } finally {
      token?.exit(result);
    }
  }

  const invoke = (
    callee: unknown,
    receiver: unknown,
    args: unknown[],
    original: (args: unknown[]) => unknown,
  ): unknown =>
    join.layers
      ? advise(
          place,
          layers(undefined, callee),
          () => receiver,
          args,
          (passed) => traced(passed, original),
        )
      : traced(args, original);

  const call = (callee: unknown, receiver: unknown, args: unknown[]): unknown =>
    invoke(callee, receiver, args, (passed) => apply(callee as Callable, receiver, passed));

  // The arguments are evaluated before the callee is found wanting.
  const refusal = (what: string): Callable =>
    function () {
      return place.raise(new typeErrors(join.written + " is not a " + what));
    };

  return {
    call(callee, receiver) {
      if (typeof callee !== "function") return refusal("function");
      if (receiver === undefined && !join.layers && !file[row]) return callee;
      if (join.via && typeof receiver === "function") {
        if (callee === callMethod)
          return (self: unknown, ...args: unknown[]) => call(receiver, self, args);
        if (callee === applyMethod) {
          return (self: unknown, args: unknown) =>
            call(receiver, self, apply(applyMethod, listed, [self, args]) as unknown[]);
        }
      }
      return (...args: unknown[]) => call(callee, receiver, args);
    },
    make(callee) {
      if (!isConstructor(callee)) return refusal("constructor");
      if (!join.layers && !file[row]) return callee;
      return function (...args: unknown[]) {
        return invoke(callee, undefined, args, (passed) => construct(callee as Callable, passed));
      };
    },
  };
}

const PROBE = dictionary<ProxyHandler<object>>({ construct: () => ({}) });

/** A proxy can be constructed only if its target can, and asking it runs none of the target's code. */
const isConstructor = (value: unknown): boolean =>
  !!attempt(() => new (new proxies(value as object, PROBE) as new () => object)());
