import type { LoadedSource } from "../job.js";
import type { Segments } from "./segments.js";

export interface MapSource {
  /** With `sourceRoot` before it; relative to the map, unless it is absolute. */
  url: string | null;
  content: string | null;
  /** In place of `content`. It never enters the copy's map. */
  onDisk?: LoadedSource;
  /** It is on the map's `ignoreList`. */
  ignored: boolean;
}

/** What a map says. An index map is read as the one plain map that says the same. */
export interface MapContent {
  sources: MapSource[];
  names: string[];
  segments: Segments;
}

export interface InputMap extends MapContent {
  /** What its sources are relative to: the map's file or, for an inline one, the code's. */
  url: string;
  inline: boolean;
  /** Without this, it is carried through, but its names and places are not believed. */
  fits: boolean;
  debugId: string | undefined;
}
