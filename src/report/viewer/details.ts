import { fineDuration } from "../../trace/formats/profile.js";
import { isFields, plainText } from "../../trace/formats/render.js";
import { stackLines } from "../../trace/formats/stack-lines.js";
import { UNDEFINED, type Snapshot } from "../../trace/records.js";
import { CallFlag } from "../call-table.js";
import { VALUES_LEFT_OUT, type PageNote, type PageSite } from "../html/page-data.js";
import { locationText } from "./call-text.js";
import { button, element, oncePerFrame, withAttributes } from "./dom.js";
import { isFieldNote, noteText, whoOf, type AskOfNote } from "./note-list.js";
import type { Store } from "./store.js";
import { valueLink, valueTree, type Ask } from "./value-tree.js";

const MAX_CALLERS = 12;
const MAX_MESSAGES = 200;

interface Asking {
  ask: Ask;
  askOfNote: AskOfNote;
}

/** All that is known of the selected call. */
export function details(store: Store, asking: Asking, isLive: boolean): HTMLElement {
  const pane = withAttributes(element("aside.details"), { "aria-label": "Selected call" });
  let drawn: unknown[] = [];

  function hint(): string {
    if (store.model.length > 0) return "Select a call to see its arguments, result and source.";
    if (store.model.scope > 0) return "No traced function has run for this request.";
    return isLive ? "No calls yet. Use the app, and they appear here." : "The trace has no calls.";
  }

  /** Drawing again would fold the values that the user has unfolded, so it waits for a change. */
  function draw(): void {
    const { model, selected: call, selectedRow } = store;
    const notes = model.notes.filter(({ row }) => row === selectedRow);
    const state =
      call < 0
        ? [hint()]
        : [
            selectedRow,
            model.scope,
            model.calls.flags[call],
            model.siteOf(call).source,
            notes.length,
          ];
    if (state.every((part, at) => part === drawn[at])) return;
    drawn = state;
    pane.replaceChildren(
      ...(call < 0 ? [element("p.hint", hint())] : describe(store, notes, asking)),
    );
  }
  store.on(["selected", "model"], draw);
  store.on(["data"], oncePerFrame(draw));
  draw();
  return pane;
}

const section = (title: string, ...content: HTMLElement[]): HTMLElement[] =>
  content.length > 0
    ? [element(`section.${title.toLowerCase()}-part`, element("h3", title), ...content)]
    : [];

function describe(store: Store, notes: PageNote[], { ask, askOfNote }: Asking): HTMLElement[] {
  const { model, data, selected: call } = store;
  const site = model.siteOf(call);
  const [args, receiver, value] = (["args", "receiver", "value"] as const).map((column) =>
    model.snapshot(call, column),
  );
  const threw = model.has(call, CallFlag.threw);
  const { threads } = data;
  const pills = [
    threw && element("span.pill.bad", "threw"),
    model.has(call, CallFlag.open) && element("span.pill.warn", "still open"),
    model.has(call, CallFlag.suspended) && element("span.pill", "async"),
    site.label && element("span.pill", plainText(site.label)),
    threads.length > 1 && element("span.pill", threads[model.calls.thread[call]!]),
  ];
  const when = `${fineDuration(model.duration(call))}, starting at ${fineDuration(model.elapsed(model.calls.start[call]!))}`;
  const entries = Object.entries(isFields(args) ? args : {});
  const stack = threw ? stackLines(value) : [];
  const noteLines = (some: PageNote[]): HTMLElement[] => [
    ...some
      .slice(0, MAX_MESSAGES)
      .map((note) => element("div.value", ...noteText(note, whoOf(note, site.name), askOfNote))),
    ...(some.length > MAX_MESSAGES ? [element("div.frame", "… The Log tab has the rest.")] : []),
  ];
  const missing =
    model.has(call, VALUES_LEFT_OUT) || data.texts.isForgotten(model.calls.args[call]!)
      ? "The page had no room for this call's values."
      : args === undefined && "Its arguments and result were not recorded.";

  return [
    element("header", element("h2", plainText(site.name)), ...pills),
    element("p.facts", element("span", locationText(site)), element("span", when)),
    ...(missing ? [element("p.hint", missing)] : []),
    ...section(
      "Arguments",
      ...entries.map(([name, arg]) =>
        valueTree(arg, { name, keys: [name], isOpen: entries.length === 1 }, ask),
      ),
    ),
    ...section(
      "This",
      ...(receiver === undefined ? [] : [valueTree(receiver, { keys: ["this"] }, ask)]),
    ),
    ...section(threw ? "Error" : "Result", ...resultOf(model.calls.flags[call]!, args, value, ask)),
    ...section("Fields", ...noteLines(notes.filter(isFieldNote))),
    ...section("Messages", ...noteLines(notes.filter((note) => !isFieldNote(note)))),
    ...section("Source", ...excerpt(site)),
    ...section("Callers", ...callers(store)),
    ...section("Stack", ...stack.map((line) => element("div.frame", line))),
  ];
}

function resultOf(
  flags: number,
  args: Snapshot | undefined,
  value: Snapshot | undefined,
  ask: Ask,
): HTMLElement[] {
  const keys = [flags & CallFlag.threw ? "error" : "result"];
  if (value !== undefined) return [valueTree(value, { keys, isOpen: true }, ask)];
  if (args === undefined || flags & (CallFlag.threw | CallFlag.open | VALUES_LEFT_OUT)) return [];
  // A trace does not tell a result that is hidden from one that is undefined.
  const link = valueLink(UNDEFINED, () => ask(UNDEFINED, keys));
  return [element("div.no-result", link, " (or hidden)")];
}

function excerpt({ source, line }: PageSite): HTMLElement[] {
  if (!source) return [];
  const lines = source.lines.map((text) => text.replaceAll("\t", "  "));
  const margin = Math.min(...lines.filter((text) => text.trim()).map((text) => text.search(/\S/)));
  const rows = lines.map((text, at) => {
    const number = source.firstLine + at;
    return element(
      number === line ? "div.current" : "div",
      element("span.gutter", String(number)),
      element("span", plainText(text.slice(margin))),
    );
  });
  return [element("pre.source", ...rows.slice(lines[0]?.trim() === "" ? 1 : 0))];
}

/** They may lie outside the request that is shown. */
function callers(store: Store): HTMLElement[] {
  const { data } = store;
  const links: HTMLElement[] = [];
  for (
    let up = data.call(store.selectedRow)?.parent ?? -1, call;
    (call = data.call(up));
    up = call.parent
  ) {
    if (links.length === MAX_CALLERS) return [...links, element("div.frame", "…")];
    const [caller, site] = [up, data.sites[call.site]!];
    links.push(
      button(
        ".caller",
        "Select this call",
        () => store.goTo(caller),
        element("span.name", plainText(site.name)),
        element("span.arguments", locationText(site)),
      ),
    );
  }
  return links;
}
