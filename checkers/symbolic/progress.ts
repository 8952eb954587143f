// Deadlock and livelock, on sets of states.
import { FALSE, TRUE, type Edge } from '../../solvers/bdd/bdd.js';
import { pick } from '../../solvers/bdd/inspect.js';
import type { Path } from '../../spec/lts/state-space.js';
import { endless, search, singleton } from './paths.js';
import type { SymbolicSystem } from './system.js';

export interface Progress {
  /** A counterexample, if there is one. */
  readonly path?: Path;
  readonly isShortest?: boolean;
  /** The states that were looked at: all the reachable ones, unless a counterexample came first. */
  readonly visited: Edge;
}

export function findDeadlock(system: SymbolicSystem): Progress {
  const { steps, initial, saturates } = system;
  const reachable = saturates ? steps.closure(initial) : undefined;
  const stuck = system.stuck(reachable ?? TRUE);
  if (reachable !== undefined && stuck === FALSE) return { visited: reachable };
  const { path, reached } = search(system, initial, stuck);
  return { path: path && system.pathOf(path), isShortest: true, visited: reachable ?? reached };
}

/** A cycle of internal steps, and a shortest path to it. */
export function findLivelock(system: SymbolicSystem): Progress {
  const { bdd, steps, internal, initial } = system;
  const visited = steps.closure(initial);
  const diverging = endless(bdd, internal, visited);
  if (diverging === FALSE) return { visited };
  // A state that is on no cycle has one beyond it, and the furthest states have less beyond them.
  for (let state = search(system, initial, diverging).path!.at(-1)!; ;) {
    const here = singleton(system, state);
    const after = bdd.and(internal.image(here), diverging);
    const { path: cycle, furthest } = search({ ...system, steps: internal }, after, here, diverging);
    if (cycle) {
      const stem = search(system, initial, here).path!;
      return { path: system.pathOf([...stem, ...cycle], stem.length - 1), visited };
    }
    state = pick(bdd, furthest);
  }
}
