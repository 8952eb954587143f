// Sets of delays, as regions over the clock and the parameters.
import { Limits } from '../../solvers/limits.js';
import { Arithmetic, type Region } from '../../solvers/polyhedra/arithmetic.js';
import { LimitError } from '../../spec/diagnostics.js';
import { compare, TRUE, variablesOf, type Guard } from '../../spec/timed/guard.js';
import { Linear } from '../../spec/timed/linear.js';
import { CLOCK } from '../../spec/timed/ptia.js';
import { hasGaps, piecesOf, regionOf } from './pieces.js';

// No user's name starts with '#'.
const EARLIER = '#earlier';
/** Stands for the rounds of a loop, in one passage of an edge. */
const ROUNDS = '#rounds';
/** Stands for a total that a loop can reach, and that is as large as one likes. */
const FAR = '#far';

export interface Domain {
  readonly isDiscrete: boolean;
  readonly counts: readonly string[];
  /** Results are right only where this holds. */
  readonly assumption?: Guard;
}

export class Delays {
  readonly arithmetic: Arithmetic;
  readonly assumed: Region;
  readonly zero: Region;
  readonly isDiscrete: boolean;
  private readonly simplified = new WeakSet<Region>();
  private names = 0;

  constructor(
    { isDiscrete, counts, assumption = TRUE }: Domain,
    readonly limits = new Limits(),
  ) {
    const isInteger = (name: string): boolean =>
      isDiscrete || counts.includes(name) || name.startsWith(ROUNDS);
    this.isDiscrete = isDiscrete;
    this.arithmetic = new Arithmetic(isInteger, limits);
    this.assumed = this.arithmetic.of(assumption);
    this.zero = this.arithmetic.of(compare(CLOCK, '=', 0));
  }

  freshRounds(): Linear {
    return Linear.of(ROUNDS + this.names++);
  }

  freshFar(): Linear {
    return Linear.of(FAR + this.names++);
  }

  isEmpty(region: Region): boolean {
    return this.arithmetic.isEmpty(this.both(region, this.assumed));
  }

  includes(outer: Region, inner: Region): boolean {
    return outer === inner || this.arithmetic.includes(outer, this.both(inner, this.assumed));
  }

  union(...regions: readonly Region[]): Region {
    const some = regions.filter((region) => !this.arithmetic.isEmpty(region));
    if (some.length === 1 && this.simplified.has(some[0])) return some[0];
    const union = this.arithmetic.simplify(this.arithmetic.or(...some), this.assumed);
    this.simplified.add(union);
    return union;
  }

  /** Where one is everything, the other as it is, so that it need not be simplified again. */
  both(first: Region, second: Region): Region {
    const { arithmetic } = this;
    const isAll = (region: Region): boolean => region.some((piece) => piece.length === 0);
    return isAll(first) ? second : isAll(second) ? first : arithmetic.and(first, second);
  }

  /** One delay and then the other. Both may hold the same loop, whose two passages need not have the same rounds. */
  sum(first: Region, second: Region): Region {
    const apart = new Map(this.named(ROUNDS, second).map((name) => [name, this.freshRounds()]));
    return this.added(first, apart.size > 0 ? this.arithmetic.substitute(second, apart) : second);
  }

  /** The same, for delays that share no loop. */
  added(first: Region, second: Region): Region {
    const { arithmetic, zero } = this;
    if (first === zero || second === zero) return first === zero ? second : first;
    const before = arithmetic.substitute(first, new Map([[CLOCK, Linear.of(EARLIER)]]));
    const after = arithmetic.substitute(
      second,
      new Map([[CLOCK, Linear.of(CLOCK).minus(Linear.of(EARLIER))]]),
    );
    return this.union(arithmetic.exists([EARLIER], arithmetic.and(before, after)));
  }

  /** The delays that are no shorter (`>=`) or no longer (`<=`) than one of these. */
  beyond(region: Region, side: '<=' | '>='): Region {
    const { arithmetic } = this;
    const own = arithmetic.substitute(region, new Map([[CLOCK, Linear.of(EARLIER)]]));
    return arithmetic.exists([EARLIER], arithmetic.and(own, arithmetic.of(compare(CLOCK, side, EARLIER))));
  }

  /** With any number of rounds of its loops. */
  withoutRounds(region: Region): Region {
    const names = this.named(ROUNDS, region);
    return names.length > 0 ? this.union(this.arithmetic.exists(names, region)) : region;
  }

  /** As an automaton's file can state it: without unknown rounds, and without a remainder of the clock. */
  written(region: Region): Region {
    const plain = this.withoutRounds(region);
    if (piecesOf(this.arithmetic, plain).some(hasGaps))
      throw new LimitError('a guard would take every n-th delay, which an automaton cannot state');
    return plain;
  }

  /** The parameters for which there is such a delay. */
  possible(region: Region): Region {
    const some = this.withoutRounds(this.arithmetic.exists([CLOCK], region));
    return this.union(this.named(FAR, some).reduce((rest, far) => this.eventually(rest, far), some));
  }

  /** Nothing, if the arithmetic cannot do it. A limit on time or memory still ends the job. */
  attempt<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      this.limits.checkpoint(this.limits);
      return undefined;
    }
  }

  /** What holds for all large enough values of `far`. */
  private eventually(region: Region, far: string): Region {
    const lasting = piecesOf(this.arithmetic, region).flatMap(({ bounds, congruences }) =>
      bounds.some(({ value }) => value.coefficient(far).sign < 0) ||
      congruences.some((congruence) => variablesOf(congruence).includes(far))
        ? []
        : { bounds: bounds.filter(({ value }) => value.coefficient(far).sign === 0), congruences },
    );
    return regionOf(this.arithmetic, ...lasting);
  }

  private named(prefix: string, region: Region): string[] {
    return this.arithmetic.variables(region).filter((name) => name.startsWith(prefix));
  }
}
