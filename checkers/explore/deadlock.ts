import type { Limits } from '../../solvers/limits.js';
import { StateTable } from '../../solvers/state-table.js';
import { IntList } from '../../spec/int-list.js';
import type { PackedState, Path, StateSpace } from '../../spec/lts/state-space.js';
import { pathThrough } from './paths.js';

/** Transitions whose targets are looked up together. */
const BATCH = 128;

/** A shortest path to a state that has no transition and has not terminated. Only the states are stored. */
export function findDeadlock(space: StateSpace, limits: Limits): Path | undefined {
  const table = new StateTable(space.width);
  const read = table.reader();
  const parents = new IntList();
  parents.push(table.add(space.initial()));
  const sources = new IntList();
  let [current, transitions] = [0, 0];
  const visit = (_label: string, target: PackedState): void => {
    table.queue(target);
    sources.push(current);
  };
  for (; current < table.size; current++) {
    const before = sources.length;
    space.successors(read(current), visit);
    const isDeadlock = sources.length === before && !space.terminated?.(table.get(current));
    if (sources.length < BATCH && current + 1 < table.size && !isDeadlock) continue;

    const numbers = table.addQueued().items;
    for (let i = 0; i < sources.length; i++)
      if (numbers[i] === parents.length) parents.push(sources.items[i]);
    limits.reached(table.size, (transitions += sources.length));
    sources.length = 0;
    if (!isDeadlock) continue;
    const states = [table.get(current)];
    while (current > 0) states.push(table.get((current = parents.items[current])));
    return pathThrough(space, states.reverse());
  }
  return undefined;
}
