export const grouped = (number: number): string => String(number).replace(/\B(?=(\d{3})+$)/g, ",");

/** As in "1,204 calls". */
export const counted = (number: number, noun: string): string =>
  `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;

/** A system error in words, without the code and the call that Node puts around them. */
export function reasonOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /^E[A-Z]+: ([^,]+),/.exec(message)?.[1] ?? message;
}
