export type Arc = readonly [start: number, end: number];

/** Stretches of a circle of time. Those that touch become one, and none runs past the end of the period. */
export class Arcs {
  /** In order. */
  readonly list: Arc[] = [];

  constructor(readonly period: number) {}

  /** Says whether anything was new. */
  add(start: number, end: number): boolean {
    return this.pieces(start, end)
      .map((piece) => this.insert(piece))
      .includes(true);
  }

  /** Whether they share more than their ends with a stretch. */
  overlaps(start: number, end: number): boolean {
    const from = this.wrapped(start);
    const to = from + end - start;
    const { list, period } = this;
    const next = list[this.firstEndingFrom(from + 1)];
    return (next !== undefined && next[0] < to) || (list.length > 0 && list[0][0] + period < to);
  }

  /** The arcs that touch a stretch of time, moved by whole periods to where they do. */
  within(start: number, end: number): Arc[] {
    const { list, period } = this;
    const found: Arc[] = [];
    for (let base = start - this.wrapped(start); base <= end; base += period)
      for (let at = this.firstEndingFrom(start - base); at < list.length && base + list[at][0] <= end; at++)
        found.push([base + list[at][0], base + list[at][1]]);
    return found;
  }

  private wrapped(time: number): number {
    return ((time % this.period) + this.period) % this.period;
  }

  private pieces(start: number, end: number): Arc[] {
    const { period } = this;
    if (end - start >= period) return [[0, period]];
    const from = this.wrapped(start);
    const to = from + end - start;
    return to > period
      ? [
          [from, period],
          [0, to - period],
        ]
      : [[from, to]];
  }

  private insert([start, end]: Arc): boolean {
    const { list } = this;
    const first = this.firstEndingFrom(start);
    if (first < list.length && list[first][0] <= start && end <= list[first][1]) return false;
    let past = first;
    while (past < list.length && list[past][0] <= end) past++;
    const merged: Arc =
      past > first ? [Math.min(start, list[first][0]), Math.max(end, list[past - 1][1])] : [start, end];
    list.splice(first, past - first, merged);
    return true;
  }

  private firstEndingFrom(time: number): number {
    let [low, high] = [0, this.list.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.list[middle][1] < time) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
