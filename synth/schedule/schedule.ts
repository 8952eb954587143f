import type { Block, Event, Flow } from '../flow/flow.js';
import type { Computed } from '../flow/values.js';
import type { Resources } from './resources.js';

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
  /** The operations that are chained to nothing, so that their units can be shared. */
  readonly apart?: ReadonlySet<Computed>;
  /** The last step's number. */
  readonly steps: number;
  /** What `steps` would be if each block were as short as its lower bound. The schedule is optimal if they are equal. */
  readonly lowerBound: number;
}
