import type { Limits } from '../../solvers/limits.js';
import { StateTable } from '../../solvers/state-table.js';
import { IntList } from '../../spec/int-list.js';
import { buildLts, LabelTable, type Lts } from '../../spec/lts/lts.js';
import type { PackedState, StateSpace } from '../../spec/lts/state-space.js';

/** The reachable part of a state space, numbered breadth first. `table` is left holding the states. */
export function generate(space: StateSpace, limits: Limits, table = new StateTable(space.width)): Lts {
  const labels = new LabelTable();
  const read = table.reader();
  const found = new IntList();
  const visit = (label: string, target: PackedState): void => {
    found.push(labels.number(label));
    table.queue(target);
  };
  const initial = table.add(space.initial());
  return buildLts(
    { initial, labels: labels.labels },
    () => table.size,
    (state, transitions) => {
      found.length = 0;
      space.successors(read(state), visit);
      const targets = table.addQueued().items;
      for (let i = 0; i < found.length; i++) transitions.add(found.items[i], targets[i]);
      limits.reached(table.size, transitions.label.length);
    },
  );
}
