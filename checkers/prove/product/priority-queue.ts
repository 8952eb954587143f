/** For small whole priorities. The lowest comes out first, and equal ones in the order in which they came. */
export class PriorityQueue<Item> {
  private readonly buckets: { items: Item[]; taken: number }[] = [];
  private lowest = 0;

  add(item: Item, priority: number): void {
    (this.buckets[priority] ??= { items: [], taken: 0 }).items.push(item);
    this.lowest = Math.min(this.lowest, priority);
  }

  take(): Item | undefined {
    for (; this.lowest < this.buckets.length; this.lowest++) {
      const bucket = this.buckets[this.lowest];
      if (bucket && bucket.taken < bucket.items.length) return bucket.items[bucket.taken++];
    }
    return undefined;
  }
}
