// Paths through a state space: finding their labels, and checking them.
import { sameState, type PackedState, type Path, type StateSpace } from '../../spec/lts/state-space.js';

/** The label of a transition between two states that `accepts` takes, if there is one. */
export function labelBetween(
  space: StateSpace,
  from: PackedState,
  to: PackedState,
  accepts: (label: string) => boolean = () => true,
): string | undefined {
  let found: string | undefined;
  space.successors(from, (label, target) => {
    if (found === undefined && sameState(target, to) && accepts(label)) found = label;
  });
  return found;
}

/** Labels a list of states that starts with the initial one. */
export function pathThrough(space: StateSpace, [start, ...states]: readonly PackedState[]): Path {
  return { states, labels: states.map((state, i) => labelBetween(space, states[i - 1] ?? start, state)!) };
}

/** Whether each step is a transition of the space, and a lasso closes. */
export function replays(space: StateSpace, { labels, states, loop }: Path): boolean {
  const before = (step: number): PackedState => states[step - 1] ?? space.initial();
  if (loop !== undefined && !(loop < labels.length && sameState(before(loop), before(labels.length))))
    return false;
  return labels.every(
    (wanted, i) => labelBetween(space, before(i), states[i], (label) => label === wanted) !== undefined,
  );
}
