import { button, element, withAttributes } from "./dom.js";

export interface Tabs {
  element: HTMLElement;
  /** Shows a pane and gives its list the keyboard. */
  show(title: string): void;
}

export function tabs(panes: Record<string, HTMLElement>): Tabs {
  const entries = Object.entries(panes).map(([title, pane]) => ({
    title,
    pane,
    tab: withAttributes(
      button("", title, () => show(title), title),
      { role: "tab" },
    ),
  }));

  function show(wanted: string): void {
    for (const { title, pane, tab } of entries) {
      pane.hidden = title !== wanted;
      tab.ariaSelected = String(title === wanted);
    }
    panes[wanted]!.querySelector<HTMLElement>(".list")!.focus();
  }

  const bar = withAttributes(element("nav", ...entries.map(({ tab }) => tab)), { role: "tablist" });
  return { element: element("section.tabs", bar, ...Object.values(panes)), show };
}
