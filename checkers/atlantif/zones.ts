// Sets of timer values, as unions of difference-bound matrices.
import {
  AT_MOST_ZERO,
  atMost,
  below,
  Dbm,
  isStrict,
  limitOf,
  negated,
  sum,
  UNBOUNDED,
  type Bound,
} from '../../solvers/dbm.js';
import type { Limits } from '../../solvers/limits.js';

export type Federation = readonly Dbm[];

/** No timer is negative. */
export function anyTimers(size: number): Dbm {
  const zone = Dbm.everything(size);
  for (let clock = 1; clock < size; clock++) zone.constrain(0, clock, AT_MOST_ZERO);
  return zone;
}

/** Whether one bound parts them, as it does most zones that do not meet. It spares a copy, which costs far more. */
export function areApart({ size, bounds }: Dbm, { bounds: others }: Dbm): boolean {
  for (let left = 0, at = 0; left < size; left++)
    for (let right = 0; right < size; right++, at++)
      if (sum(bounds[at], others[right * size + left]) < AT_MOST_ZERO) return true;
  return false;
}

export function overlap(a: Dbm, b: Dbm): Dbm | undefined {
  if (areApart(a, b)) return undefined;
  const { size, bounds } = b;
  let zone = a;
  for (let left = 0, at = 0; left < size; left++)
    for (let right = 0; right < size; right++, at++) {
      if (bounds[at] >= zone.bounds[at]) continue;
      if (!zone.admits(left, right, bounds[at])) return undefined;
      if (zone === a) zone = a.clone();
      zone.constrain(left, right, bounds[at]);
    }
  return zone;
}

/** The least zone around a set that is not empty. */
export function hullOf(set: Federation): Dbm {
  return set.reduce(
    (hull, { size, bounds }) =>
      new Dbm(
        size,
        bounds.map((bound, at) => Math.max(bound, hull.bounds[at])),
      ),
  );
}

function future(zone: Dbm): Dbm {
  const later = zone.clone();
  later.elapse();
  return later;
}

export function past(zone: Dbm): Dbm {
  const earlier = zone.clone();
  for (let clock = 1; clock < zone.size; clock++) {
    let bound = AT_MOST_ZERO;
    for (let other = 1; other < zone.size; other++) bound = Math.min(bound, zone.at(other, clock));
    earlier.bounds[clock] = bound;
  }
  return earlier;
}

/**
 * Matrices are never changed once they are shared. In discrete time no bound is strict, and then every operation
 * here is exact on the whole points.
 */
export class Zones {
  constructor(
    readonly isDiscrete: boolean,
    private readonly limits: Limits,
  ) {}

  bound(limit: number, isOpen: boolean): Bound {
    return !isOpen ? atMost(limit) : this.isDiscrete ? atMost(limit - 1) : below(limit);
  }

  both(left: Federation, right: Federation): Dbm[] {
    this.limits.work(left.length * right.length);
    return left.flatMap((a) => right.flatMap((b) => overlap(a, b) ?? []));
  }

  meet(left: Federation, right: Federation): boolean {
    this.limits.work(left.length);
    for (const a of left) for (const b of right) if (overlap(a, b)) return true;
    return false;
  }

  minus(left: Federation, right: Federation): Federation {
    let rest: Federation = left.filter((zone) => !right.some((cut) => cut.includes(zone)));
    for (const cut of right) {
      if (rest.length === 0) break;
      this.limits.work(rest.length);
      rest = rest.flatMap((zone) => this.without(zone, cut));
    }
    return rest;
  }

  /** The same set in fewer zones. */
  tidy(set: Federation): Dbm[] {
    let kept: Dbm[] = [];
    for (let zone of set) {
      this.limits.work(kept.length);
      if (kept.some((other) => other.includes(zone))) continue;
      for (let at = 0; at < kept.length; at++) {
        const union = zone.union(kept[at]);
        if (!union) continue;
        [zone, kept, at] = [union, kept.toSpliced(at, 1), -1];
      }
      kept.push(zone);
    }
    return kept;
  }

