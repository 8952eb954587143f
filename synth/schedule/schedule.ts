import type { Block, Event, Flow } from '../flow/flow.js';
import type { Computed } from '../flow/values.js';
import type { Resources } from './resources.js';

/**
 * Where chains are broken, so that units can be shared. An operation among `before` takes its operands from registers,
 * and does not share a step with a test that leads to it. One among `after` gives its result to a register.
 */
export type Cuts = Readonly<Record<'before' | 'after', ReadonlySet<Computed>>>;

export const NO_CUTS: Cuts = { before: new Set(), after: new Set() };

export interface BlockSchedule {
  /** The step of the decision that leads to it, or its region's first. */
  readonly first: number;
  /** The step of its jump or decision. */
  readonly last: number;
  /** Each after its operands. */
  readonly operations: readonly Computed[];
}

/**
 * Steps are numbered from 1, region after region. The blocks after a decision share step numbers, and
 * those after a branch start within the very step that tests its condition.
 */
export interface Schedule {
  readonly flow: Flow;
  readonly resources: Resources;
  readonly blocks: ReadonlyMap<Block, BlockSchedule>;
  /** The step of each event, and the first step of each operation. */
  readonly start: ReadonlyMap<Event | Computed, number>;
  readonly cuts: Cuts;
  /** The operations that were moved towards their readers. */
  readonly postponed?: ReadonlySet<Event | Computed>;
  /** The last step's number. */
  readonly steps: number;
  /** What `steps` would be if each block were as short as its lower bound. The schedule is optimal if they are equal. */
  readonly lowerBound: number;
}
