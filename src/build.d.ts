/** Written by the build. Installs from a git URL share a `version`, but not an `id`. */
declare const build: { version: string; id: string };
export default build;
