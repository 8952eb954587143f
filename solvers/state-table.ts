import { grown, IntList } from '../spec/int-list.js';

const FIRST_SLOTS = 16;

/** Numbers sequences of words from 0, in the order in which they are first added. */
export class StateTable {
  size = 0;
  private words = new Uint32Array(64);
  private used = 0;
  /** Where each entry begins, if they differ in length. */
  private readonly starts = new IntList();
  /** Open addressing. The bits under `mask` hold an entry's number plus 1, and the rest part of its hash. */
  private slots = new Int32Array(FIRST_SLOTS);
  private mask = FIRST_SLOTS - 1;
  private queued = new Uint32Array(0);
  private readonly queuedEnds = new IntList();
  private readonly results = new IntList();
  /** Only keeps the compiler from dropping the reads that warm the cache. */
  protected touched = 0;

  /** `width` is the length of every entry, if they are all alike. */
  constructor(private readonly width?: number) {}

  /** The number of the first `length` words of `state`. It is new exactly if it is the `size` from before. */
  add(state: Uint32Array, length = this.width ?? state.length): number {
    return this.addHashed(state, 0, length, hashOf(state, 0, length));
  }

  /** Keeps a state for `addQueued`. */
  queue(state: Uint32Array): void {
    const start = this.queuedEnds.length > 0 ? this.queuedEnds.last : 0;
    if (start + state.length > this.queued.length) this.queued = grown(this.queued, start + state.length);
    for (let i = 0; i < state.length; i++) this.queued[start + i] = state[i];
    this.queuedEnds.push(start + state.length);
  }

  /** Queues the states that fill the first `length` words, in a table whose entries are alike. */
  queueAll(states: Uint32Array, length: number): void {
    const start = this.queuedEnds.length > 0 ? this.queuedEnds.last : 0;
    if (start + length > this.queued.length) this.queued = grown(this.queued, start + length);
    const { queued, queuedEnds, width } = this;
    for (let i = 0; i < length; i++) queued[start + i] = states[i];
    for (let end = width!; end <= length; end += width!) queuedEnds.push(start + end);
  }

  /**
   * Adds the queued states in order, and returns their numbers in a list that lasts until the next call. In a large
   * table nearly every probe misses the cache, so their slots are all read first, which lets the misses overlap.
   */
  addQueued(): IntList {
    const { queued, slots, mask, results } = this;
    const { items: ends, length } = this.queuedEnds;
    results.length = this.queuedEnds.length = 0;
    for (let i = 0, start = 0; i < length; start = ends[i++]) results.push(hashOf(queued, start, ends[i]));
    const { items } = results;
    let touched = 0;
    for (let i = 0; i < length; i++) touched |= slots[items[i] & mask];
    this.touched = touched & 1;
    for (let i = 0, start = 0; i < length; start = ends[i++])
      items[i] = this.addHashed(queued, start, ends[i] - start, items[i]);
    return results;
  }

  /** A view that stays right as the table grows. */
  get(number: number): Uint32Array {
    return this.words.subarray(this.start(number), this.end(number));
  }

  word(number: number, index: number): number {
    return this.words[this.start(number) + index];
  }

  /** Returns a function like `get` that allocates nothing if entries are alike, and whose result does not last. */
  reader(): (number: number) => Uint32Array {
    const { width } = this;
    if (width === undefined) return (number) => this.get(number);
    const copy = new Uint32Array(width);
    return (number) => {
      for (let i = 0; i < width; i++) copy[i] = this.words[number * width + i];
      return copy;
    };
  }

  clear(): void {
    this.size = this.used = this.starts.length = 0;
    this.mask = FIRST_SLOTS - 1;
    this.slots = this.slots.length > FIRST_SLOTS ? new Int32Array(FIRST_SLOTS) : this.slots.fill(0);
  }

  private start(number: number): number {
    return this.width === undefined ? this.starts.items[number] : number * this.width;
  }

  private end(number: number): number {
    return number + 1 < this.size ? this.start(number + 1) : this.used;
  }

  private addHashed(source: Uint32Array, from: number, length: number, hash: number): number {
    const { slots, mask, words, width } = this;
    for (let at = hash & mask; ; at = (at + 1) & mask) {
      const slot = slots[at];
      if (slot === 0) return this.insert(source, from, length, at, hash);
      if (((slot ^ hash) & ~mask) !== 0) continue;
      const number = (slot & mask) - 1;
      const start = width === undefined ? this.starts.items[number] : number * width;
      if (width === undefined && this.end(number) - start !== length) continue;
      let same = 0;
      while (same < length && words[start + same] === source[from + same]) same++;
      if (same === length) return number;
    }
  }

  private insert(source: Uint32Array, from: number, length: number, at: number, hash: number): number {
    if (this.used + length > this.words.length) this.words = grown(this.words, this.used + length);
    if (this.width === undefined) this.starts.push(this.used);
    for (let i = 0; i < length; i++) this.words[this.used++] = source[from + i];
    this.slots[at] = (hash & ~this.mask) | ++this.size;
    if (this.size > 0.7 * this.mask) this.rehash();
    return this.size - 1;
  }

  private rehash(): void {
    const slots = (this.slots = new Int32Array((this.mask < 2 ** 20 ? 4 : 2) * this.slots.length));
    const mask = (this.mask = slots.length - 1);
    for (let number = 0; number < this.size; number++) {
      const hash = hashOf(this.words, this.start(number), this.end(number));
      let at = hash & mask;
      while (slots[at] !== 0) at = (at + 1) & mask;
      slots[at] = (hash & ~mask) | (number + 1);
    }
  }
}

function hashOf(words: Uint32Array, start: number, end: number): number {
  let hash = end - start;
  for (let i = start; i < end; i++) {
    hash = Math.imul(hash ^ words[i], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  hash = Math.imul(hash, 0x85ebca6b);
  return hash ^ (hash >>> 16);
}

/** Numbers pairs of integers. */
export class PairTable extends StateTable {
  private readonly pair = new Uint32Array(2);

  constructor() {
    super(2);
  }

  number(first: number, second: number): number {
    this.pair[0] = first;
    this.pair[1] = second;
    return this.add(this.pair);
  }
}
