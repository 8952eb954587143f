// Shortest paths between sets of states.
import { FALSE, TRUE, type Bdd, type Edge } from '../../solvers/bdd/bdd.js';
import { pick, type Assignment } from '../../solvers/bdd/inspect.js';
import type { Steps } from '../../solvers/bdd/steps.js';

export interface Graph {
  readonly bdd: Bdd;
  readonly bits: readonly number[];
  readonly steps: Steps;
}

export interface Search {
  /** From a state of the start to one of the goal, if there is a way. */
  readonly path?: Assignment[];
  /** All that was seen, and the part of that which lies furthest from the start. */
  readonly reached: Edge;
  readonly furthest: Edge;
}

export function singleton({ bdd, bits }: Omit<Graph, 'steps'>, state: Assignment): Edge {
  return bdd.cube(bits, (bit) => state[bit]);
}

/**
 * Goes layer by layer, after the start inside `within`, and stops at the first layer that meets the goal. It gives up
 * after `budget` work.
 */
export function search(
  graph: Graph,
  start: Edge,
  goal: Edge,
  within: Edge = TRUE,
  budget = Infinity,
): Search {
  const { bdd, steps } = graph;
  const outer = bdd.mark();
  const [layers, end] = [[start], bdd.work + budget];
  let reached = start;
  for (let mark = outer; ;) {
    const met = bdd.and(layers.at(-1)!, goal);
    const next =
      met === FALSE && bdd.work < end
        ? bdd.without(bdd.and(steps.image(layers.at(-1)!), within), reached)
        : FALSE;
    if (next === FALSE) {
      const path = met === FALSE ? undefined : backThrough(graph, layers, met);
      bdd.release(outer, [reached, layers.at(-1)!]);
      return { path, reached, furthest: layers.at(-1)! };
    }
    reached = bdd.or(reached, next);
    layers.push(next);
    // The layer stays held, below the new mark.
    bdd.release(mark++, [next, reached]);
  }
}

function backThrough(graph: Graph, layers: readonly Edge[], end: Edge): Assignment[] {
  const { bdd, steps } = graph;
  const states = [pick(bdd, end)];
  const mark = bdd.mark();
  for (const layer of layers.slice(0, -1).reverse()) {
    states.push(pick(bdd, bdd.and(layer, steps.image(singleton(graph, states.at(-1)!), true))));
    bdd.release(mark);
  }
  return states.reverse();
}

/** The states of a set from which steps can go on in it for ever. */
export function endless(bdd: Bdd, steps: Steps, set: Edge): Edge {
  const mark = bdd.mark();
  for (let before = FALSE; before !== set; bdd.release(mark, [before, set]))
    [before, set] = [set, bdd.and(set, steps.image(set, true))];
  return set;
}
