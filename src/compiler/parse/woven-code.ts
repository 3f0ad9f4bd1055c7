/** Knows code that logweave wrote, in any release, whatever a bundler has done to it since. */
import type { Options, Token } from "acorn";
import { ALL_OFF } from "../../runtime/protocol.js";

/** A legal comment, so that it outlives most bundlers. */
export const WOVEN_MARK = "/*! woven by logweave */";

const SESSION_KEY = "logweave.session.1";

/** Watches one parse for the mark, and for two things that no minifier can rename. */
export class WovenCodeDetector {
  found = false;
  /** Absent for most files, which spares the parser a call for each token. */
  readonly onToken: Options["onToken"];
  #previous: Token | undefined;

  constructor(private readonly code: string) {
    if (code.includes(ALL_OFF)) this.onToken = (token) => this.#read(token);
  }

  onComment(start: number): void {
    this.found ||= this.code.startsWith(WOVEN_MARK, start);
  }

  #read(token: Token): void {
    const { value } = token as Token & { value: unknown };
    const isWovenFunction = value === ALL_OFF && this.#previous?.type.keyword === "typeof";
    this.found ||= isWovenFunction || value === SESSION_KEY;
    this.#previous = token;
  }
}
