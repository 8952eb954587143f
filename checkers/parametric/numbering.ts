import type { Limits } from '../../solvers/limits.js';

/** Numbers the states of a construction as it meets them. A loop over `items` also sees those added meanwhile. */
export class Numbering<Item> {
  readonly items: Item[] = [];
  private readonly numbers = new Map<string, number>();

  constructor(private readonly limits: Limits) {}

  of(item: Item): number {
    const key = JSON.stringify(item);
    if (!this.numbers.has(key)) {
      this.numbers.set(key, this.items.push(item) - 1);
      this.limits.reached(this.items.length, 0);
    }
    return this.numbers.get(key)!;
  }

  names(nameOf: (item: Item) => string): string[] {
    return distinctNames(this.items.map(nameOf));
  }
}

/** Names that a reader takes for one token each, no two alike. */
export function distinctNames(wishes: readonly string[]): string[] {
  const taken = new Set<string>();
  return wishes.map((wish) => {
    const stem = wish.replace(/['.]/g, '_').replace(/^\d(?!\d*$)/, 's$&');
    let name = stem;
    for (let copy = 2; taken.has(name); copy++) name = `${stem}_${copy}`;
    taken.add(name);
    return name;
  });
}
