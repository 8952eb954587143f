// For which parameters can a goal be reached? Whether an edge can be taken does not depend on the path to it.
import type { Region } from '../../solvers/polyhedra/arithmetic.js';
import { descend, runDeep, type Deep } from '../../spec/syntax/trampoline.js';
import { edgesFrom } from '../../spec/timed/ptia.js';
import type { Delays } from './delays.js';
import { componentsOf } from './graph.js';

export interface ConditionEdge {
  readonly from: number;
  readonly to: number;
  readonly condition: Region;
}

/** State 0 is initial. */
export interface ConditionGraph {
  readonly states: readonly unknown[];
  readonly edges: readonly ConditionEdge[];
}

/** A finite run ends at a state, under a condition. An endless one passes recurring states again and again. */
export type Goal = { readonly ending: readonly Region[] } | { readonly recurring: readonly boolean[] };

/** By state, as a least fixed point. */
export function reaching(graph: ConditionGraph, goals: readonly Region[], delays: Delays): Region[] {
  const { arithmetic, limits } = delays;
  const entering = graph.states.map((): ConditionEdge[] => []);
  for (const edge of graph.edges) entering[edge.to].push(edge);
  const { component, count } = componentsOf(graph);
  const changed = Array.from({ length: count }, () => new Set<number>());
  goals.forEach((goal, state) => goal !== arithmetic.none && changed[component[state]].add(state));
  const found = [...goals];
  // Components settle one by one, from the last on any path.
  for (const states of changed)
    for (const state of states) {
      states.delete(state);
      for (const { from, condition } of entering[state]) {
        limits.work();
        const more = delays.both(condition, found[state]);
        if (delays.includes(found[from], more)) continue;
        found[from] = delays.union(found[from], more);
        changed[component[from]].add(from);
      }
    }
  return found;
}

export function byFixedPoint(graph: ConditionGraph, goal: Goal, delays: Delays): Region {
  if ('ending' in goal) return reaching(graph, goal.ending, delays)[0];
  const { arithmetic } = delays;
  const leaving = edgesFrom(graph);
  // The greatest set of recurring states from each of which a step or more lead to another.
  let lasting = goal.recurring.map((recurs) => (recurs ? arithmetic.all : arithmetic.none));
  for (;;) {
    const reach = reaching(graph, lasting, delays);
    const next = leaving.map((edges, state) =>
      goal.recurring[state]
        ? delays.union(...edges.map(({ to, condition }) => delays.both(condition, reach[to])))
        : arithmetic.none,
    );
    if (next.every((region, state) => delays.includes(region, lasting[state]))) return reach[0];
    lasting = next;
  }
}

/** Simple paths can be exponentially many, so the search may visit each state about so often. */
const VISITS = { perState: 20, more: 2000 };

/**
 * The double depth-first search of Tanimoto, Nakata, Hashimoto and Higashino: a disjunction over the simple paths to
 * an accepting state, and from there over the simple cycles. It gives nothing if it is cut short.
 */
export function byDoubleSearch(graph: ConditionGraph, goal: Goal, delays: Delays): Region | undefined {
  const { arithmetic, limits } = delays;
  const leaving = edgesFrom(graph);
  const { component } = componentsOf(graph);
  let credit = VISITS.more + VISITS.perState * graph.states.length;

  // A path never returns to a component that it has left, so only the stack within the present one affects a result.
  const known = new Map<string, Region>();
  function* visit(state: number, stack: readonly number[], seed?: number): Deep<Region> {
    const key = `${seed} ${state} ${stack}`;
    if (known.has(key)) return known.get(key)!;
    if ((credit -= 1 + stack.length / 64) < 0) return arithmetic.none;
    limits.work();
    const ways: Region[] = [];
    if ('ending' in goal) ways.push(goal.ending[state]);
    else if (seed === undefined && goal.recurring[state]) ways.push(yield* descend(visit(state, [], state)));
    const deeper = [...stack, state].sort((a, b) => a - b);
    for (const { to, condition } of leaving[state]) {
      if (ways.some((way) => delays.includes(way, condition))) continue;
      const isInside = component[to] === component[state];
      if (to === seed) ways.push(condition);
      else if (isInside ? !deeper.includes(to) : seed === undefined)
        ways.push(delays.both(condition, yield* descend(visit(to, isInside ? deeper : [], seed))));
    }
    return known.set(key, delays.union(...ways)).get(key)!;
  }
  const found = runDeep(visit(0, []));
  return credit < 0 ? undefined : found;
}
