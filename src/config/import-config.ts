import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "acorn";

type Format = "module" | "commonjs";

/** Runs a config file, whichever module syntax it has and whatever its package.json says. */
export async function importConfig(path: string): Promise<{ default?: unknown }> {
  const extension = extname(path).toLowerCase();
  const declared = declaredFormat(path, extension);
  const written = declared && writtenFormat(readFileSync(path, "utf8"));
  if (written === undefined || written === declared) {
    return (await import(pathToFileURL(path).href)) as { default?: unknown };
  }
  if (extension === ".js") return (await import("./import-bundled.js")).importBundled(path);
  const [kind, fitting] = written === "module" ? ["an ES module", "mjs"] : ["CommonJS", "cjs"];
  throw new Error(`it is ${kind}, so name it ${basename(path, extname(path))}.${fitting}`);
}

/** The format that Node loads the file in without complaint. Nothing if it takes either. */
function declaredFormat(path: string, extension: string): Format | undefined {
  if (extension === ".mjs") return "module";
  if (extension === ".cjs") return "commonjs";
  if (extension !== ".js") return undefined;
  for (let below = path; dirname(below) !== below; below = dirname(below)) {
    const manifest = join(dirname(below), "package.json");
    if (!existsSync(manifest)) continue;
    try {
      const { type } = JSON.parse(readFileSync(manifest, "utf8").trim()) as { type?: unknown };
      return type === "module" ? "module" : "commonjs";
    } catch {
      return undefined;
    }
  }
  return undefined;
}

function writtenFormat(code: string): Format | undefined {
  try {
    parse(code, { ecmaVersion: "latest", allowReturnOutsideFunction: true });
    return /\bmodule\.exports\b|\bexports\.\w/.test(code) ? "commonjs" : undefined;
  } catch {
    return /(?:^|[;}])\s*(?:import|export)[\s{*]/m.test(code) ? "module" : undefined;
  }
}
