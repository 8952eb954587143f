import type { Region } from '../../solvers/polyhedra/arithmetic.js';
import { edgesFrom } from '../../spec/timed/ptia.js';
import type { Delays } from './delays.js';
import type { Reduced, RegionEdge } from './hide.js';
import { Numbering } from './numbering.js';
import type { ConditionEdge, ConditionGraph } from './search.js';

/** An endless run must pass recurring states of both automata, so a state says whose is awaited. */
export type Pair = readonly [model: number, claim: number, awaitsModel: boolean];

export interface Product extends ConditionGraph {
  readonly states: readonly Pair[];
  readonly recurring: readonly boolean[];
}

/** Both have the same actions and none hidden, so every edge resets both clocks, and needs just one delay. */
export function compose(model: Reduced, claim: Reduced, delays: Delays): Product {
  const [modelEdges, claimEdges] = [edgesFrom(model), edgesFrom(claim)];
  const known = new Map<RegionEdge, Map<RegionEdge, Region>>(model.edges.map((edge) => [edge, new Map()]));
  const pairs = new Numbering<Pair>(delays.limits);
  const edges: ConditionEdge[] = [];
  const recurs = ([own, other, awaitsModel]: Pair): boolean =>
    model.recurring[own] && (awaitsModel || claim.recurring[other]);
  pairs.of([0, 0, false]);
  for (const [from, pair] of pairs.items.entries()) {
    const [own, other, awaitsModel] = pair;
    const awaits = !recurs(pair) && (awaitsModel || claim.recurring[other]);
    const byTarget = new Map<number, Region[]>();
    for (const step of modelEdges[own])
      for (const match of claimEdges[other]) {
        if (match.action !== step.action) continue;
        const condition =
          known.get(step)!.get(match) ?? delays.possible(delays.arithmetic.and(step.guard, match.guard));
        known.get(step)!.set(match, condition);
        if (delays.isEmpty(condition)) continue;
        const to = pairs.of([step.to, match.to, awaits]);
        byTarget.set(to, [...(byTarget.get(to) ?? []), condition]);
      }
    for (const [to, conditions] of byTarget) edges.push({ from, to, condition: delays.union(...conditions) });
  }
  return { states: pairs.items, edges, recurring: pairs.items.map(recurs) };
}
