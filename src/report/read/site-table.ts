import type { TraceSite } from "../trace.js";

/** Gives each function of a trace one site, whichever thread or file names it. */
export class SiteTable {
  readonly sites: TraceSite[] = [];
  private readonly byKey = new Map<string, TraceSite>();

  /** The arguments come straight from a file. */
  intern(name: unknown, file: unknown, line: unknown, label?: unknown): TraceSite {
    const fields = {
      name: typeof name === "string" ? name : "(unknown)",
      file: typeof file === "string" ? file : "",
      line: typeof line === "number" ? line : 0,
      label: typeof label === "string" ? label : undefined,
    };
    const key = `${fields.name}\0${fields.file}\0${fields.line}\0${fields.label}`;
    let site = this.byKey.get(key);
    if (!site) {
      site = { ...fields, id: this.sites.length };
      this.byKey.set(key, site);
      this.sites.push(site);
    }
    return site;
  }
}
