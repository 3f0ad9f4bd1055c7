/** One call, as an advice sees it. */
export interface JoinPoint<Args extends unknown[] = unknown[], Target = unknown> {
  /** The original name of the function or, for a `call` rule, of the callee. */
  readonly name: string;
  /** Where the function, or the call, stands in the original source. */
  readonly file: string;
  readonly line: number;
  /** The arguments as they were passed. */
  args: Args;
  /** The original name of each parameter. */
  readonly params: readonly string[];
  /** The call's `this`. In a constructor it is `undefined` until `super()` has run. */
  readonly target: Target;
}

/**
 * What a rule's `advice` names. Where the function gives a promise, the three `after` methods wait
 * for it. An error that a method throws goes to the function's caller.
 */
export interface Advice<Args extends unknown[] = unknown[], Result = unknown, Target = unknown> {
  before?(jp: JoinPoint<Args, Target>): void;
  /** Runs in the function's place. `proceed` runs the function, with `jp.args` or those given. */
  around?(jp: JoinPoint<Args, Target>, proceed: (args?: Args) => Result): Result;
  afterReturning?(jp: JoinPoint<Args, Target>, result: Awaited<Result>): void;
  afterThrowing?(jp: JoinPoint<Args, Target>, error: unknown): void;
  after?(jp: JoinPoint<Args, Target>): void;
}
