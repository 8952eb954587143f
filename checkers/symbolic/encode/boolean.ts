// A Boolean network's state space, as sets.
import {
  choosesStart,
  flipLabels,
  networkSpace,
  packState,
  START,
  TICK,
  valuesLabel,
  type Dynamics,
} from '../../../simulators/boolean/state-space.js';
import { arrange } from '../../../solvers/bdd/arrange.js';
import { FALSE, not, TRUE, type Bdd, type Edge } from '../../../solvers/bdd/bdd.js';
import { Conjunction } from '../../../solvers/bdd/conjunction.js';
import { countOf, solutionsOf, supportOf, type Assignment } from '../../../solvers/bdd/inspect.js';
import { localSteps } from '../../../solvers/bdd/saturation.js';
import { breadthFirst, type Steps } from '../../../solvers/bdd/steps.js';
import { foldRules, FREE, regulators, type Cube } from '../../../spec/boolean/network.js';
import { LimitError } from '../../../spec/diagnostics.js';
import { withCommas } from '../../../spec/words.js';
import { INTERNAL, renamedSpace } from '../../../spec/lts/state-space.js';
import { labelBetween } from '../../explore/paths.js';
import type { Action, SymbolicSystem } from '../system.js';

const MAX_LABELS = 100_000n;

/** `bits` has each node's variable. */
export function cubeOf(bdd: Bdd, bits: readonly number[], cube: Cube): Edge {
  const values = new Map(
    bits.flatMap((bit, node) => (cube[node] === FREE ? [] : [[bit, cube[node]] as const])),
  );
  return bdd.cube(values.keys(), (bit) => values.get(bit)!);
}

