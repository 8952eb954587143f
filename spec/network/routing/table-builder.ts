import type { Refuse } from '../names.js';
import type { Offer } from './relation.js';

const MAX_ENTRIES = 2 ** 26;
const MAX_CHOICES = 2 ** 16;

/** The entries of a routing table, with each distinct list of offers stored once. */
export class TableBuilder {
  readonly entries: Uint16Array;
  readonly choices: (readonly Offer[])[] = [[]];
  private readonly known = new Map<string | number, number>();

  constructor(
    rows: number,
    private readonly nodes: number,
    private readonly refuse: Refuse,
  ) {
    if (rows * nodes > MAX_ENTRIES)
      refuse(
        `this routing needs a table of ${rows * nodes} entries, and the limit is ${MAX_ENTRIES}`,
        'use rules',
      );
    this.entries = new Uint16Array(rows * nodes);
  }

  /** `offers` is called only for the first entry with its `key`. */
  set(row: number, dest: number, key: string | number, offers: () => readonly Offer[]): void {
    let choice = this.known.get(key);
    if (choice === undefined) {
      choice = this.choices.push(offers()) - 1;
      if (choice >= MAX_CHOICES) this.refuse(`this table has more than ${MAX_CHOICES} different entries`);
      this.known.set(key, choice);
    }
    this.entries[row * this.nodes + dest] = choice;
  }
}
