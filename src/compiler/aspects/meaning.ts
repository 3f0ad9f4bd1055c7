import { isHostName } from "./host-names.js";

/** What an expression stands for, as far as reading the code can tell. */
export interface Meaning {
  /** Each name that a rule may know it by, the best first. An empty one leaves its members bare. */
  names: string[];
  /** `getter` is webpack's function that gives a module; `loader` gives one for a specifier. */
  kind?: "module" | "getter" | "loader" | "global" | undefined;
}

export const UNKNOWN: Meaning = { names: [] };

/** One of the program's own modules, whose exports are known by their bare names. */
export const OWN_MODULE: Meaning = { names: [""], kind: "module" };

export function moduleMeaning(specifier: string): Meaning {
  const bundled = /node_modules\/((?:@[^/]+\/)?[^/]+)(?!.*node_modules)/.exec(specifier)?.[1];
  if (bundled === undefined && /^[./#]/.test(specifier)) {
    const stem = /([^/.]+)(\.\w+)?$/.exec(specifier)?.[1];
    return { ...OWN_MODULE, names: stem && !isHostName(stem) ? ["", stem] : [""] };
  }
  const name = bundled ?? specifier.replace(/^node:/, "");
  const dotted = isHostName(name) ? name.replace("/", ".") : name;
  return { names: [...new Set([dotted, name, ""])], kind: "module" };
}

export function globalMeaning(name: string): Meaning {
  if (/^(globalThis|window|self|global)$/.test(name)) return { names: ["", name], kind: "global" };
  if (name === "exports") return OWN_MODULE;
  return { names: [name], kind: name === "require" ? "loader" : undefined };
}

export function memberMeaning(object: Meaning, key: string): Meaning {
  const { names, kind } = object;
  if (kind === "module" && key === "default") return object;
  if (key === "exports" && names[0] === "module") return OWN_MODULE;
  const isBare = (name: string): boolean => name === "";
  const kept = kind === "module" && isHostName(key) ? names.filter((name) => !isBare(name)) : names;
  const loads = key === "getBuiltinModule" || key === "require";
  return {
    names: kept.map((name) => (isBare(name) ? key : `${name}.${key}`)),
    kind: loads ? "loader" : undefined,
  };
}
