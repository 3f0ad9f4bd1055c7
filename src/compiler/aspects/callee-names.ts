import type * as ast from "acorn";
import type { Namer } from "../names/identity.js";
import type { Path } from "../parse/facts.js";
import { lastOf, propertyName } from "../parse/syntax.js";
import {
  argumentsFor,
  externalsIn,
  functionAround,
  isModuleWrapper,
  textOf,
} from "./bundle-shapes.js";
import type { CodeIndex, Variable } from "./code-index.js";
import { isHostName } from "./host-names.js";
import {
  globalMeaning,
  memberMeaning,
  moduleMeaning,
  OWN_MODULE,
  UNKNOWN,
  type Meaning,
} from "./meaning.js";

/** Stands for a key that only the running program knows, and for an expression with no name. */
export const UNNAMED = "…";

/** The variables that compilers make up to hold an import. */
const MADE_UP = /_\d+$|^import_|WEBPACK|__(default|namespace)|^_|^.{1,2}$/;

/** Finds what a callee stands for, through imports, aliases and what bundlers make of them. */
export class CalleeNames {
  private readonly meanings = new Map<Variable, Meaning>();
  private readonly externals: Map<string, string>;

  constructor(
    private readonly index: CodeIndex,
    private readonly namer: Namer,
  ) {
    this.externals = externalsIn(index);
  }

  /** As the source spells it, whatever it stands for. */
  spelled(node: ast.AnyNode): string {
    if (node.type === "Identifier") return this.namer.nameOf(node);
    if (node.type === "ThisExpression") return "this";
    if (node.type === "Super") return "super";
    if (node.type === "SequenceExpression") return this.spelled(lastOf(node));
    return node.type === "MemberExpression"
      ? `${this.spelled(node.object)}.${this.keyOf(node)}`
      : UNNAMED;
  }

  /** `self` names the class that `this` is an instance of, if that is known. */
  meaningOf(node: ast.AnyNode, self?: () => string | undefined): Meaning {
    switch (node.type) {
      case "Identifier":
        return this.ofIdentifier(node);
      case "ThisExpression":
        return { names: [self?.() ?? [], "this"].flat() };
      case "Super":
        return { names: ["super"] };
      case "MemberExpression": {
        const object = this.meaningOf(node.object, self);
        const key = this.keyOf(node);
        const isMangled = object.kind === "module" && key.length <= 2 && !node.computed;
        return memberMeaning(
          object,
          isMangled ? this.namer.nameOf(node.property as ast.Identifier) : key,
        );
      }
      case "SequenceExpression":
        return this.meaningOf(lastOf(node), self);
      case "ChainExpression":
        return this.meaningOf(node.expression, self);
      case "AwaitExpression": {
        const specifier =
          node.argument.type === "ImportExpression" ? textOf(node.argument.source) : undefined;
        return specifier === undefined ? UNKNOWN : moduleMeaning(specifier);
      }
      case "NewExpression":
        return { names: this.meaningOf(node.callee).names.filter(Boolean) };
      case "CallExpression":
        return this.ofCall(node);
      default:
        return UNKNOWN;
    }
  }

  private keyOf({ computed, property }: ast.MemberExpression): string {
    if (property.type === "PrivateIdentifier")
      return `#${this.namer.nameOf(property).replace(/^#/, "")}`;
    return (computed ? textOf(property) : (property as ast.Identifier).name) ?? UNNAMED;
  }

  private ofCall({ callee, arguments: args }: ast.CallExpression): Meaning {
    const [first] = args;
    if (callee.type === "MemberExpression" && propertyName(callee) === "bind" && args.length <= 1) {
      return this.meaningOf(callee.object);
    }
    const called = this.meaningOf(callee);
    if (called.kind === "getter") return { ...called, kind: "module" };
    if (called.names.some((name) => name.endsWith("createRequire")))
      return globalMeaning("require");
    if (first === undefined) return UNKNOWN;

    const id =
      textOf(first) ??
      (first.type === "Literal" && typeof first.value === "number" ? first.value : undefined);
    if (id !== undefined && args.length === 1) {
      const external = callee.type === "Identifier" ? this.externals.get(String(id)) : undefined;
      if (external !== undefined) return moduleMeaning(external);
      const loads = called.kind === "loader" || /^_+(\w+_)?require_*$/.test(this.spelled(callee));
      return !loads ? UNKNOWN : typeof id === "string" ? moduleMeaning(id) : OWN_MODULE;
    }
    // An interop helper, whose name does not outlive minifying.
    const module = args.length <= 2 && called.kind !== "module" ? this.meaningOf(first) : UNKNOWN;
    if (module.kind !== "module") return UNKNOWN;
    return propertyName(callee) === "n" ? { ...module, kind: "getter" } : module;
  }

