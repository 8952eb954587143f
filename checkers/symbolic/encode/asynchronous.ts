// Systems whose transitions each touch a few bits, such as networks of automata and Petri nets.
import { FALSE, TRUE, type Bdd, type Edge } from '../../../solvers/bdd/bdd.js';
import { countOf, supportOf, type Assignment } from '../../../solvers/bdd/inspect.js';
import { localSteps, type LocalRelation } from '../../../solvers/bdd/saturation.js';
import { nextOf } from '../../../solvers/bdd/steps.js';
import { INTERNAL, sameState, type PackedState, type StateSpace } from '../../../spec/lts/state-space.js';
import { labelBetween } from '../../explore/paths.js';
import type { SymbolicSystem } from '../system.js';

export interface LabelledRelation extends LocalRelation {
  readonly label: string;
}

export interface Encoding extends Pick<SymbolicSystem, 'bdd' | 'bits' | 'initial'> {
  readonly relations: readonly LabelledRelation[];
  readonly terminated: Edge;
  /** The same model, state by state. */
  readonly space: StateSpace;
  readonly stateOf: (assignment: Assignment) => PackedState;
}

/** The encoding's edges must stay held. */
export function asynchronousSystem(encoding: Encoding): SymbolicSystem {
  const { bdd, bits, initial, relations, terminated, space, stateOf } = encoding;
  const byLabel = new Map<string, LabelledRelation[]>([[INTERNAL, []]]);
  for (const relation of relations)
    (byLabel.get(relation.label) ?? byLabel.set(relation.label, []).get(relation.label)!).push(relation);
  const steps = localSteps(bdd, relations);
  return {
    bdd,
    bits,
    initial,
    steps,
    internal: localSteps(bdd, byLabel.get(INTERNAL)!),
    routeTo: (state) => steps.route(initial, state, bits),
    actions: () => [...byLabel].slice(1).map(([label, own]) => ({ label, steps: localSteps(bdd, own) })),
    stuck(among) {
      const mark = bdd.mark();
      among = bdd.without(among, terminated);
      for (const { pairs, cube } of relations)
        bdd.release(mark, [(among = bdd.without(among, bdd.image(TRUE, pairs, cube, true)))]);
      return among;
    },
    transitionsFrom: (sources) =>
      [...byLabel.values()].reduce((sum, own) => sum + countPairs(bdd, bits, sources, own), 0n),
    pathOf(assignments, loop) {
      const [start, ...states] = assignments.map(stateOf);
      const labels = states.map((state, step) =>
        labelBetween(
          space,
          states[step - 1] ?? start,
          state,
          (label) => step < (loop ?? Infinity) || label === INTERNAL,
        ),
      );
      if (!sameState(start, space.initial()) || labels.includes(undefined))
        throw new Error('a symbolic trace does not replay');
      return { labels: labels as string[], states, loop };
    },
  };
}

/** Two relations may join the same two states, so they are united before they are counted. */
function countPairs(
  bdd: Bdd,
  bits: readonly number[],
  sources: Edge,
  relations: readonly LocalRelation[],
): bigint {
  const mark = bdd.mark();
  const framed = ({ pairs, cube }: LocalRelation, wider: Edge): Edge => {
    const added = supportOf(bdd, bdd.exists(wider, cube));
    return bdd.all([pairs, ...added.map((bit) => bdd.iff(bdd.variable(bit), bdd.variable(bit + 1)))]);
  };
  const united = (row: readonly LocalRelation[]): LocalRelation => {
    if (row.length < 2) return row[0] ?? { pairs: FALSE, cube: TRUE };
    const halves = [row.slice(0, row.length >> 1), row.slice(row.length >> 1)].map(united);
    const cube = bdd.and(halves[0].cube, halves[1].cube);
    return { pairs: bdd.scope(() => bdd.any(halves.map((half) => framed(half, cube)))), cube };
  };
  const { pairs, cube } = united(
    relations.toSorted((a, b) => bdd.table.level(a.cube) - bdd.table.level(b.cube)),
  );
  const count = countOf(bdd, bdd.and(sources, pairs), [...bits, ...nextOf(supportOf(bdd, cube))]);
  bdd.release(mark);
  return count;
}

/** The bits of a number in the state, from the least significant. In the order of variables that one comes last. */
export function declareNumber(bdd: Bdd, width: number): number[] {
  const first = width > 0 ? bdd.declare(2 * width) : 0;
  return Array.from({ length: width }, (_, bit) => first + 2 * (width - 1 - bit));
}
