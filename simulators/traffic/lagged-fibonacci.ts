// Knuth's lagged Fibonacci generators (The Art of Computer Programming, volume 2, section 3.6, as revised in
// 2002): x[n] = x[n - 100] ± x[n - 37], modulo 1. BookSim draws from these two, so drawing in its order gives
// its very packets for the same seed.
import { heapBytes, Kernel, type Allocate } from '../kernel/kernel.js';
import { addLongs, copyLongs, LONGS, subtractLongs } from '../kernel/vectors.js';

const LONG_LAG = 100;
const SHORT_LAG = 37;
/** Of each run of this many terms only the first `LONG_LAG` are used, which hides the lags' correlations. */
const RUN = 1009;
const SEPARATION_SQUARINGS = 69;
const WARM_UP_SKIPS = 10;
const SEED_MASK = 2 ** 30 - 1;
const DEFAULT_SEED = 314_159;

interface Recurrence {
  /** Fractions of 2^64, so that sums wrap by themselves. The first `LONG_LAG` are the state. */
  readonly terms: BigUint64Array;
  /** The state's terms' high halves, at the even places. */
  readonly highs: Int32Array;
  readonly combine: typeof addLongs;
  readonly copyLongs: typeof copyLongs;
  /** At most the short lag, and a divisor of the long one. */
  readonly LONGS: number;
  readonly LONG_LAG: number;
  readonly SHORT_LAG: number;
}

/** A kernel part: at a low load, these sums are most of a simulation's work. */
function recurrence(scope: Recurrence): Record<'skip' | 'pass', (...args: number[]) => number> {
  const { terms, highs, combine, copyLongs, LONGS, LONG_LAG, SHORT_LAG } = scope;

  function skip(count: number): number {
    for (let n = 0; n < count; n += LONGS) combine(terms, n + LONG_LAG, n, n + LONG_LAG - SHORT_LAG);
    for (let n = 0; n < LONG_LAG; n += LONGS) copyLongs(terms, n, n + count);
    return 0;
  }

  /** The first term from `next` whose high half is less than `bound`, both without a sign, or the state's end. */
  function pass(next: number, bound: number): number {
    for (let at = next; at < LONG_LAG; at++) if ((highs[2 * at] ^ (1 << 31)) < (bound ^ (1 << 31))) return at;
    return LONG_LAG;
  }

  return { skip, pass };
}

export class LaggedFibonacci {
  /** The terms' low and high halves. */
  private readonly halves: Uint32Array;
  private readonly skip: (count: number) => number;
  private readonly pass: (next: number, bound: number) => number;
  private next = 0;

  private constructor(sign: 1 | -1, state: readonly number[]) {
    const layOut = (allocate: Allocate): BigUint64Array => allocate(BigUint64Array, RUN + LONG_LAG + LONGS);
    const kernel = new Kernel(heapBytes(layOut));
    const terms = layOut(kernel.allocate);
    terms.set(state.map((fraction) => BigInt(fraction * 2 ** 64)));
    this.halves = new Uint32Array(terms.buffer, terms.byteOffset, 2 * LONG_LAG);
    const combine = sign < 0 ? subtractLongs : addLongs;
    const highs = new Int32Array(terms.buffer, terms.byteOffset + 4, 2 * LONG_LAG);
    const scope = { terms, highs, combine, copyLongs, LONGS, LONG_LAG, SHORT_LAG };
    const { skip, pass } = kernel.link(recurrence, scope);
    this.skip = kernel.compile(skip);
    // Only fractions are passed over.
    this.pass = sign > 0 ? kernel.compile(pass) : pass;
    for (let warmUp = 0; warmUp < WARM_UP_SKIPS; warmUp++) this.skip(2 * LONG_LAG - 1);
  }

  /** The generator of 52-bit fractions. */
  static fine(seed: number): LaggedFibonacci {
    return new LaggedFibonacci(1, seededState(1, 2 ** -52, 2 * ((seed & SEED_MASK) + 2), seed & SEED_MASK));
  }

  /** The generator of 30-bit integers. */
  static coarse(seed: number): LaggedFibonacci {
    return new LaggedFibonacci(-1, seededState(-1, 2 ** -30, (seed + 2) & (SEED_MASK - 1), seed & SEED_MASK));
  }

  /** Uniform in [0, 1). */
  fraction(): number {
    const at = this.advance();
    return this.halves[at + 1] * 2 ** -32 + this.halves[at] * 2 ** -64;
  }

  /** Draws the coming fractions that are surely at least `least`, up to the end of a run, and counts them. */
  skipAtLeast(least: number): number {
    const { next } = this;
    const bound = Math.ceil(least * 2 ** 32);
    if (bound < 2 ** 32) this.next = this.pass(next, bound | 0);
    return this.next - next;
  }

  below(limit: number): number {
    return (this.halves[this.advance() + 1] >>> 2) % limit;
  }

  private advance(): number {
    if (this.next === LONG_LAG) {
      this.skip(RUN);
      this.next = 0;
    }
    return 2 * this.next++;
  }
}

/**
 * Squares a polynomial again and again, times z for each set bit of the seed, so that seeds start about 2^70
 * terms apart. Every coefficient is a multiple of `unit` below 1, so doubles hold it exactly.
 */
function seededState(sign: number, unit: number, firstTerm: number, seed: number): number[] {
  const polynomial = new Float64Array(2 * LONG_LAG);
  for (let degree = 0, term = firstTerm * unit; degree < LONG_LAG; degree++) {
    polynomial[degree] = degree === 1 ? term + unit : term;
    term = 2 * term < 1 ? 2 * term : 2 * term - 1 + 2 * unit;
  }
  for (let step = 0; step < 32 - Math.clz32(seed) + SEPARATION_SQUARINGS; step++) {
    square(polynomial, sign);
    if (step < 30 && (seed >> step) & 1) {
      polynomial.copyWithin(1, 0, LONG_LAG)[0] = polynomial[LONG_LAG];
      fold(polynomial, sign, SHORT_LAG, LONG_LAG);
    }
  }
  return [...polynomial.subarray(SHORT_LAG, LONG_LAG), ...polynomial.subarray(0, SHORT_LAG)];
}

function square(polynomial: Float64Array, sign: number): void {
  for (let degree = LONG_LAG - 1; degree > 0; degree--) {
    polynomial[2 * degree] = polynomial[degree];
    polynomial[2 * degree - 1] = 0;
  }
  for (let degree = 2 * LONG_LAG - 2; degree >= LONG_LAG; degree--) {
    fold(polynomial, sign, degree - LONG_LAG + SHORT_LAG, degree);
    fold(polynomial, sign, degree - LONG_LAG, degree);
  }
}

function fold(polynomial: Float64Array, sign: number, degree: number, from: number): void {
  const sum = polynomial[degree] + sign * polynomial[from];
  polynomial[degree] = sum - Math.floor(sum);
}

/** The traffic's random choices. The routers have their own. */
export interface TrafficRandom {
  readonly fine: LaggedFibonacci;
  readonly coarse: LaggedFibonacci;
}

export function trafficRandom(seed: number): TrafficRandom {
  return { fine: LaggedFibonacci.fine(seed), coarse: LaggedFibonacci.coarse(seed) };
}

/** For the choices that BookSim makes before it reads the seed: random hotspots, and which sources start on. */
export function setUpRandom(): LaggedFibonacci {
  return LaggedFibonacci.coarse(DEFAULT_SEED);
}
