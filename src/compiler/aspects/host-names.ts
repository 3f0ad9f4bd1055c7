import { builtinModules } from "node:module";

const GLOBALS = `globalThis window self global console fetch navigator document location history
  localStorage sessionStorage indexedDB caches performance alert confirm prompt eval require
  setTimeout setInterval setImmediate clearTimeout clearInterval clearImmediate queueMicrotask
  requestAnimationFrame structuredClone postMessage addEventListener importScripts atob btoa
  parseInt parseFloat isNaN isFinite encodeURIComponent decodeURIComponent encodeURI decodeURI
  Object Function Array String Number Boolean Symbol BigInt Date RegExp Error Promise Proxy Reflect
  Map Set WeakMap WeakSet Math JSON Intl Atomics WebAssembly Buffer URL URLSearchParams Request
  Response Headers XMLHttpRequest WebSocket Worker Deno Bun`;

const NAMES = new Set([...GLOBALS.split(/\s+/), ...builtinModules]);

/** A rule with such a name means the host's own, never a thing of the program's that shares it. */
export const isHostName = (name: string): boolean => NAMES.has(name);
