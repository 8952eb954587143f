// Deadlock and livelock, on sets of states.
import { FALSE, TRUE, type Edge } from '../../solvers/bdd/bdd.js';
import { pick, type Assignment } from '../../solvers/bdd/inspect.js';
import { endless, search, singleton } from './paths.js';
import type { SymbolicSystem } from './system.js';

export interface Progress {
  /** A counterexample, if there is one. */
  readonly path?: ReturnType<SymbolicSystem['pathOf']>;
  readonly isShortest?: boolean;
  /** The states that were looked at: all the reachable ones, unless a counterexample came first. */
  readonly visited: Edge;
}

/** The states at one distance can need far more nodes than all states together. Past this work, any path will do. */
const LAYER_BUDGET = 4_000_000;

export function findDeadlock(system: SymbolicSystem, budget = LAYER_BUDGET): Progress {
  const { steps, initial } = system;
  if (!system.routeTo) {
    const { path, reached } = search(system, initial, system.stuck(TRUE));
    return { path: path && system.pathOf(path), isShortest: true, visited: reached };
  }
  const visited = steps.closure(initial);
  const stuck = system.stuck(visited);
  if (stuck === FALSE) return { visited };
  const { states, isShortest } = pathTo(system, stuck, budget);
  return { path: system.pathOf(states), isShortest, visited };
}

/** A cycle of internal steps, and a path to it. */
export function findLivelock(system: SymbolicSystem, budget = LAYER_BUDGET): Progress {
  const { bdd, steps, internal, initial } = system;
  const visited = steps.closure(initial);
  const diverging = endless(bdd, internal, visited);
  if (diverging === FALSE) return { visited };
  // A state that is on no cycle has one beyond it, and the furthest states have less beyond them.
  for (let state = pathTo(system, diverging, budget).states.at(-1)!; ;) {
    const here = singleton(system, state);
    const after = bdd.and(internal.image(here), diverging);
    const { path: cycle, furthest } = search({ ...system, steps: internal }, after, here, diverging);
    if (cycle) {
      const stem = pathTo(system, here, budget).states;
      return { path: system.pathOf([...stem, ...cycle], stem.length - 1), visited };
    }
    state = pick(bdd, furthest);
  }
}

/** Every state of the goal is reachable. */
function pathTo(
  system: SymbolicSystem,
  goal: Edge,
  budget: number,
): { states: Assignment[]; isShortest: boolean } {
  const { bdd, initial, routeTo } = system;
  const { path } = search(system, initial, goal, TRUE, routeTo ? budget : Infinity);
  return { states: path ?? routeTo!(pick(bdd, goal)), isShortest: path !== undefined };
}
