import type { FunctionPlace } from "../parse/facts.js";
import { isBareConstructor, isCapitalized, wrappedClass, wrappedNamespace } from "./es5-classes.js";
import { type Holder, holderOf } from "./holders.js";
import type { Identity } from "./identity.js";
import type { Inlined } from "./inlined-functions.js";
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
import { classAbove, functionAt, isConstructorAt, variableBefore } from "./read-source.js";
import { partsOf } from "./references.js";
import type { Spot } from "./originals.js";
import type { Spelling } from "./spelling.js";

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

const MOST_PARTS = 3;
const NAMELESS_OWNER = /^(?:exports|window|globalThis|global|self|this|default)$|_exports$/;
const DEFAULT_EXPORT = /^(?:_?default_?\d*|\w+_default\d*|__WEBPACK_DEFAULT_EXPORT__)$/;
const TSC_PRIVATE_METHOD = /^_([A-Z][^_]*)_(.+?)(?:_(get|set))?$/;

/** Names functions after where they stand, in one spelling. */
export class Labeller {
  private readonly labels = new Map<FunctionPlace, Label>();

  constructor(private readonly spelling: Spelling) {}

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
      if (isWrapped || isBareConstructor(fn, spelling) || (spot && isConstructorAt(spot))) {
        return memberLabel(own, "constructor");
      }
      if (written?.isStatement || node.type === "FunctionDeclaration")
        return this.variable(own, node.id?.start);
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
    const id = wrappedClass(fn, spelling);
    const wraps = id && spelling.variable(id);
    const name = wraps ?? wrappedNamespace(fn, spelling);
    if (name !== undefined)
      return { name: `${name} initializer`, described: true, scaffold: true, wraps };
    if (!startsWithWrapping(fn.node, undefined, spelling)) return undefined;
    return { ...this.placed(fn, fn.outer, undefined), scaffold: true };
  }

  /** A key says more than a function's own name, and that more than a variable. */
  private placed(value: Place, outer: FunctionPlace | undefined, own: string | undefined): Label {
    const holder = holderOf(value, this.spelling);
    const label = holder && this.held(holder, value, outer);
    if (own === undefined) return label ?? this.described(outermost(value), outer);
    const hasKey = value.up.node.type === "Property" || (holder?.parts.length ?? 0) > 1;
    const isKey =
      hasKey && (holder?.inClass || !holder?.parts.at(-1)!.endsWith("]") || label?.member);
    if (label && isKey && label.name !== "default" && label.name !== "module.exports") return label;
    const [, className, key, accessor] =
      (label?.name === own && TSC_PRIVATE_METHOD.exec(own)) || [];
    return className ? memberLabel(className, `#${key}`, accessor) : this.variable(own, undefined);
  }

  private held(holder: Holder, value: Place, outer: FunctionPlace | undefined): Label {
    const { parts, accessor, inClass } = holder;
    const key = parts.at(-1)!;
    let owners = parts.slice(0, -1);
    if (inClass) return memberLabel(owners[0]!, key, accessor);
    if (owners.length === 0 && accessor === undefined) {
      const parent = value.up.node;
      return this.variable(key, parent.type === "AssignmentExpression" ? parent.start : undefined);
    }
    if (owners[0] === "module" && owners[1] === "exports") owners = owners.slice(2);

    const self = this.classOfOwner(owners[0], outer);
    if (self !== undefined) owners[0] = self;
    const isShared = owners.at(-1) === "prototype";
    owners = owners.filter((part) => part !== "prototype" && !NAMELESS_OWNER.test(part));
    if (owners.length > 0 && DEFAULT_EXPORT.test(owners[0]!)) owners.shift();
    const last = owners.at(-1);
    if (
      last !== undefined &&
      (isShared || (owners.length === 1 && (self || isCapitalized(last))))
    ) {
      return memberLabel(last, key, accessor);
    }
    return {
      name: [...owners, accessor ? `${accessor} ${key}` : key].slice(-MOST_PARTS).join("."),
    };
  }

  /** The class that `this`, or Babel's `_proto`, stands for inside `outer`. */
  private classOfOwner(
    owner: string | undefined,
    outer: FunctionPlace | undefined,
  ): string | undefined {
    if (outer && owner?.startsWith("_proto")) return this.label(outer).wraps;
    if (owner !== "this") return undefined;
    for (let fn = outer; fn; fn = fn.outer) {
      const { name, member, described } = this.label(fn);
      if (member) return member.className;
      if (fn.node.type === "ArrowFunctionExpression") continue;
      return !described && isCapitalized(name) ? name : undefined;
    }
    return undefined;
  }

  /** `at` is where the variable stands, in case it is a private method that was moved out. */
  private variable(name: string, at: number | undefined): Label {
    if (DEFAULT_EXPORT.test(name) && !(at && this.isWrittenAt(name, at)))
      return { name: "default" };
    const spot = name.startsWith("#") && at !== undefined && this.spelling.spotAt(at);
    const className = spot && classAbove(spot);
    return className ? memberLabel(className, name) : { name };
  }

  private isWrittenAt(name: string, at: number): boolean {
    const spot = this.spelling.spotAt(at);
    return spot?.text.startsWith(name, spot.at) ?? false;
  }

  private described(place: Place, outer: FunctionPlace | undefined): Label {
    const call = receivingCall(place);
    const invocation = invocationOf(place);
    let name = "anonymous";
    if (call) name = `${this.callee(call)} callback`.trim();
    else if (invocation) {
      // With arguments, it is more likely a function that a minifier moved to its one call.
      const holder = invocation.node.arguments.length === 0 && holderOf(invocation, this.spelling);
      name = holder ? `${this.held(holder, invocation, outer).name} initializer` : "iife";
    } else if (outer) name = `${this.label(outer).name.replace(/ closure$/, "")} closure`;
    return { name, described: true };
  }

  private callee({ node }: CallPlace): string {
    const parts = partsOf(node.callee, this.spelling).filter((part) => part !== "this");
    return parts.slice(-2).join(".");
  }
}

function memberLabel(className: string, key: string, accessor?: string): Label {
  return {
    name: `${className}.${accessor ? `${accessor} ` : ""}${key}`,
    member: { className, key },
  };
}
