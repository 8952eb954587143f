// Systems given by equations between a state, an event and the next state: circuits, and synchronous programs.
import type { Run } from '../../../simulators/netlist/run.js';
import { FALSE, TRUE, type Edge } from '../../../solvers/bdd/bdd.js';
import { Conjunction } from '../../../solvers/bdd/conjunction.js';
import { countOf, pick, solutionsOf, type Assignment } from '../../../solvers/bdd/inspect.js';
import { nextOf, type Steps } from '../../../solvers/bdd/steps.js';
import { LimitError } from '../../../spec/diagnostics.js';
import { withCommas } from '../../../spec/words.js';
import type { Path } from '../../../spec/lts/state-space.js';
import { singleton } from '../paths.js';
import type { SymbolicSystem } from '../system.js';

/** A transition is a solution of all three kinds of equation. Their edges must stay held. */
export interface Equations extends Pick<SymbolicSystem, 'bdd' | 'bits' | 'initial'> {
  /** The variables that make up the label, and those that are chosen anew in each step but not shown. */
  readonly events: readonly number[];
  readonly locals: readonly number[];
  readonly constraints: readonly Edge[];
  /** These give next values, and forbid nothing. */
  readonly updates: readonly Edge[];
  /** These give the events, and forbid nothing. */
  readonly labelling: readonly Edge[];
  /** The events that are internal. */
  readonly internal: Edge;
  /** The states that are no deadlock even if they have no transition. */
  readonly terminated: Edge;
  /** Each visible event has a label of its own. */
  readonly labelOf: (event: Assignment) => string;
  /** Throws unless the model itself takes these transitions one after the other, from its start. */
  readonly replay: (transitions: readonly Assignment[]) => void;
  /** For a circuit: the same, and it returns their clock cycles. */
  readonly runOf?: (transitions: readonly Assignment[], loop?: number) => Run;
  /** How to get fewer labels. */
  readonly advice: string;
}

export interface IntensionalSystem extends SymbolicSystem {
  readonly equations: Equations;
  /** All the equations. */
  readonly relation: () => Conjunction;
  /** The pairs of a state and an event that it can show. */
  readonly admissible: () => Edge;
  /** The steps that show one event. */
  readonly stepsOn: (event: Assignment) => Steps;
  /** Values for all variables in a step from a state that keeps the guard, which must allow one. */
  readonly transitionFrom: (state: Assignment, guard: Edge) => Assignment;
  /** The same for each step between these states. */
  readonly transitionsThrough: (
    states: readonly Assignment[],
    guard?: (step: number) => Edge,
  ) => Assignment[];
}

/** Labels are listed one by one only for a quotient or a graph. */
const MAX_LABELS = 2 ** 16;

function once<Value>(compute: () => Value): () => Value {
  let known: { value: Value } | undefined;
  return () => (known ??= { value: compute() }).value;
}

export function intensionalSystem(equations: Equations): IntensionalSystem {
  const { bdd, bits, initial, events, locals, constraints, updates, labelling, internal, labelOf } =
    equations;
  const [next, others] = [nextOf(bits), [...events, ...locals]];
  const unlabelled = new Conjunction(bdd, [...constraints, ...updates]);
  const relation = once(() =>
    labelling.length > 0 ? new Conjunction(bdd, [...constraints, ...updates, ...labelling]) : unlabelled,
  );
  const guarded = once(() => relation().steps(bits, others));
  const shown = once(() => new Conjunction(bdd, [...constraints, ...labelling]));
  const solve = once(() => relation().product([]));
  const toNext = bdd.renaming(bits.map((bit) => [bit, bit + 1]));

  const transitionFrom = (state: Assignment, guard: Edge): Assignment =>
    pick(bdd, solve()(bdd.and(singleton(equations, state), guard)));
  const transitionsThrough: IntensionalSystem['transitionsThrough'] = (states, guard = () => TRUE) =>
    states.slice(1).map((state, step) => {
      const mark = bdd.mark();
      const transition = transitionFrom(
        states[step],
        bdd.and(toNext(singleton(equations, state)), guard(step)),
      );
      bdd.release(mark);
      return transition;
    });
  const stepsOn = (event: Assignment): Steps =>
    guarded()(bdd.pin(bdd.cube(events, (variable) => event[variable])));
  const internalSteps = once(() => guarded()(internal));
  return {
    bdd,
    bits,
    initial,
    equations,
    relation,
    stepsOn,
    transitionFrom,
    transitionsThrough,
    admissible: once(() => bdd.pin(shown().product([...next, ...locals])(TRUE))),
    steps: unlabelled.steps(bits, others)(),
    internal: {
      image: (set, backward) => (internal === FALSE ? FALSE : internalSteps().image(set, backward)),
      closure: (set, ...rest) => (internal === FALSE ? set : internalSteps().closure(set, ...rest)),
    },
    actions(sources) {
      const visible = bdd.without(shown().product([...bits, ...next, ...locals])(sources), internal);
      const count = countOf(bdd, visible, events);
      if (count > MAX_LABELS)
        throw new LimitError(
          `the model shows more than ${withCommas(MAX_LABELS)} labels; ${equations.advice}`,
        );
      return solutionsOf(bdd, visible, events).map((event) => ({
        label: labelOf(event),
        steps: stepsOn(event),
      }));
    },
    stuck(among) {
      const moving = new Conjunction(bdd, constraints).product([...next, ...others])(among);
      return bdd.without(bdd.without(among, equations.terminated), moving);
    },
    transitionsFrom: (sources) =>
      countOf(bdd, relation().product(locals)(sources), [...bits, ...next, ...events]),
    pathOf(states, loop): Path & { run?: Run } {
      const transitions = transitionsThrough(states, (step) => (step < (loop ?? Infinity) ? TRUE : internal));
      const run = equations.runOf?.(transitions, loop);
      if (!run) equations.replay(transitions);
      return { labels: transitions.map(labelOf), states: [], loop, run };
    },
  };
}

/** Two systems over the same events that take each step together. */
export function synchronised(a: Equations, b: Equations): IntensionalSystem {
  const { bdd } = a;
  return intensionalSystem({
    ...a,
    bits: [...a.bits, ...b.bits],
    initial: bdd.and(a.initial, b.initial),
    locals: [...a.locals, ...b.locals],
    // Labels that must agree do forbid steps.
    constraints: [a, b].flatMap(({ constraints, labelling }) => [...constraints, ...labelling]),
    updates: [...a.updates, ...b.updates],
    labelling: [],
    terminated: bdd.and(a.terminated, b.terminated),
    runOf: undefined,
    replay: (transitions) => [a, b].forEach(({ replay }) => replay(transitions)),
  });
}