export function booleanSystem(
  bdd: Bdd,
  dynamics: Dynamics,
  rename: (label: string) => string,
): SymbolicSystem {
  const { network, update, visible, dropIdle } = dynamics;
  const chooses = choosesStart(dynamics);
  // This bit is 0 only in the extra initial state.
  const flag = chooses ? [bdd.declare(2)] : [];
  const nodes = new Array<number>(network.names.length);
  const groups = regulators(network).map((reads, node) => [
    ...new Set([node, ...reads.map((read) => read.node)]),
  ]);
  for (const node of arrange(nodes.length, groups)) nodes[node] = bdd.declare(2);
  bdd.reorders = true;
  const bits = [...flag, ...nodes];
  const started = chooses ? bdd.variable(flag[0]) : TRUE;
  const starts = bdd.and(started, bdd.any(dynamics.starts.map((cube) => cubeOf(bdd, nodes, cube))));
  const initial = chooses ? bdd.cube(bits, () => 0) : starts;
  const rules = foldRules<Edge>(network, {
    zero: FALSE,
    node: (node) => bdd.variable(nodes[node]),
    not,
    and: (a, b) => bdd.and(a, b),
  });
  const changes = rules.map((rule, node) => bdd.and(started, bdd.xor(rule, bdd.variable(nodes[node]))));
  const stateOf = (assignment: Assignment): number[] => nodes.map((bit) => assignment[bit]);

  const starting = (targets: Edge): Steps =>
    breadthFirst(bdd, (set, backward) =>
      bdd.and(set, backward ? targets : initial) === FALSE ? FALSE : backward ? initial : targets,
    );
  /** An action for each value that the visible nodes have in a set. */
  const byValues = (gate: string, set: Edge, stepsAt: (values: Edge) => Steps): Action[] => {
    if (rename(valuesLabel(gate, dynamics, [])) === gate) return [{ label: gate, steps: stepsAt(TRUE) }];
    const shown = visible.map((node) => nodes[node]);
    const values = bdd.exists(set, bdd.cube(bits.filter((bit) => !shown.includes(bit))));
    if (countOf(bdd, values, shown) > MAX_LABELS)
      throw new LimitError(
        `there are more than ${withCommas(Number(MAX_LABELS))} labels; try --hide or --initial`,
      );
    return solutionsOf(bdd, values, shown).map((assignment) => ({
      label: valuesLabel(gate, dynamics, stateOf(assignment)),
      steps: stepsAt(bdd.pin(bdd.cube(shown, (bit) => assignment[bit]))),
    }));
  };

  let moves: Steps;
  let internal: Steps = localSteps(bdd, []);
  let moveActions: (sources: Edge) => Action[];
  let guards = changes;
  if (update === 'sync') {
    guards = [dropIdle ? bdd.any(changes) : started];
    const nexts = rules.map((rule, node) => bdd.iff(bdd.variable(nodes[node] + 1), rule));
    const guarded = new Conjunction(bdd, nexts).steps(nodes, []);
    moves = guarded(guards[0]);
    moveActions = (sources) =>
      byValues(TICK, bdd.and(sources, guards[0]), (values) => guarded(bdd.pin(bdd.and(values, guards[0]))));
  } else {
    const byLabel = new Map<string, { pairs: Edge; cube: Edge }[]>([[INTERNAL, []]]);
    flipLabels(dynamics).forEach((labels, node) =>
      labels.map(rename).forEach((label, to) => {
        const own = nodes[node];
        const read = [...new Set([own, ...supportOf(bdd, changes[node])])];
        const kept = read.map((bit) =>
          bit === own ? TRUE : bdd.iff(bdd.variable(bit), bdd.variable(bit + 1)),
        );
        const flip = bdd.cube([own, own + 1], (bit) => (bit === own ? 1 - to : to));
        const relation = { pairs: bdd.all([bdd.and(changes[node], flip), ...kept]), cube: bdd.cube(read) };
        if (relation.pairs !== FALSE)
          (byLabel.get(label) ?? byLabel.set(label, []).get(label)!).push(relation);
      }),
    );
    moves = localSteps(bdd, [...byLabel.values()].flat());
    internal = localSteps(bdd, byLabel.get(INTERNAL)!);
    moveActions = () => [...byLabel].slice(1).map(([label, own]) => ({ label, steps: localSteps(bdd, own) }));
  }

  const first = starting(chooses ? starts : FALSE);
  const steps: Steps = {
    image: (set, backward) => bdd.scope(() => bdd.or(first.image(set, backward), moves.image(set, backward))),
    closure: (set, within, backward) =>
      backward
        ? first.closure(moves.closure(set, within, true), within, true)
        : moves.closure(first.closure(set, within), within),
  };
  const space = renamedSpace(networkSpace(dynamics), rename);
  return {
    bdd,
    bits,
    initial,
    steps,
    internal,
    actions: (sources) => [
      ...(chooses ? byValues(START, starts, (values) => starting(bdd.pin(bdd.and(starts, values)))) : []),
      ...moveActions(sources),
    ],
    stuck: (among) => bdd.scope(() => bdd.all([among, chooses ? not(initial) : TRUE, ...guards.map(not)])),
    transitionsFrom: (sources) =>
      guards.reduce(
        (sum, guard) => sum + countOf(bdd, bdd.and(sources, guard), bits),
        countOf(bdd, first.image(sources), bits),
      ),
    pathOf(assignments, loop) {
      const states = assignments.slice(1).map((assignment) => packState(stateOf(assignment)));
      const labels = states.map((state, step) => {
        if (step > 0 || !chooses) return labelBetween(space, states[step - 1] ?? space.initial(), state);
        // There may be too many starts to list.
        const values = stateOf(assignments[1]);
        const isStart = dynamics.starts.some((cube) =>
          cube.every((bit, node) => bit === FREE || bit === values[node]),
        );
        return isStart ? rename(valuesLabel(START, dynamics, values)) : undefined;
      });
      if (labels.includes(undefined)) throw new Error('a symbolic trace does not replay');
      return { labels: labels as string[], states, loop };
    },
  };
}
