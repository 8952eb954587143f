// Difference-bound matrices: convex sets of points, given by bounds on the differences of their coordinates.
// See Dill, "Timing assumptions and verification of finite-state concurrent systems".

/** `< c` is 2c and `≤ c` is 2c + 1, so that a tighter bound is a smaller number. */
export type Bound = number;

export const UNBOUNDED: Bound = 2 ** 30 - 1;
export const AT_MOST_ZERO: Bound = 1;
const BELOW_ZERO: Bound = 0;

export const atMost = (limit: number): Bound => (limit === Infinity ? UNBOUNDED : 2 * limit + 1);
export const below = (limit: number): Bound => (limit === Infinity ? UNBOUNDED : 2 * limit);
export const limitOf = (bound: Bound): number => (bound === UNBOUNDED ? Infinity : bound >> 1);
export const isStrict = (bound: Bound): boolean => (bound & 1) === 0;
/** The bound on y − x that holds just where a finite bound on x − y does not. */
export const negated = (bound: Bound): Bound => 1 - bound;

export function sum(a: Bound, b: Bound): Bound {
  return a === UNBOUNDED || b === UNBOUNDED ? UNBOUNDED : a + b - ((a | b) & 1);
}

/** A bound on variable `left` less variable `right`. */
export interface Difference {
  readonly left: number;
  readonly right: number;
  readonly bound: Bound;
}

/** In place of a variable, for `select`: a new one about which nothing is known. */
export const FRESH = -1;

/**
 * A set that is not empty, with every bound as tight as the others allow, so that equal sets have equal
 * matrices. Variable 0 is the origin. Limits must stay within ±2^28.
 */
export class Dbm {
  /** `bounds[i * size + j]` bounds x_i − x_j. */
  constructor(
    readonly size: number,
    readonly bounds: Int32Array,
  ) {}

  /** The point at which all variables are equal. */
  static zero(size: number): Dbm {
    return new Dbm(size, new Int32Array(size * size).fill(AT_MOST_ZERO));
  }

  static everything(size: number): Dbm {
    return Dbm.zero(1).select(Array<number>(size).fill(FRESH));
  }

  at(left: number, right: number): Bound {
    return this.bounds[left * this.size + right];
  }

  clone(): Dbm {
    return new Dbm(this.size, this.bounds.slice());
  }

  /** Whether some point has x_left − x_right within the bound. */
  admits(left: number, right: number, bound: Bound): boolean {
    return sum(bound, this.at(right, left)) >= AT_MOST_ZERO;
  }

  /** Keeps the points with x_left − x_right within the bound. If there are none, returns false and changes nothing. */
  constrain(left: number, right: number, bound: Bound): boolean {
    if (bound >= this.at(left, right)) return true;
    if (!this.admits(left, right, bound)) return false;
    const { size, bounds } = this;
    for (let i = 0; i < size; i++) {
      const toRight = sum(bounds[i * size + left], bound);
      if (toRight >= bounds[i * size + right]) continue;
      for (let j = 0; j < size; j++) {
        const through = sum(toRight, bounds[right * size + j]);
        if (through < bounds[i * size + j]) bounds[i * size + j] = through;
      }
    }
    return true;
  }

  /** If this returns false, the matrix is of no further use. */
  constrainAll(differences: readonly Difference[]): boolean {
    return differences.every(({ left, right, bound }) => this.constrain(left, right, bound));
  }

  /** Lets any time pass, where the variables are clocks. */
  elapse(): void {
    for (let i = 1; i < this.size; i++) this.bounds[i * this.size] = UNBOUNDED;
  }

  /** Adds every point that differs from one of the set by a greater value of this variable. */
  releaseUpwards(variable: number): void {
    this.bounds.fill(UNBOUNDED, variable * this.size, (variable + 1) * this.size);
    this.bounds[variable * this.size + variable] = AT_MOST_ZERO;
  }

  /** Forgets everything about a variable. */
  release(variable: number): void {
    for (let i = 0; i < this.size; i++) this.bounds[i * this.size + variable] = UNBOUNDED;
    this.releaseUpwards(variable);
  }

  /** The image in which variable k is the old `sources[k]` plus `offsets[k]`. It drops, copies and resets variables. */
  select(sources: readonly number[], offsets?: readonly number[]): Dbm {
    const size = sources.length;
    const bounds = new Int32Array(size * size).fill(UNBOUNDED);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size && sources[i] !== FRESH; j++) {
        const old = sources[j] === FRESH ? UNBOUNDED : this.bounds[sources[i] * this.size + sources[j]];
        bounds[i * size + j] = offsets && old !== UNBOUNDED ? old + 2 * (offsets[i] - offsets[j]) : old;
      }
      bounds[i * size + i] = AT_MOST_ZERO;
    }
    return new Dbm(size, bounds);
  }

  includes({ bounds }: Dbm): boolean {
    for (let at = 0; at < bounds.length; at++) if (bounds[at] > this.bounds[at]) return false;
    return true;
  }

  /** The finite bounds. */
  differences(): Difference[] {
    const found: Difference[] = [];
    this.bounds.forEach((bound, at) => {
      const [left, right] = [Math.floor(at / this.size), at % this.size];
      if (left !== right && bound !== UNBOUNDED) found.push({ left, right, bound });
    });
    return found;
  }

  /** The union of two sets, if it is itself such a set. */
  union(other: Dbm): Dbm | undefined {
    const { size, bounds } = this;
    const others = other.bounds;
    const [own, theirs]: number[][] = [[], []];
    for (let i = 0, at = 0; i < size; i++) {
      for (let j = 0; j < size; j++, at++) {
        if (bounds[at] === others[at]) continue;
        const tighter = bounds[at] < others[at] ? bounds : others;
        const looser = tighter === bounds ? others : bounds;
        // Sets that do not even touch are by far the commonest case.
        if (sum(tighter[at], looser[j * size + i]) < BELOW_ZERO) return undefined;
        (tighter === bounds ? own : theirs).push(i, j);
      }
    }
    // No point of the hull may be beyond both a bound of this set and a bound of the other.
    const hullAt = (i: number, j: number): Bound => Math.max(bounds[i * size + j], others[i * size + j]);
    for (let a = 0; a < own.length; a += 2) {
      const beyond = negated(bounds[own[a] * size + own[a + 1]]);
      for (let b = 0; b < theirs.length; b += 2) {
        const reach = sum(sum(hullAt(theirs[b], own[a + 1]), beyond), hullAt(own[a], theirs[b + 1]));
        if (others[theirs[b] * size + theirs[b + 1]] < reach) return undefined;
      }
    }
    return new Dbm(
      size,
      bounds.map((bound, at) => Math.max(bound, others[at])),
    );
  }
}
