// Acceleration: the total delay of a hidden loop, without walking through its rounds.
import type { Region } from '../../solvers/polyhedra/arithmetic.js';
import { LimitError } from '../../spec/diagnostics.js';
import { compare } from '../../spec/timed/guard.js';
import { Linear } from '../../spec/timed/linear.js';
import { CLOCK, type Repeat } from '../../spec/timed/ptia.js';
import { Rational } from '../../spec/timed/rational.js';
import type { Delays } from './delays.js';
import { hasGaps, piecesOf, regionOf, type Bound, type Piece } from './pieces.js';

/**
 * The totals of a loop have gaps, which in general no linear formula describes. `over` fills the gaps, and `under`
 * keeps the shortest and the longest totals. `exact` gives each loop an unknown for its rounds, which the arithmetic
 * may then be unable to eliminate.
 */
export type Precision = 'over' | 'under' | 'exact';

/** Loops with at most so many rounds are unrolled when they must be exact. */
const MAX_UNROLLED = 16;

export class Accelerator {
  /** Whether some loop's totals were estimated. */
  hasEstimated = false;

  constructor(
    private readonly delays: Delays,
    readonly precision: Precision,
  ) {}

  /** Any number of rounds. */
  star(body: Region): Region {
    const { delays } = this;
    const { arithmetic, zero } = delays;
    const positive = arithmetic.and(body, arithmetic.of(compare(CLOCK, '>', 0)));
    if (delays.isEmpty(positive)) return zero;
    if (this.precision === 'exact') return this.mixed(this.convexParts(delays.withoutRounds(positive)));
    this.hasEstimated = true;
    if (this.precision === 'over') return delays.union(zero, delays.beyond(positive, '>='));
    const far = arithmetic.of(compare(CLOCK, '=', delays.freshFar()));
    return delays.union(zero, positive, arithmetic.and(arithmetic.exists([CLOCK], positive), far));
  }

  repeated(body: Region, repeat: Repeat): Region {
    const { delays } = this;
    const { arithmetic, zero } = delays;
    const { rounds, isExact } = repeat;
    const parts = this.convexParts(body);
    const extremes = delays.attempt(() =>
      delays.union(
        arithmetic.and(zero, arithmetic.of(compare(rounds, '=', 0))),
        ...parts.map((part) => this.scaled(part, rounds)),
      ),
    );
    if (extremes && isExact && parts.length <= 1) return extremes;
    if (!extremes || this.precision === 'exact')
      return this.unrolled(body, repeat) ?? this.mixed(parts, repeat);
    this.hasEstimated = true;
    const once = arithmetic.and(body, arithmetic.of(compare(rounds, '>=', 1)));
    if (this.precision === 'under') return isExact ? extremes : delays.union(zero, once, extremes);
    const filled = arithmetic.and(
      delays.beyond(isExact ? extremes : body, '>='),
      delays.beyond(extremes, '<='),
    );
    return isExact ? delays.union(filled) : delays.union(zero, filled);
  }

  private convexParts(body: Region): Piece[] {
    return piecesOf(this.delays.arithmetic, this.delays.union(body));
  }

  /** Each round may take another part of the guard, so each part has rounds of its own. */
  private mixed(parts: readonly Piece[], repeat?: Repeat): Region {
    const { delays } = this;
    const { arithmetic, zero } = delays;
    const shares = parts.map(() => delays.freshRounds());
    const total = parts.reduce((sum, part, at) => {
      const none = arithmetic.and(zero, arithmetic.of(compare(shares[at], '=', 0)));
      return delays.added(sum, arithmetic.or(none, this.scaled(part, shares[at])));
    }, zero);
    if (!repeat) return total;
    return arithmetic.and(
      total,
      arithmetic.of(compare(Linear.sum(shares), repeat.isExact ? '=' : '<=', repeat.rounds)),
    );
  }

  /** Rounds that are each within a convex guard: `l <= t <= u` becomes `k*l <= t <= k*u`, if `l <= u`. */
  private scaled(part: Piece, rounds: Linear): Region {
    const { arithmetic, isDiscrete } = this.delays;
    if (hasGaps(part))
      throw new LimitError('the rounds of a loop take every n-th delay, so their totals are not an interval');
    const bounds = part.bounds
      .filter(({ value }) => value.terms.has(CLOCK))
      .map((bound) => {
        const { value, isStrict } = isDiscrete ? tightened(bound) : bound;
        const clock = Linear.of(CLOCK).scaled(value.coefficient(CLOCK));
        return { value: clock.plus(value.minus(clock).times(rounds)), isStrict };
      });
    // An upper bound is right for no rounds too. To set that case apart would double the pieces with each count.
    const hasEnd = bounds.some(({ value }) => value.coefficient(CLOCK).sign < 0);
    return arithmetic.and(
      hasEnd ? arithmetic.all : arithmetic.of(compare(rounds, '>=', 1)),
      arithmetic.exists([CLOCK], regionOf(arithmetic, part)),
      regionOf(arithmetic, { bounds, congruences: [] }),
    );
  }

  /** Nothing, unless the rounds are known to be few. */
  private unrolled(body: Region, { rounds, isExact }: Repeat): Region | undefined {
    const { delays } = this;
    const { arithmetic } = delays;
    if (!delays.isEmpty(arithmetic.of(compare(rounds, '>', MAX_UNROLLED)))) return undefined;
    const totals: Region[] = [];
    let total = delays.zero;
    for (let done = 0; !delays.isEmpty(arithmetic.of(compare(rounds, '>=', done))); done++) {
      if (done > 0) total = delays.sum(total, body);
      totals.push(arithmetic.and(total, arithmetic.of(compare(rounds, isExact ? '=' : '>=', done))));
    }
    return delays.union(...totals);
  }
}

/** In whole time, only a bound that a delay can meet may be multiplied: twice `t < 3` is `t <= 4`, not `t < 6`. */
function tightened({ value, isStrict }: Bound): Bound {
  const slope = value.coefficient(CLOCK);
  const unit = value.scaled(Rational.of(slope.sign).over(slope));
  if ([...unit.terms.values()].some((coefficient) => !coefficient.isInteger))
    throw new LimitError("a loop's bound is a fraction of a parameter, which whole time rounds off");
  const constant = isStrict ? unit.constant.ceiling() - 1n : unit.constant.floor();
  return { value: Linear.from(unit.terms, Rational.of(constant)), isStrict: false };
}
