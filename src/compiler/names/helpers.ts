import { NONE } from "../map/segments.js";
import type { FunctionPlace, Path } from "../parse/facts.js";
import { isHelperName } from "./helper-names.js";
import { hasHelperShape } from "./helper-shapes.js";
import type { Label } from "./label.js";
import type { Originals } from "./originals.js";
import { headOf, parentOf, type Place, receivingCall } from "./places.js";
import { calleeName, partsOf } from "./references.js";
import type { Spelling } from "./spelling.js";

const HELPER_SOURCE =
  /^webpack\/(?:bootstrap|runtime\/|universalModuleDefinition|(?:before-|after-)?startup)|(?:^|\/)(?:commonjsHelpers\.js|rollupPluginBabelHelpers\.js|tslib(?:\.es6)?\.m?js|vite\/(?:preload-helper|modulepreload-polyfill)|rolldown[:/]runtime|@oxc-project\+runtime)/;
const DEEPEST_IN_FALLBACK = 3;
const TAKES_MODULE = /^__(?:commonJS|esm)(?:Min)?$|^__export(?:All)?$/;

/** A tool wrote all of a `helper`, and only the outside of a `wrapper`. */
export type Role = "own" | "helper" | "wrapper";

/** Tells what compilers and bundlers wrote from what people did. */
export class Helpers {
  /** Functions in which everything is a helper's, unlike a wrapper around the user's code. */
  private readonly whole = new Set<FunctionPlace>();

  constructor(
    private readonly code: string,
    private readonly spelling: Spelling,
    private readonly originals: Originals | undefined,
  ) {}

  /** Outer functions must be asked about first. */
  roleOf(fn: FunctionPlace, label: Label, file: string): Role {
    if ((fn.outer && this.whole.has(fn.outer)) || this.isHelper(fn, label)) {
      this.whole.add(fn);
      return "helper";
    }
    if (label.scaffold || this.isBundlerWrapper(fn)) return "wrapper";
    if (this.originals === undefined) return "own";
    if (!label.continues && this.isUnmappedWrapper(fn, label)) return "wrapper";
    return HELPER_SOURCE.test(file) ? "helper" : "own";
  }

  private isHelper(fn: FunctionPlace, { name, described, continues }: Label): boolean {
    const { node } = fn;
    if (isHelperName(described ? name.replace(/ initializer$/, "") : name)) return true;
    if (this.isTscFallback(fn)) return true;
    if (!continues && !name.includes("#")) {
      if (this.isUnmapped(node.start, node.end)) return true;
      if (this.originals?.isPinned(node.start, node.end)) return true;
    }
    const isMinified =
      !/\s/.test(this.code[node.body.start + 1]!) && this.code[node.body.start - 1] !== " ";
    return isMinified && !this.isWritten(fn) && hasHelperShape(node, this.code);
  }

  /** `this && this.__awaiter || function () {…}`, where the key outlasts a minifier. */
  private isTscFallback(fn: FunctionPlace): boolean {
    let path: Path | undefined = fn.up;
    for (let step = 0; step < DEEPEST_IN_FALLBACK && path; step++, path = path.up) {
      const { node } = path;
      if (node.type !== "LogicalExpression" || node.left.type !== "LogicalExpression") continue;
      if (node.left.left.type !== "ThisExpression") continue;
      return isHelperName(partsOf(node.left.right, this.spelling).at(-1) ?? "");
    }
    return false;
  }

  /** A module's body, or a getter for one of its exports. */
  private isBundlerWrapper(fn: FunctionPlace): boolean {
    const isInTable = fn.up.node.type === "Property";
    const call = receivingCall(isInTable ? parentOf(parentOf(fn)) : (fn as Place))?.node;
    if (call && TAKES_MODULE.test(calleeName(call, this.spelling))) return true;
    if (call && isInTable && partsOf(call.callee, this.spelling)[0] === "__webpack_require__")
      return true;
    const second = fn.node.params.length <= 3 ? fn.node.params.at(-1) : undefined;
    return (
      second?.type === "Identifier" &&
      /^__(?:unused_)?webpack_/.test(this.spelling.variable(second))
    );
  }

  /** A bundle's outer function, or a module's: mapped code in a head that the sources never had. */
  private isUnmappedWrapper(fn: FunctionPlace, { described }: Label): boolean {
    const isInTable = fn.up.node.type === "Property" || fn.up.node.type === "ArrayExpression";
    return (described === true || isInTable) && this.isUnmapped(headOf(fn), fn.node.body.start + 1);
  }

  private isUnmapped(start: number, end: number): boolean {
    return this.originals?.firstIn(start, end) === NONE && this.originals.covering(start) === NONE;
  }

  /** The sources have it, so it needs no guess from its shape. */
  private isWritten({ node }: FunctionPlace): boolean {
    return this.originals !== undefined && this.originals.firstIn(node.start, node.end) !== NONE;
  }
}
