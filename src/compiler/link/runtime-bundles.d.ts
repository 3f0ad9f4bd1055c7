/** Written by the build: each file in runtime/entries as one line that declares `$exports`. */
declare const bundles: { core: string } & Partial<Record<string, string>>;
export default bundles;