  private ofIdentifier(identifier: ast.Identifier): Meaning {
    const variable = this.index.variableOf(identifier);
    if (variable === undefined) return globalMeaning(identifier.name);
    const [definition] = variable.defs;
    if (definition === undefined) return UNKNOWN;
    const declared = this.namer.nameOf(definition.name as ast.Identifier);
    const { names, kind } = this.ofVariable(variable);
    if (names.length === 0 && /^(require|exports)$/.test(declared) && this.isModuleWide(variable)) {
      return globalMeaning(declared);
    }
    const isNamed = definition.type === "ClassName" || this.isModuleWide(variable);
    const own = isNamed
      ? [declared, this.namer.nameOf(identifier)].filter((name) => !isHostName(name))
      : [];
    const leads =
      names[0] === "" && kind === "module" && own[0] === declared && !MADE_UP.test(declared);
    return { names: [...new Set(leads ? [declared, ...names, ...own] : [...names, ...own])], kind };
  }

  /** Declared at the top of a module, wherever a bundler has put that. */
  private isModuleWide({ scope, identifiers }: Variable): boolean {
    if (scope.type !== "module" && scope.type !== "function") return false;
    let around = functionAround(this.index.pathOf(identifiers[0]!));
    if (around?.node !== scope.block) around = functionAround(around);
    return scope.type === "module" || (around !== undefined && isModuleWrapper(around));
  }

  private ofVariable(variable: Variable): Meaning {
    if (!this.meanings.has(variable)) {
      // Set first, so that variables which are assigned to one another end the search.
      this.meanings.set(variable, UNKNOWN);
      this.meanings.set(variable, this.ofOnlyValue(variable));
    }
    return this.meanings.get(variable)!;
  }

  private ofOnlyValue(variable: Variable): Meaning {
    const definition = variable.defs[0]!;
    if (definition.type === "ImportBinding") {
      const module = moduleMeaning(String(definition.parent.source.value));
      if (definition.node.type !== "ImportSpecifier") return module;
      const imported = definition.node.imported as ast.Identifier | ast.Literal;
      return memberMeaning(
        module,
        imported.type === "Identifier" ? imported.name : String(imported.value),
      );
    }
    const writes = this.index.writesOf(variable);
    if (definition.type === "Parameter") {
      const param = this.index.pathOf(definition.name);
      const [argument] = param && writes.length === 0 ? argumentsFor(param, this.index) : [];
      return argument ? this.meaningOf(argument) : UNKNOWN;
    }
    // `fs = __toESM(fs)` only refines what the first assignment gave.
    const meanings = writes.map((write) => this.ofTarget(write));
    const refines = ({ up }: Path): boolean => {
      const value = up?.node.type === "AssignmentExpression" ? up.node.right : undefined;
      const first = value?.type === "CallExpression" ? value.arguments[0] : undefined;
      return first?.type === "Identifier" && this.index.variableOf(first) === variable;
    };
    const [first = UNKNOWN] = meanings;
    return writes.slice(1).every((write) => first.kind === "module" && refines(write))
      ? first
      : UNKNOWN;
  }

  /** What is assigned to a variable, or to a part of a destructuring pattern. */
  private ofTarget({ node, up }: Path): Meaning {
    const holder = up?.node;
    if (holder?.type === "VariableDeclarator")
      return holder.init ? this.meaningOf(holder.init) : UNKNOWN;
    if (holder?.type === "AssignmentExpression")
      return holder.operator === "=" ? this.meaningOf(holder.right) : UNKNOWN;
    if (holder?.type !== "Property" || holder.value !== node || !up?.up) return UNKNOWN;
    const key =
      holder.key.type === "Identifier" && !holder.computed ? holder.key.name : textOf(holder.key);
    return key === undefined ? UNKNOWN : memberMeaning(this.ofTarget(up.up), key);
  }
}
