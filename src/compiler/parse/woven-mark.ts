/** A legal comment, so that it outlives most bundlers. */
export const WOVEN_MARK = "/*! woven by logweave */";
