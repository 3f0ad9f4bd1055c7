import { createRequire } from "node:module";
import { join } from "node:path";

/** The file that a path or a package's name stands for, seen from `folder`. */
export async function resolveModule(name: string, folder: string): Promise<string | undefined> {
  try {
    return createRequire(join(folder, "config.js")).resolve(name);
  } catch {
    // Node has no public resolver for a package that exports only an `import` condition.
    return resolveAsImport(name, folder);
  }
}

async function resolveAsImport(name: string, folder: string): Promise<string | undefined> {
  const { build } = await import("esbuild");
  let found: string | undefined;
  await build({
    platform: "node",
    bundle: true,
    write: false,
    logLevel: "silent",
    stdin: { contents: "" },
    plugins: [
      {
        name: "resolve",
        setup: ({ onStart, resolve }) =>
          onStart(async () => {
            const { path } = await resolve(name, { kind: "import-statement", resolveDir: folder });
            found = path || undefined;
          }),
      },
    ],
  });
  return found;
}
