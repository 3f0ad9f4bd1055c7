import type { FunctionPlace } from "../parse/facts.js";
import { isBareConstructor, isCapitalized, wrappedClass, wrappedNamespace } from "./es5-classes.js";
import { holderLabel, variableLabel } from "./holder-label.js";
import { holderOf } from "./holders.js";
import { type Label, memberLabel } from "./label.js";
import {
  forwardedBy,
  generatorWrapping,
  isAsyncBody,
  isForwarder,
  isMachine,
  startsWithWrapping,
} from "./lowered-async.js";
import {
  type CallPlace,
  headOf,
  invocationOf,
  outermost,
  type Place,
  receivingCall,
  resultOf,
} from "./places.js";
import { functionAt, isConstructorAt, variableBefore } from "./read-source.js";
import { partsOf } from "./references.js";
import type { Spot } from "./originals.js";
import type { Spelling } from "./spelling.js";

const VAGUE_KEY = /^(?:default|module\.exports)$|\]$/;
/** tsc moves `#check` out of `Account` as `_Account_check = function _Account_check() {}`. */
const TSC_PRIVATE_METHOD = /^_([A-Z][^_]*)_(.+?)(?:_(get|set))?$/;

/** Names functions after where they stand, in one spelling. */
export class Labeller {
  private readonly labels = new Map<FunctionPlace, Label>();

  constructor(readonly spelling: Spelling) {}

  label(fn: FunctionPlace): Label {
    let label = this.labels.get(fn);
    if (label === undefined) {
      label = this.lowered(fn) ?? this.plain(fn);
      if (isForwarder(fn, this.spelling)) label = { ...label, scaffold: true };
      this.labels.set(fn, label);
    }
    return label;
  }

  /** The functions that a compiler made of one `async` function all get its name. */
  private lowered(fn: FunctionPlace): Label | undefined {
    const { spelling } = this;
    if (receivingCall(fn) === undefined) return undefined;
    const isBody = isAsyncBody(fn, spelling);
    if (isBody || isMachine(fn, spelling)) {
      const scaffold = !isBody || fn.node.params.length === 0;
      return { ...this.label(fn.outer!), scaffold, continues: true };
    }
    const wrapping = generatorWrapping(fn, spelling);
    if (wrapping === undefined) return undefined;
    const spot = spelling.spotAt(fn.node.start);
    const written = spot && functionAt(spot);
    if (written?.isStatement) return { name: written.name };
    const { outer } = fn;
    if (outer && resultOf(outer.node) === wrapping.up.node && invocationOf(wrapping)) {
      return { ...this.label(outer), scaffold: true, continues: true };
    }
    if (outer && isForwarder(outer, spelling)) {
      const { name, member } = this.label(outer);
      return { name: invocationOf(wrapping) ? name : name.replace(/^_/, ""), member };
    }
    const call =
      outer && startsWithWrapping(outer.node, undefined, spelling) && invocationOf(outer);
    if (call) return this.placed(call, outer.outer, written?.name);
    return this.placed(forwardedBy(wrapping) ?? wrapping, outer, written?.name);
  }

  private plain(fn: FunctionPlace): Label {
    const { spelling } = this;
    const { node, outer } = fn;
    const isMethod = headOf(fn) !== node.start;
    const inlined = isMethod ? undefined : spelling.inlined(fn);
    if (inlined) return { name: inlined.name, definition: inlined.definition };
    const spot = isMethod ? undefined : spelling.spotAt(node.start);
    // A minifier moves a function that is used once to that place, and drops its name.
    const written = spot && functionAt(spot);
    const own = written?.name ?? (node.id ? spelling.variable(node.id) : undefined);

    if (own !== undefined) {
      const isWrapped = outer !== undefined && this.label(outer).wraps === own;
      if (
        isWrapped ||
        isBareConstructor(fn, spelling) ||
        (spot && isCapitalized(own) && isConstructorAt(spot))
      ) {
        return memberLabel(own, "constructor");
      }
      if (written?.isStatement || node.type === "FunctionDeclaration")
        return variableLabel(own, node.id ? spelling.spotAt(node.id.start) : undefined);
    }
    const label = this.wrapper(fn) ?? this.placed(fn, outer, own);
    if (own !== undefined || isMethod || label.scaffold) return label;
    const lost = this.lostName(fn, spot);
    return lost === undefined ? label : { name: lost };
  }

  /** The variable that held this function until a minifier moved it to where it is used. */
  private lostName(fn: FunctionPlace, own: Spot | undefined): string | undefined {
    const { spelling } = this;
    const { node } = fn;
    const first = node.params[0];
    // terser maps an arrow function by a parenthesis around it, or only by its parameters.
    const spot = own ?? (first && spelling.spotAt(first.start)) ?? spelling.spotAt(node.start - 1);
    if (spot) return variableBefore(spot);
    // With no sources to read, the call that it was moved to may still bear its name.
    return fn.up.node.type === "CallExpression" && fn.up.node.callee === node
      ? spelling.calledAt(node.end)
      : undefined;
  }

  private wrapper(fn: FunctionPlace): Label | undefined {
    const { spelling } = this;
    if (invocationOf(fn) === undefined) return undefined;
    const wraps = wrappedClass(fn, spelling);
    const name = wraps ?? wrappedNamespace(fn, spelling);
    if (name !== undefined)
      return { name: `${name} initializer`, described: true, scaffold: true, wraps };
    if (!startsWithWrapping(fn.node, undefined, spelling)) return undefined;
    return { ...this.placed(fn, fn.outer, undefined), scaffold: true };
  }

  /** A key says more than a function's own name, and that more than a variable. */
  private placed(value: Place, outer: FunctionPlace | undefined, own: string | undefined): Label {
    const holder = holderOf(value, this.spelling);
    const label = holder && holderLabel(holder, value, outer, this);
    if (own === undefined) return label ?? this.described(outermost(value), outer);
    if (label === undefined) return variableLabel(own, undefined);
    const hasKey = value.up.node.type === "Property" || holder!.parts.length > 1;
    if (label.member || (hasKey && !VAGUE_KEY.test(label.name))) return label;
    const moved = label.name === own && TSC_PRIVATE_METHOD.exec(own);
    return moved ? memberLabel(moved[1]!, `#${moved[2]}`, moved[3]) : variableLabel(own, undefined);
  }

  private described(place: Place, outer: FunctionPlace | undefined): Label {
    const call = receivingCall(place);
    const invocation = invocationOf(place);
    let name = "anonymous";
    if (call) name = `${this.callee(call)} callback`.trim();
    else if (invocation) {
      // With arguments, it is more likely a function that a minifier moved to its one call.
      const holder = invocation.node.arguments.length === 0 && holderOf(invocation, this.spelling);
      name = holder ? `${holderLabel(holder, invocation, outer, this).name} initializer` : "iife";
    } else if (outer) name = `${this.label(outer).name.replace(/ closure$/, "")} closure`;
    return { name, described: true };
  }

  private callee({ node }: CallPlace): string {
    const parts = partsOf(node.callee, this.spelling).filter((part) => part !== "this");
    return parts.slice(-2).join(".");
  }
}
