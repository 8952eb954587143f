import { AT_MOST_ZERO, UNBOUNDED } from '../../solvers/dbm.js';
import type { PackedState } from '../../spec/lts/state-space.js';

const WIDTH_BITS = 5;

/** Small bounds of either sign, and the infinite one, become small codes. */
const codeOf = (bound: number): number => (bound === UNBOUNDED ? 0 : ((bound << 1) ^ (bound >> 31)) + 1);
const boundOf = (code: number): number => (code === 0 ? UNBOUNDED : ((code - 1) >>> 1) ^ -((code - 1) & 1));

/**
 * A marking and a matrix as words. Each of the two takes the fewest bits per entry that hold its largest, so
 * nothing need be known about a net's bounds beforehand.
 */
export class ClassCodec {
  private words: Uint32Array = new Uint32Array(64);
  /** By length, views of `words`. */
  private views: Uint32Array[] = [];
  private position = 0;

  /** The result lasts until the next call. */
  pack(marking: Int32Array, bounds?: Int32Array, size = 0): PackedState {
    const longest = marking.length + size * size + 2;
    if (longest > this.words.length) [this.words, this.views] = [new Uint32Array(2 * longest), []];
    this.position = 0;
    this.words[0] = 0;
    let all = 0;
    for (let place = 0; place < marking.length; place++) all |= marking[place];
    const tokenBits = this.putWidth(all);
    for (let place = 0; place < marking.length; place++) this.put(marking[place], tokenBits);
    if (bounds) {
      all = 0;
      for (let at = 0; at < size * size; at++) all |= codeOf(bounds[at]);
      const boundBits = this.putWidth(all);
      for (let i = 0; i < size; i++)
        for (let j = 0; j < size; j++) if (i !== j) this.put(codeOf(bounds[i * size + j]), boundBits);
    }
    const length = (this.position + 31) >> 5;
    return (this.views[length] ??= this.words.subarray(0, length));
  }

  unpackMarking(state: PackedState, marking: Int32Array): void {
    this.position = 0;
    const bits = this.take(state, WIDTH_BITS);
    for (let place = 0; place < marking.length; place++) marking[place] = this.take(state, bits);
  }

  /** Goes on from `unpackMarking`, since the marking decides the matrix's size. */
  unpackBounds(state: PackedState, bounds: Int32Array, size: number): void {
    const bits = this.take(state, WIDTH_BITS);
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++)
        bounds[i * size + j] = i === j ? AT_MOST_ZERO : boundOf(this.take(state, bits));
  }

  private putWidth(allBits: number): number {
    const bits = 32 - Math.clz32(allBits | 1);
    this.put(bits, WIDTH_BITS);
    return bits;
  }

  private put(value: number, bits: number): void {
    const word = this.position >> 5;
    const used = this.position & 31;
    this.words[word] |= value << used;
    if (used + bits >= 32) this.words[word + 1] = value >>> (32 - used);
    this.position += bits;
  }

  private take(state: PackedState, bits: number): number {
    const word = this.position >> 5;
    const used = this.position & 31;
    const high = used + bits > 32 ? state[word + 1] << (32 - used) : 0;
    this.position += bits;
    return ((state[word] >>> used) | high) & ~(-1 << bits);
  }
}
