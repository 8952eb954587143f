// Gives counts to the hidden loops that have none.
import type { Region } from '../../solvers/polyhedra/arithmetic.js';
import { Linear } from '../../spec/timed/linear.js';
import { edgesFrom, TAU, type Ptia, type PtiaEdge } from '../../spec/timed/ptia.js';
import type { Delays } from './delays.js';
import { componentsOf, reachableFrom } from './graph.js';

export interface Retry {
  /** It leads back to the loop's first state, and so ends a round. */
  readonly edge: PtiaEdge;
  /** The delays of one round. */
  readonly round: Region;
}

/** Nothing, if some loop has several ways in, or holds another: its rounds could be counted in several ways. */
export function retriesIn(automaton: Ptia, visible: readonly string[], delays: Delays): Retry[] | undefined {
  const { arithmetic } = delays;
  const reached = reachableFrom([automaton.initial], automaton);
  const edges = automaton.edges.filter(({ from }) => reached.has(from));
  const hidden = edges.filter(({ action, repeat }) => !repeat && !visible.includes(action));
  const { component, cyclic } = componentsOf({ ...automaton, edges: hidden });
  const inner = new Set(hidden.filter(({ from, to }) => component[from] === component[to]));
  if (edges.some(({ from, repeat }) => repeat && cyclic[component[from]])) return undefined;
  const entered = [automaton.initial, ...edges.flatMap((edge) => (inner.has(edge) ? [] : edge.to))];
  const heads = new Set(entered.filter((state) => cyclic[component[state]]));
  const forward = { ...automaton, edges: [...inner].filter(({ to }) => !heads.has(to)) };
  const order = componentsOf(forward);
  if (new Set([...heads].map((head) => component[head])).size < heads.size || order.cyclic.includes(1))
    return undefined;
  const since = automaton.states.map((_, state) => (heads.has(state) ? delays.zero : arithmetic.none));
  const after = ({ from, guard }: PtiaEdge): Region => delays.sum(since[from], arithmetic.of(guard));
  const leaving = edgesFrom(forward);
  for (const state of [...reached].sort((a, b) => order.component[b] - order.component[a]))
    for (const edge of leaving[state]) since[edge.to] = delays.union(since[edge.to], after(edge));
  return [...inner].filter(({ to }) => heads.has(to)).map((edge) => ({ edge, round: after(edge) }));
}

/** Each retry is taken at most as often as its count says, on each passage of its loop. */
export function withCounts(
  automaton: Ptia,
  retries: readonly Retry[],
  counts: readonly string[],
  { arithmetic }: Delays,
): Ptia {
  const edges = automaton.edges.map((edge): PtiaEdge => {
    const at = retries.findIndex((retry) => retry.edge === edge);
    if (at < 0) return edge;
    const repeat = { rounds: Linear.of(counts[at]), isExact: false };
    return { from: edge.to, to: edge.to, action: TAU, guard: arithmetic.toGuard(retries[at].round), repeat };
  });
  return { ...automaton, edges, counts: [...automaton.counts, ...counts] };
}
