import type { Limits } from '../../solvers/limits.js';
import { StateTable } from '../../solvers/state-table.js';
import { IntList } from '../../spec/int-list.js';
import type { PackedState, Path, StateSpace } from '../../spec/lts/state-space.js';
import { pathThrough } from './paths.js';

/** A shortest path to a state that has no transition and has not terminated. Only the states are stored. */
export function findDeadlock(space: StateSpace, limits: Limits): Path | undefined {
  const table = new StateTable(space.width);
  const read = table.reader();
  const parents = new IntList();
  parents.push(table.add(space.initial()));
  let [current, transitions] = [0, 0];
  const visit = (_label: string, target: PackedState): void => {
    transitions++;
    if (table.add(target) === parents.length) parents.push(current);
  };
  for (; current < table.size; current++) {
    const before = transitions;
    space.successors(read(current), visit);
    limits.reached(table.size, transitions);
    if (transitions > before || space.terminated?.(table.get(current))) continue;
    const states = [table.get(current)];
    while (current > 0) states.push(table.get((current = parents.items[current])));
    return pathThrough(space, states.reverse());
  }
  return undefined;
}
