import type { RequestRecord } from "../../trace/records.js";

/** For muting: how often each site was called in a request, since some time. */
export interface CallCounts {
  readonly since: number;
  readonly bySite: Record<number, number | undefined>;
  mutedSites: number;
}

/** Tells the end of a request that no server reports. `call` stands for a call's identity. */
export interface CallWatcher {
  onStart(call: object): void;
  onEnd(call: object, threw: boolean, value: unknown): void;
}

/** The record that formats read, with what the runtime keeps for it. */
export type LiveRequest = { -readonly [Key in keyof RequestRecord]: RequestRecord[Key] } & {
  /** It has not ended, nor has tracing been switched off under it. */
  isOpen: boolean;
  /** If not, it only keeps its calls out of the trace. */
  isTraced: boolean;
  /** It is left out only for the load, and so is counted. */
  isThinned: boolean;
  /** What it has set going may work for other requests too, as a queue or a connection does. */
  servesOthers: boolean;
  /** The transport that has been told of its start. */
  announcedTo: object | undefined;
  /** `Secrets.count` when its name was masked. */
  secretsKnown: number;
  /** For the carrier: a function that gives this request. */
  claim: (() => LiveRequest) | undefined;
  counts: CallCounts | undefined;
  /** For the value budget: how many calls of each site it has made. */
  budgeted: Record<number, number | undefined> | undefined;
  watcher: CallWatcher | undefined;
  /** For one whose end may come with no word: ends it if it is over. */
  check: (() => void) | undefined;
};

/** Takes the current request along to the work that it schedules. */
export interface Carrier {
  get(): LiveRequest | undefined;
  /** Makes `request` the current one. Gives what undoes that, to call in the same turn. */
  enter(request: LiveRequest): () => void;
  /** Takes every hook off. */
  stop(): void;
}

/** Says whose a resource is, for as long as that can be known. A function shows nothing when logged. */
export type Claim = () => LiveRequest | undefined;

/** For hosts that have Node's servers. */
export interface ServerCarrier extends Carrier {
  /** Gives a resource an owner: by default, the one whose callback is running. */
  claim(owner: LiveRequest | Claim, resource?: object): void;
}

/** What the sources of requests report to. */
export interface RequestLog {
  /** For `http`, `name` is the method and the address as it came. */
  begin(kind: RequestRecord["kind"], name: string, traceparent?: unknown): LiveRequest;
  end(request: LiveRequest, outcome: LiveRequest["outcome"], error?: unknown, time?: number): void;
  /** Runs `action` as the runtime's own work, and throws nothing. */
  guarded<T>(action: () => T): T | undefined;
  now(): number;
}

/** Gives the request that an outermost call with these arguments belongs to, or begins. */
export type FindRequest = (args: unknown[]) => LiveRequest | undefined;

/** Ends an outgoing call, with its status or its error. */
export type EndOutgoing = (failed: boolean, value: unknown) => void;

/** Begins an outgoing call, if there is a request to show it in. */
export type BeginOutgoing = (
  api: "fetch" | "http.request" | "XMLHttpRequest",
  method: unknown,
  url: unknown,
) => EndOutgoing | undefined;
