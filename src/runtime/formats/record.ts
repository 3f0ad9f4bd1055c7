import { CLOSE, END, HAS_TEXT, HEADER_SIZE, MAGIC, NEWLINE, NOTE } from "../../trace/recording.js";
import { SITE, START, SUSPENDED, THREAD, THREW } from "../../trace/recording.js";
import { TICKS_PER_MS, VERSION } from "../../trace/recording.js";
import { LEVELS, type Format, type Site, type Snapshot } from "../../trace/records.js";
import { nodeProcess } from "../hosts/environment.js";
import { attempt, codeAt, dictionary, each, realm, setPrototypeOf } from "../intrinsics.js";
import type { Output } from "./output.js";
import { toJson } from "./render.js";

const { Uint8Array: Bytes, ArrayBuffer: Memory, Math: math } = realm;
const floor = math?.floor;

const CHUNK_SIZE = 65_536;
/** Room past a full chunk for the numbers of two records. */
const SLACK = 128;
/**
 * A record is written at once while writes are rare: one in so many milliseconds, with a second's
 * worth in hand. A kill then loses little, and the call in which a quiet program hangs is there.
 */
const WRITE_INTERVAL = 5;

/** The binary format of docs/recording-format.md. */
export function createRecordFormat(output: Output): Format {
  const { origin, pid = 0, thread = 0, link = false } = output;
  const known: boolean[] = setPrototypeOf([], null);
  let capacity = CHUNK_SIZE * 2;
  let memory = new Memory(capacity);
  let bytes = new Bytes(memory);
  let at = HEADER_SIZE;
  // Two tracers of one thread, as in `vm` contexts, differ in when they began.
  const writer = (origin + output.now()) * 1000 + thread * 1e6;
  let lastId = 0;
  let isFull: boolean | void;
  let dropped = 0;
  let lastKept = 0;
  /** In an object, a fraction can change without a new heap number each time. */
  const clock = { ticks: 0, due: -1e3, latest: 0 };

  /** Zigzag, then seven bits a byte. */
  function number(value: number): void {
    let rest = value < 0 ? -2 * value - 1 : 2 * value;
    for (; rest > 127; rest = floor(rest / 128)) bytes[at++] = (rest & 127) | 128;
    bytes[at++] = rest;
  }

  /** Everything outside ASCII is escaped, which needs no encoder from the host. */
  function text(json: string): void {
    const needed = at + json.length * 6 + SLACK;
    if (needed > capacity) {
      const written = bytes;
      bytes = new Bytes((memory = new Memory(needed * 2)));
      capacity = needed * 2;
      for (let index = 0; index < at; index++) bytes[index] = written[index]!;
    }
    for (let index = 0; index < json.length; index++) {
      const code = codeAt(json, index);
      if (code < 128) bytes[at++] = code;
      else {
        bytes[at++] = 92;
        bytes[at++] = 117;
        for (let shift = 12; shift >= 0; shift -= 4) {
          bytes[at++] = codeAt("0123456789abcdef", (code >> shift) & 15);
        }
      }
    }
    bytes[at++] = NEWLINE;
  }

  /** Where the last whole record ends. The stack can overflow in the middle of the next. */
  let whole = at;

  function flush(): void {
    if (whole === HEADER_SIZE) return;
    each([MAGIC, VERSION, whole - HEADER_SIZE, pid, writer], (word, index) => {
      for (let byte = 0; byte < 4; byte++) bytes[index * 4 + byte] = word >> (byte * 8);
    });
    isFull = output.writeBytes(new Bytes(memory, 0, whole));
    whole = HEADER_SIZE;
    clock.ticks = lastId = 0;
  }

  function describe(kind: number, id: number, line: number, about: Snapshot): void {
    at = whole;
    number(kind + HAS_TEXT + 2);
    number(id);
    number(line);
    text(toJson(about));
    whole = at;
  }

  function siteNumber(site: Site): number {
    const id = site.id!;
    if (!known[id]) {
      describe(SITE, id, site.line, [site.name, site.file, site.label ?? null]);
      known[id] = true;
    }
    return id;
  }

  /** Writes a record that has a time. `tag` says how many of the numbers it takes. */
  function record(tag: number, time: number, id: number, json: string, a = 0, b = 0, c = 0): void {
    const ticks = floor(time * TICKS_PER_MS);
    at = whole;
    number(json ? tag + HAS_TEXT : tag);
    number(ticks - clock.ticks);
    number(a);
    if (tag & 4) {
      number(b);
      number(c);
      if (tag & 1) number(id - lastId - 1);
    }
    if (json) text(json);
    whole = at;
    clock.ticks = ticks;
    lastId = id;
    if (time > clock.due)
      clock.due = (time - 1e3 > clock.due ? time - 1e3 : clock.due) + WRITE_INTERVAL;
    else if (at < CHUNK_SIZE) return;
    attempt(flush);
  }

  function drop(time: number): void {
    dropped++;
    clock.latest = time;
  }

  function flushAll(): void {
    if (dropped) {
      const json = toJson(["dropped", "the recording is full", { count: dropped }]);
      record(NOTE + 4, clock.latest, lastId, json, 0, LEVELS.warn, -1);
      dropped = 0;
    }
    flush();
  }

  const entry = nodeProcess?.argv[1] ?? null;
  describe(THREAD, pid, thread, dictionary({ origin, link, entry }));
  // Opening the file takes time that must not be the first call's.
  flush();

  return {
    start({ id, parent, site, level, start, args, receiver, caller, types }) {
      if (isFull) return drop(start);
      lastKept = id;
      let json = args ? "[" + toJson(args) + "]" : "";
      if (receiver !== undefined || caller || types) {
        json = toJson([args ?? null, receiver ?? null, caller ?? null, types ?? null]);
      }
      const tag = START + (id === lastId + 1 ? 4 : 5);
      record(tag, start, id, json, siteNumber(site), parent ? id - parent.id : 0, level);
    },
    end({ id, end, outcome, suspended, level, value }) {
      if (isFull && id > lastKept) return;
      const flags = (outcome === "threw" ? THREW : 0) | (suspended ? SUSPENDED : 0);
      const json = value === undefined ? "" : toJson(value);
      record(END + (flags ? 4 : 2), end, lastId, json, lastId - id, flags, level);
    },
    note({ type, parent, site, level, time, message, fields }) {
      if (isFull) return drop(time);
      const json = toJson([type, message, fields ?? null]);
      record(NOTE + 4, time, lastId, json, parent?.id, level, site ? siteNumber(site) : -1);
    },
    flush: flushAll,
    close(open, time) {
      record(CLOSE + 2, time, lastId, "", open.length);
      flushAll();
    },
  };
}
