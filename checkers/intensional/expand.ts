// A system of equations with its states listed: with each event as a label, or with sets of events.
import { FALSE, type Edge } from '../../solvers/bdd/bdd.js';
import { countOf, pick, solutionsOf, type Assignment } from '../../solvers/bdd/inspect.js';
import { nextOf } from '../../solvers/bdd/steps.js';
import type { Limits } from '../../solvers/limits.js';
import { LimitError } from '../../spec/diagnostics.js';
import { withCommas } from '../../spec/words.js';
import type { PackedState, StateSpace } from '../../spec/lts/state-space.js';
import type { IntensionalSystem } from '../symbolic/encode/intensional.js';

const MAX_SUCCESSORS = 2 ** 18;

/** By state, the events that lead to each successor. State 0 is the initial one. The edges are pinned. */
export type SetLabelled = readonly ReadonlyMap<number, Edge>[];

function packed(bits: readonly number[], assignment: Assignment): PackedState {
  const state = new Uint32Array((bits.length >> 5) + 1);
  bits.forEach((bit, i) => (state[i >> 5] |= assignment[bit] << i));
  return state;
}

/** From a state to its pairs of an event and a next state. */
function stepper({ bdd, bits, equations, relation }: IntensionalSystem): (state: PackedState) => Edge {
  const product = relation().product([...bits, ...equations.locals]);
  const places = new Map(bits.map((bit, i) => [bit, i]));
  return (state) => product(bdd.cube(bits, (bit) => (state[places.get(bit)! >> 5] >>> places.get(bit)!) & 1));
}

function listed({ bdd }: IntensionalSystem, set: Edge, variables: readonly number[]): Assignment[] {
  if (countOf(bdd, set, variables) > MAX_SUCCESSORS)
    throw new LimitError(
      `a state has more than ${withCommas(MAX_SUCCESSORS)} transitions; --symbolic does not list them`,
    );
  return solutionsOf(bdd, set, variables);
}

export function expansionOf(system: IntensionalSystem): StateSpace {
  const { bdd, bits, initial, equations } = system;
  const [step, next] = [stepper(system), nextOf(bits)];
  const start = packed(bits, pick(bdd, initial));
  return {
    width: start.length,
    initial: () => start,
    successors(state, visit) {
      const mark = bdd.mark();
      const transitions = listed(system, step(state), [...next, ...equations.events]);
      bdd.release(mark);
      for (const transition of transitions) visit(equations.labelOf(transition), packed(next, transition));
    },
  };
}

export function setLabelled(system: IntensionalSystem, limits: Limits): SetLabelled {
  const { bdd, bits, initial, equations } = system;
  const [step, next, events] = [stepper(system), nextOf(bits), bdd.cube(equations.events)];
  const states = [packed(bits, pick(bdd, initial))];
  const numbers = new Map([[states[0].join(), 0]]);
  const graph: Map<number, Edge>[] = [];
  let edges = 0;
  for (const state of states) {
    const mark = bdd.mark();
    const transitions = step(state);
    const successors = listed(system, bdd.exists(transitions, events), next).map((assignment) => {
      const target = packed(next, assignment);
      if (!numbers.has(target.join())) numbers.set(target.join(), states.push(target) - 1);
      return [
        numbers.get(target.join())!,
        bdd.pin(bdd.restrict(transitions, next, (bit) => assignment[bit])),
      ] as const;
    });
    graph.push(new Map(successors));
    bdd.release(mark);
    limits.reached(states.length, (edges += successors.length));
  }
  return graph;
}

/**
 * The quotient by symbolic bisimulation, in which an edge is matched by several that together have all its events. So
 * two states stay together while they have the same events into each class.
 */
export function minimal({ bdd }: IntensionalSystem, graph: SetLabelled, limits: Limits): SetLabelled {
  for (let [classes, count] = [graph.map(() => 0), 1]; ;) {
    const mark = bdd.mark();
    const numbers = new Map<string, number>();
    const quotient: Map<number, Edge>[] = [];
    const refined = graph.map((edges, state) => {
      const merged = new Map<number, Edge>();
      for (const [target, events] of edges)
        merged.set(classes[target], bdd.or(merged.get(classes[target]) ?? FALSE, events));
      limits.work(edges.size);
      const signature = `${classes[state]} ${[...merged].sort(([a], [b]) => a - b)}`;
      return numbers.get(signature) ?? numbers.set(signature, quotient.push(merged) - 1).size - 1;
    });
    if (numbers.size === count) {
      for (const edges of quotient) edges.forEach((events) => bdd.pin(events));
      return quotient;
    }
    bdd.release(mark);
    [classes, count] = [refined, numbers.size];
  }
}
