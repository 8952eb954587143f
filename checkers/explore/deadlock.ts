import type { Limits } from '../../solvers/limits.js';
import { recentSieve } from '../../solvers/recent-states.js';
import { StateTable } from '../../solvers/state-table.js';
import { IntList } from '../../spec/int-list.js';
import type { Path, StateSpace } from '../../spec/lts/state-space.js';
import { labelBetween, pathThrough } from './paths.js';

/** Transitions whose targets are looked up together. */
const BATCH = 2048;

/** A shortest path to a state that has no transition and has not terminated. Only the states are stored. */
export function findDeadlock(space: StateSpace, limits: Limits): Path | undefined {
  const table = new StateTable(space.width);
  const sieve = recentSieve(table, space.width, space.initial());
  const read = table.reader();
  let [transitions, flushed] = [0, 0];
  // The first state at each distance from the initial one.
  const levels = new IntList();
  levels.push(table.add(space.initial()));
  while (levels.last < table.size) {
    const [start, end] = [levels.last, table.size];
    for (let state = start; state < end; state++) {
      const before = transitions;
      space.successors(read(state), sieve.offer);
      transitions = sieve.offered();
      const isDeadlock = transitions === before && !space.terminated?.(table.get(state));
      if (transitions - flushed < BATCH && state + 1 < end && !isDeadlock) continue;
      sieve.flush();
      table.addQueued();
      limits.reached(table.size, (flushed = transitions));
      if (isDeadlock) return pathTo(state, levels.view(), table, space, limits);
    }
    levels.push(end);
  }
  return undefined;
}

/** Looks for a predecessor in each earlier level, which saves storing one for every state. */
function pathTo(
  last: number,
  levels: Int32Array,
  table: StateTable,
  space: StateSpace,
  limits: Limits,
): Path {
  const states = [table.get(last)];
  for (const start of levels.slice(0, -1).reverse()) {
    let state = start;
    for (; labelBetween(space, table.get(state), states.at(-1)!) === undefined; state++) limits.work(8);
    states.push(table.get(state));
  }
  return pathThrough(space, states.reverse());
}
