import { LimitError } from './diagnostics.js';
import { withCommas } from './words.js';

const MAX_LENGTH = 2 ** 31 - 1;

/** A copy of `array` with room for `length` items. Pages that are never written take no memory. */
export function grown<Items extends Int32Array | Uint32Array | Uint8Array>(
  array: Items,
  length: number,
): Items {
  if (length > MAX_LENGTH) throw new LimitError(`a table passed ${withCommas(MAX_LENGTH)} entries`);
  const size = Math.min(MAX_LENGTH, Math.max(length, (array.length < 2 ** 24 ? 4 : 2) * array.length));
  const copy = new (array.constructor as new (length: number) => Items)(size);
  copy.set(array);
  return copy;
}

/** A growing list of 32-bit integers, outside the garbage-collected heap. */
export class IntList {
  /** Valid up to `length`, and replaced when the list grows. */
  items = new Int32Array(16);
  length = 0;

  push(item: number): void {
    if (this.length === this.items.length) this.items = grown(this.items, this.length + 1);
    this.items[this.length++] = item;
  }

  pop(): number {
    return this.items[--this.length];
  }

  get last(): number {
    return this.items[this.length - 1];
  }

  /** As a table by index, in which entries that were never set are 0. Such a list is never shortened. */
  get(index: number): number {
    return index < this.length ? this.items[index] : 0;
  }

  set(index: number, item: number): void {
    if (index >= this.items.length) this.items = grown(this.items, index + 1);
    if (index >= this.length) this.length = index + 1;
    this.items[index] = item;
  }

  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }
}
