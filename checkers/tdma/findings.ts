import { isStrict, limitOf, UNBOUNDED, type Bound, type Dbm } from '../../solvers/dbm.js';
import type { Moment, Step } from './configuration.js';
import type { ZoneNode } from './zone-graph.js';

/** A step that shows something. If that is an age, it is `age.bound` on the step's time less the date `sent`. */
export interface Finding {
  readonly node: ZoneNode;
  readonly step: Step;
  readonly age?: { readonly sent: number; readonly bound: Bound };
}

export interface FlowFindings {
  /** The arrival with the greatest latency. */
  slowest?: Finding;
  overrun?: Finding;
  /** A packet that can never move again. */
  stuck?: Finding;
  /** A packet that is still on its way at the horizon. */
  lost?: Finding;
}

export function ageAt(zone: Dbm, at: Moment, { variable: sent }: Moment): NonNullable<Finding['age']> {
  const bound = zone.at(at.variable, sent);
  return { sent, bound: bound === UNBOUNDED ? bound : bound + 2 * at.offset };
}

export function supremum({ age }: Finding): { ticks: number; isAttained: boolean } {
  return { ticks: limitOf(age!.bound), isAttained: !isStrict(age!.bound) };
}
