import type { Limits } from '../../solvers/limits.js';
import { PairTable, StateTable } from '../../solvers/state-table.js';
import { IntList } from '../../spec/int-list.js';
import { TAU, type Lts } from '../../spec/lts/lts.js';
import { InternalClosure } from './quotient.js';

/**
 * A shortest sequence of visible labels that state `s` can perform and state `t` cannot. The second side is made
 * deterministic as far as the first leads it.
 */
export function missingTrace(lts: Lts, s: number, t: number, limits: Limits): string[] | undefined {
  const { first, label, target } = lts;
  const closure = new InternalClosure(lts);
  const sets = new StateTable();
  const setOf = (states: Iterable<number>): number => {
    const closed = closure.of(states).sort();
    limits.work(closed.length);
    return sets.add(Uint32Array.from(closed));
  };
  // By a set and a label, which are numbered together: 1 more than the set that they lead to.
  const [moves, outcomes, opened] = [new PairTable(), new IntList(), new IntList()];
  const after = (set: number, action: number): number => {
    if (!opened.get(set))
      for (const [other, targets] of closure.visibleSteps(sets.get(set)))
        outcomes.set(moves.number(set, other), setOf(targets) + 1);
    opened.set(set, 1);
    return outcomes.get(moves.number(set, action)) - 1;
  };

  const [pairs, parents, arrivals] = [new PairTable(), new IntList(), new IntList()];
  // A pair's internal successors are added with it, so the order of the pairs is that of their traces' lengths.
  const reach = (state: number, set: number, parent: number, action: number): void => {
    const add = (other: number): void => {
      if (pairs.number(other, set) < parents.length) return;
      parents.push(parent);
      arrivals.push(action);
    };
    let at = pairs.size;
    for (add(state); at < pairs.size; at++) {
      const from = pairs.word(at, 0);
      for (let edge = first[from]; edge < first[from + 1]; edge++) if (label[edge] === TAU) add(target[edge]);
    }
  };
  reach(s, setOf([t]), -1, -1);
  for (let [pair, steps] = [0, 0]; pair < pairs.size; pair++) {
    const state = pairs.word(pair, 0);
    for (let edge = first[state]; edge < first[state + 1]; edge++) {
      if (label[edge] === TAU) continue;
      const set = after(pairs.word(pair, 1), label[edge]);
      if (set >= 0) {
        reach(target[edge], set, pair, label[edge]);
        continue;
      }
      const trace = [label[edge]];
      for (let back = pair; parents.items[back] >= 0; back = parents.items[back])
        trace.push(arrivals.items[back]);
      return trace.reverse().map((action) => lts.labels[action]);
    }
    limits.reached(pairs.size, (steps += first[state + 1] - first[state]));
  }
  return undefined;
}
