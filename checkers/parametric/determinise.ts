// The subset construction, for an automaton of finite runs without hidden edges.
import type { Region } from '../../solvers/polyhedra/arithmetic.js';
import { edgesFrom } from '../../spec/timed/ptia.js';
import type { Delays } from './delays.js';
import type { Reduced, RegionEdge } from './hide.js';
import { Numbering } from './numbering.js';

/** Deterministic and complete: for each action and delay there is exactly one edge. */
export interface Deterministic extends Reduced {
  /** The state of the runs that the automaton cannot follow, if there are any. */
  readonly sink?: number;
}

export function determinise(automaton: Reduced, alphabet: readonly string[], delays: Delays): Deterministic {
  const leaving = edgesFrom(automaton);
  const subsets = new Numbering<readonly number[]>(delays.limits);
  const edges: RegionEdge[] = [];
  subsets.of([0]);
  for (const [from, subset] of subsets.items.entries())
    for (const action of alphabet) {
      const offered = subset.flatMap((state) => leaving[state].filter((edge) => edge.action === action));
      for (const { guard, targets } of cells(offered, delays))
        edges.push({ from, to: subsets.of(targets), action, guard });
    }
  const sink = subsets.items.findIndex((subset) => subset.length === 0);
  return {
    states: subsets.names((subset) => subset.map((state) => automaton.states[state]).join('_') || 'sink'),
    edges,
    ending: subsets.items.map((subset) => delays.union(...subset.map((state) => automaton.ending[state]))),
    recurring: subsets.items.map(() => false),
    sink: sink < 0 ? undefined : sink,
  };
}

export function complement(automaton: Deterministic, { arithmetic }: Delays): Deterministic {
  return { ...automaton, ending: automaton.ending.map((ending) => arithmetic.not(ending)) };
}

/** Splits all delays by the states that they lead to. The edges are those of a whole subset, not of one state. */
function cells(edges: readonly RegionEdge[], delays: Delays): { guard: Region; targets: number[] }[] {
  const { arithmetic } = delays;
  let found = [{ guard: arithmetic.all, targets: [] as number[] }];
  for (const target of [...new Set(edges.map(({ to }) => to))].sort((a, b) => a - b)) {
    const leading = arithmetic.or(...edges.filter(({ to }) => to === target).map(({ guard }) => guard));
    found = found
      .flatMap(({ guard, targets }) => [
        { guard: delays.union(arithmetic.and(guard, leading)), targets: [...targets, target] },
        { guard: delays.union(arithmetic.minus(guard, leading)), targets },
      ])
      .filter(({ guard }) => !delays.isEmpty(guard));
  }
  return found;
}
