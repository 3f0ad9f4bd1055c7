import { fileURLToPath } from "node:url";

const advice = fileURLToPath(new URL("pass-through.js", import.meta.url));

/** Rewrites every call, and puts a pass-through `around` on every function that can take one. */
export default {
  rules: [{ call: "*" }, { match: "*", advice }],
};
