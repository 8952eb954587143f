import { netSpace } from '../../simulators/petri/state-space.js';
import { Limits } from '../../solvers/limits.js';
import { LimitError } from '../../spec/diagnostics.js';
import type { VerdictName } from '../../spec/lts/verdict.js';
import type { TdmaSystem } from '../../spec/tdma/system.js';
import { toNet } from '../../spec/tdma/to-net.js';
import { findDeadlock } from '../explore/deadlock.js';

export interface NetVerdict {
  readonly verdict: VerdictName;
  readonly classes: number;
}

/**
 * Decides systems the way Murai and others do, by a search for a deadlock in the state classes of their nets.
 * It shares no semantics with the zone search, and is far slower, so it serves as a second opinion.
 */
export function decideByNet(
  systems: readonly TdmaSystem[],
  maxClasses: number,
  checkpoint?: () => void,
): NetVerdict {
  let classes = 0;
  for (const system of systems) {
    const limits = new Limits(maxClasses - classes, checkpoint);
    try {
      if (findDeadlock(netSpace(toNet(system, 'system')), limits))
        return { verdict: 'fails', classes: classes + limits.states };
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      return { verdict: 'unknown', classes: classes + limits.states };
    }
    classes += limits.states;
  }
  return { verdict: 'holds', classes };
}
