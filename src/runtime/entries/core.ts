import { attempt, define, realm, symbols } from "../intrinsics.js";
import type { Core, FileHandle, FileTable } from "../protocol.js";
import { createSession } from "../session.js";

let session: Core | undefined;

/** Joins the session that another copy of the runtime has begun in this realm, or begins it. */
export function register(table: FileTable): FileHandle {
  const key = symbols.for("logweave.session.1");
  session ??= (realm as unknown as Record<symbol, Core | undefined>)[key];
  if (!session) {
    const value = (session = createSession());
    attempt(() => define(realm, key, { value }));
  }
  return session.register(table);
}
