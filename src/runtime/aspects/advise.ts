import { attempt } from "../intrinsics.js";
import type { Advice, JoinPoint } from "./advice.js";
import { isPromise, rejected, toList } from "./built-ins.js";
import { holdContext, type Place } from "./place.js";
import type { Visit } from "./protocol.js";

function joinPoint({ site, join }: Place, target: () => unknown, args: unknown[]): JoinPoint {
  return {
    name: site.name,
    file: site.file,
    line: site.line,
    args,
    params: join.params ?? [],
    // Reading `this` throws until `super()` has run.
    get target() {
      return attempt(target);
    },
  };
}

/** Gives what `produce` gives, once the advice's `after` methods have seen it. */
function observe(place: Place, advice: Advice, jp: JoinPoint, produce: () => unknown): unknown {
  if (!advice.afterReturning && !advice.afterThrowing && !advice.after) return produce();
  const { kind } = place.join;

  function returned(result: unknown): unknown {
    try {
      advice.afterReturning?.(jp, kind === "constructor" ? (result ?? jp.target) : result);
    } finally {
      advice.after?.(jp);
    }
    return result;
  }

  function threw(error: unknown): never {
    try {
      advice.afterThrowing?.(jp, error);
    } finally {
      advice.after?.(jp);
    }
    return place.raise(error);
  }

  let result: unknown;
  try {
    result = produce();
  } catch (error) {
    threw(error);
  }
  if (kind === "generator" || kind === "constructor" || !isPromise(result, kind === "async")) {
    return returned(result);
  }
  const resume = holdContext(place);
  return result.then(
    (value) => resume(() => returned(value)),
    (error) => resume(() => threw(error)),
  );
}

/** Runs `original` inside each advice of the list, the first outermost. */
export function advise(
  place: Place,
  list: Advice[],
  target: () => unknown,
  args: unknown[],
  original: (args: unknown[]) => unknown,
): unknown {
  function runFrom(depth: number, passed: unknown[]): unknown {
    if (depth === list.length) return original(passed);
    const advice = list[depth]!;
    const jp = joinPoint(place, target, passed);
    advice.before?.(jp);
    return observe(place, advice, jp, () => {
      const proceed = (others = jp.args): unknown => runFrom(depth + 1, toList(others));
      if (!advice.around) return proceed();
      const resume = holdContext(place);
      let hasReturned = false;
      try {
        return advice.around(jp, (others) =>
          hasReturned ? resume(() => proceed(others)) : proceed(others),
        );
      } finally {
        hasReturned = true;
      }
    });
  }
  return runFrom(0, args);
}

/** The same for a function that was async before it was compiled, which must reject, not throw. */
export function orRejected(action: () => unknown): unknown {
  try {
    return action();
  } catch (error) {
    return rejected(error);
  }
}

/** The same again, in two halves, for a body that stays where it is. `around` has no place here. */
export function visit(place: Place, list: Advice[], target: () => unknown, args: unknown[]): Visit {
  const jp = joinPoint(place, target, args);
  let entered = 0;
  let failure: { error: unknown } | undefined;

  function leaveFrom(depth: number, result: unknown): unknown {
    if (depth < entered)
      return observe(place, list[depth]!, jp, () => leaveFrom(depth + 1, result));
    return failure ? place.raise(failure.error) : result;
  }

  try {
    for (; entered < list.length; entered++) list[entered]!.before?.(jp);
  } catch (error) {
    failure = { error };
    leaveFrom(0, undefined);
  }
  return {
    fail: (error) => void (failure = { error }),
    end(result) {
      try {
        const outcome = leaveFrom(0, result);
        return outcome !== result && outcome;
      } catch (error) {
        // The body's own error is already on its way, from its own line.
        return (!failure || error !== failure.error) && place.raise(error);
      }
    },
  };
}
