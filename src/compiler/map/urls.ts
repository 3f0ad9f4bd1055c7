import { posix } from "node:path";

/** True of a Windows path with a drive, too. */
export const hasScheme = (url: string): boolean => /^[a-z][a-z\d+.-]*:/i.test(url);

export const isAbsolute = (url: string): boolean => hasScheme(url) || /^[/\\]/.test(url);

/** How a file at the URL `from` refers to the URL `to`. */
export function relativeUrl(from: string, to: string): string {
  const base = new URL(from);
  const target = new URL(to);
  if (base.protocol !== target.protocol || base.host !== target.host) return target.href;
  const folders = base.pathname.split("/").slice(0, -1);
  const parts = target.pathname.split("/");
  if (/^[a-z]:$/i.test(parts[1] ?? "") && parts[1] !== folders[1]) return target.href;
  let shared = 0;
  while (shared < parts.length - 1 && folders[shared] === parts[shared]) shared++;
  const path = "../".repeat(folders.length - shared) + parts.slice(shared).join("/");
  return hasScheme(path) ? `./${path}` : path;
}

/**
 * Makes references that were relative to `from` relative to `to`. Their own text is kept: tools
 * disagree on whether `#` and `%` in it are escaped, and each reader should find what it did before.
 */
export function rebaser(from: string, to: string): (reference: string) => string {
  const folder = relativeUrl(to, new URL(".", from).href);
  return (reference) => {
    if (folder === "" || isAbsolute(reference)) return reference;
    return hasScheme(folder) ? folder + reference : posix.normalize(folder + reference);
  };
}

/** Undoes percent-encoding, in text that may never have been encoded. */
export function unescaped(url: string): string {
  try {
    return decodeURIComponent(url);
  } catch {
    return url;
  }
}
