/** Written by the build from viewer/main.ts and viewer/style.css. */
declare const bundle: { script: string; style: string };
export default bundle;
