// Operations on a short run of an array at once. In a compiled kernel they are vector instructions.
// The result goes to `to`, which may equal an operand's place but not overlap it otherwise.
import { VECTOR_OP } from './encoding.js';

/** The length of a run, in each kind of array. */
export const [LONGS, SHORTS] = [20, 8];
/** Where sums of shorts saturate. */
export const MOST = 0xffff;

export function copyLongs(longs: BigUint64Array, to: number, from: number): void {
  longs.copyWithin(to, from, from + LONGS);
}

export function addLongs(longs: BigUint64Array, to: number, a: number, b: number): void {
  for (let lane = 0; lane < LONGS; lane++) longs[to + lane] = longs[a + lane] + longs[b + lane];
}

export function subtractLongs(longs: BigUint64Array, to: number, a: number, b: number): void {
  for (let lane = 0; lane < LONGS; lane++) longs[to + lane] = longs[a + lane] - longs[b + lane];
}

/** The lesser of what is at `rival` and the sum of what is at `a` and `b`. */
export function minPlus(shorts: Uint16Array, to: number, rival: number, a: number, b: number): void {
  for (let lane = 0; lane < SHORTS; lane++)
    shorts[to + lane] = Math.min(shorts[rival + lane], shorts[a + lane] + shorts[b + lane]);
}

export interface VectorCode {
  /** The length of the run. */
  readonly bytes: number;
  /** What is done once 16 bytes of each operand are on the stack. */
  readonly code: readonly number[];
}

export const VECTOR_CODE = new Map<unknown, VectorCode>([
  [copyLongs, { bytes: 8 * LONGS, code: [] }],
  [addLongs, { bytes: 8 * LONGS, code: VECTOR_OP.add64 }],
  [subtractLongs, { bytes: 8 * LONGS, code: VECTOR_OP.subtract64 }],
  [minPlus, { bytes: 2 * SHORTS, code: [...VECTOR_OP.addSaturating16, ...VECTOR_OP.min16] }],
]);
