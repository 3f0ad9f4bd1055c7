/** `./advice.mjs#audit` in its parts. With no `#`, it is the default export. */
export function splitReference(reference: string): { module: string; name: string } {
  const [, module, name] = /^(.+)#([^#/\\]+)$/s.exec(reference) ?? [];
  return { module: module ?? reference, name: name ?? "default" };
}
