import { block } from "./built-ins.js";
import { whereIs, type Place } from "./place.js";

/** A synchronous function can wait only by blocking its thread. */
export function waitBlocking(place: Place, ms: number, aspect: string): void {
  if (block(ms)) return;
  place.warn(
    place.site.name +
      " (" +
      whereIs(place) +
      ") is synchronous, and this thread may not block, so its " +
      aspect +
      " goes on with no delay",
  );
}
