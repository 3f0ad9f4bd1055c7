/** A queue that gives its smallest item first. */
export class Heap<Item> {
  private readonly items: Item[] = [];

  constructor(private readonly isBefore: (a: Item, b: Item) => boolean) {}

  get first(): Item | undefined {
    return this.items[0];
  }

  add(item: Item): void {
    const { items, isBefore } = this;
    let at = items.length;
    for (let above; at > 0 && isBefore(item, items[(above = (at - 1) >> 1)]!); at = above) {
      items[at] = items[above]!;
    }
    items[at] = item;
  }

  take(): Item | undefined {
    const { items, isBefore, first } = this;
    const last = items.pop();
    if (last === undefined || items.length === 0) return first;
    let at = 0;
    for (let below = 1; below < items.length; below = 2 * at + 1) {
      if (below + 1 < items.length && isBefore(items[below + 1]!, items[below]!)) below++;
      if (!isBefore(items[below]!, last)) break;
      items[at] = items[below]!;
      at = below;
    }
    items[at] = last;
    return first;
  }
}
