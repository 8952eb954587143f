// Which components to compose next, as in Crouzen and Lang, "Smart Reduction".
import { TAU, type Lts } from '../../spec/lts/lts.js';
import { INTERNAL } from '../../spec/lts/state-space.js';
import type { Aggregation } from './aggregation.js';

const countsByGraph = new WeakMap<Lts, Float64Array>();

/** By label: its transitions in the mean state. */
function sharesOf(graph: Lts): Float64Array {
  let shares = countsByGraph.get(graph);
  if (!shares) {
    const counts = new Float64Array(graph.labels.length);
    for (const label of graph.label) counts[label]++;
    countsByGraph.set(graph, (shares = counts.map((count) => count / graph.states)));
  }
  return shares;
}

/** The two of `among` whose product would have the most hidden transitions and the fewest that merely interleave. */
export function bestPair({ graphs, touching }: Aggregation, among: readonly number[]): number[] {
  const statesOf = (component: number): number => graphs.get(component)!.states;
  const allowed = new Set(among);
  const pairs = new Map<string, number[]>();
  for (const vector of new Set(among.flatMap((component) => [...touching[component]]))) {
    const own = vector.parts.map(({ component }) => component).filter((component) => allowed.has(component));
    own.slice(1).forEach((component, i) => pairs.set(`${own[i]} ${component}`, [own[i], component]));
  }
  const merit = (pair: readonly number[]): number => {
    const alone = pair.reduce((sum, component) => sum + sharesOf(graphs.get(component)!)[TAU], 0);
    let [hidden, total, apart] = [alone, alone, alone];
    for (const { parts, result } of new Set(pair.flatMap((component) => [...touching[component]]))) {
      const own = parts.filter(({ component }) => pair.includes(component));
      const shares = own.map(({ component, label }) => sharesOf(graphs.get(component)!)[label]);
      const estimate = shares.reduce((a, b) => a * b);
      total += estimate;
      apart += shares.reduce((a, b) => a + b);
      if (result === INTERNAL && own.length === parts.length) hidden += estimate;
    }
    const size = statesOf(pair[0]) * statesOf(pair[1]);
    return (hidden / (total || 1) + 1 - total / (apart || 1)) / Math.log2(2 + size);
  };
  const bySize = among.toSorted((a, b) => statesOf(a) - statesOf(b));
  const candidates = pairs.size > 0 ? [...pairs.values()] : [bySize.slice(0, 2).sort((a, b) => a - b)];
  const merits = candidates.map(merit);
  return candidates[merits.reduce((best, value, i) => (value > merits[best] ? i : best), 0)];
}
