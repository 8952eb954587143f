import type { Limits } from '../../solvers/limits.js';
import { StateTable } from '../../solvers/state-table.js';
import { buildLts, LabelTable, type Lts, type Transitions } from '../../spec/lts/lts.js';
import type { PackedState, StateSpace } from '../../spec/lts/state-space.js';

/** The reachable part of a state space, numbered breadth first. `table` is left holding the states. */
export function generate(space: StateSpace, limits: Limits, table = new StateTable(space.width)): Lts {
  const labels = new LabelTable();
  const read = table.reader();
  let found: Transitions;
  const visit = (label: string, target: PackedState): void =>
    found.add(labels.number(label), table.add(target));
  const initial = table.add(space.initial());
  return buildLts(
    { initial, labels: labels.labels },
    () => table.size,
    (state, transitions) => {
      found = transitions;
      space.successors(read(state), visit);
      limits.reached(table.size, transitions.label.length);
    },
  );
}