  /** Where time leads from a zone. It passes up to a point of `stops`, and not beyond. */
  afterDelay(zone: Dbm, stops: Federation): Federation {
    if (stops.length === 0) return [future(zone)];
    // All the points of a piece have the same stops ahead of them.
    let pieces = this.minus([zone], stops).map((piece) => ({ piece, beyond: [] as Dbm[] }));
    for (const stop of stops) {
      const [before, after] = [past(stop), this.strictFuture(stop)];
      pieces = pieces.flatMap(({ piece, beyond }) => [
        ...this.both([piece], [before]).map((part) => ({ piece: part, beyond: [...beyond, after] })),
        ...this.without(piece, before).map((part) => ({ piece: part, beyond })),
      ]);
    }
    return this.tidy([zone, ...pieces.flatMap(({ piece, beyond }) => this.minus([future(piece)], beyond))]);
  }

  /** From where time leads into a set, in the same sense. */
  beforeDelay(set: Federation, stops: Federation): Federation {
    const reaching = (goal: Dbm): Federation => {
      const earlier = past(goal);
      let found: Federation = [earlier];
      for (const stop of stops) {
        if (!overlap(earlier, stop)) continue;
        const before = past(stop);
        const inTime = this.minus(this.both([goal], [before]), [this.strictFuture(stop)]);
        found = this.tidy(this.both(found, [goal, ...this.without(earlier, before), ...inTime.map(past)]));
      }
      return found;
    };
    return this.tidy(set.flatMap(reaching));
  }

  /**
   * Forgets what no test can tell, given the largest constant that each clock can still meet. It is Extra⁺ of
   * Behrmann, Bouyer, Larsen and Pelánek, "Lower and Upper Bounds in Zone Based Abstractions of Timed Automata",
   * with one bound for each clock: the coarser forms keep reachability, but not deadlocks.
   */
  widened(zone: Dbm, ceilings: readonly number[]): Dbm {
    const { size } = zone;
    const isBeyond = ceilings.map(
      (ceiling, clock) =>
        clock > 0 && -limitOf(zone.at(0, clock)) + Number(isStrict(zone.at(0, clock))) > ceiling,
    );
    const wide = anyTimers(size);
    for (let left = 0; left < size; left++)
      for (let right = 0; right < size; right++) {
        const bound = zone.at(left, right);
        if (left === 0 && isBeyond[right]) {
          if (ceilings[right] >= 0) wide.constrain(0, right, this.bound(-ceilings[right], true));
        } else if (!isBeyond[left] && !isBeyond[right] && limitOf(bound) <= ceilings[left])
          wide.constrain(left, right, bound);
      }
    return wide;
  }

  /** The points that come a positive time after one of the zone. */
  private strictFuture(zone: Dbm): Dbm {
    const later = future(zone);
    for (let clock = 1; clock < zone.size; clock++)
      later.constrain(0, clock, this.bound(limitOf(zone.at(0, clock)), true));
    return later;
  }

  /** In zones that do not overlap. */
  private without(zone: Dbm, cut: Dbm): Dbm[] {
    if (cut.includes(zone)) return [];
    if (!overlap(zone, cut)) return [zone];
    const pieces: Dbm[] = [];
    const rest = zone.clone();
    for (let left = 0; left < zone.size; left++)
      for (let right = 0; right < zone.size; right++) {
        const bound = cut.at(left, right);
        if (bound === UNBOUNDED || bound >= rest.at(left, right)) continue;
        const piece = rest.clone();
        if (piece.constrain(right, left, this.isDiscrete ? atMost(-limitOf(bound) - 1) : negated(bound)))
          pieces.push(piece);
        rest.constrain(left, right, bound);
      }
    return pieces;
  }
}
