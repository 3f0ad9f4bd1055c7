import type { Identity } from "./identity.js";
import type { Inlined } from "./inlined-functions.js";

/** A function's name, and what was learnt about it on the way. */
export interface Label {
  name: string;
  member?: Identity["member"];
  /** Nothing in the program names it, so the name describes where it stands. */
  described?: boolean;
  /** A compiler wrote it, around or for code of the user's. */
  scaffold?: boolean;
  /** It wraps a class that was compiled to a function of this name. */
  wraps?: string | undefined;
  /** It is the body of the function around it, whose place it takes. */
  continues?: boolean;
  /** Where it was written, if the map does not lead there. */
  definition?: Inlined["definition"];
}

export function memberLabel(className: string, key: string, accessor?: string): Label {
  return {
    name: `${className}.${accessor ? `${accessor} ` : ""}${key}`,
    member: { className, key },
  };
}
