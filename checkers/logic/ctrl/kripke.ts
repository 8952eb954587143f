// A Kripke structure as a transition system. Each of its steps is two transitions: a test, whose label says which atoms
// hold, and then a move. So formulas on states become formulas on labels, and the moves keep the model's own.
import type { Atom, Reading } from '../../../spec/logic/ctrl/formula.js';
import {
  sameState,
  type PackedState,
  type Path,
  type Proposition,
  type Quantity,
  type StateSpace,
} from '../../../spec/lts/state-space.js';
import type { LazyGraph } from '../../explore/graph.js';

/** No model's label starts with a line break. */
const TEST = '\n?';
/** The move of a state that has none of its own. */
export const STAY = '\nstay';

export const isTest = (label: string): boolean => label.startsWith(TEST);
export const atomHolds = (test: string, atom: number): boolean => test[TEST.length + atom] === '1';

export interface Kripke {
  readonly atoms: readonly Atom[];
  /** Every state of the structure has one test, and after it at least one move. */
  readonly space: StateSpace;
  /** Whether the first transition is a move, to any of the initial states. */
  readonly choosesStart: boolean;
  /** The atoms that were met where something that they read has no value. */
  readonly lacking: ReadonlySet<Atom>;
  /** How many of the states met have no transition and have not terminated. */
  readonly deadlocks?: number;
  /** The model's own states and transitions that a graph of `space` has visited. */
  size(graph: LazyGraph): { states: number; transitions: number };
}

/** The label of the test in a state with these values. */
export function testOf(atoms: readonly Atom[], read: Reading, lacking?: Set<Atom>): string {
  let label = TEST;
  for (const atom of atoms) {
    const holds = atom.holds(read);
    if (holds === undefined) lacking?.add(atom);
    label += holds ? '1' : '0';
  }
  return label;
}

/** A state space with propositions. A test leaves the state as it is, and a state with no transition stays for ever. */
export class StateKripke implements Kripke {
  readonly space: StateSpace;
  readonly lacking = new Set<Atom>();
  deadlocks = 0;
  private added = 0;

  constructor(
    model: StateSpace,
    readonly atoms: readonly Atom[],
    readonly choosesStart = false,
  ) {
    const chooser = choosesStart && model.initial().slice();
    const values = new Map<Quantity, bigint | undefined>(
      atoms.flatMap(({ reads }) => reads.map((read) => [read, 0n])),
    );
    const read: Reading = (quantity) => values.get(quantity);
    this.space = {
      width: model.width,
      initial: () => model.initial(),
      successors: (state: PackedState, visit) => {
        if (chooser && sameState(state, chooser)) return model.successors(state, visit);
        for (const quantity of values.keys()) values.set(quantity, (quantity as Proposition).read(state));
        let isStuck = true;
        model.successors(state, (label, target) => {
          isStuck = false;
          visit(label, target);
        });
        visit(testOf(atoms, read, this.lacking), state);
        this.added += isStuck ? 2 : 1;
        if (!isStuck) return;
        visit(STAY, state);
        if (!model.terminated?.(state)) this.deadlocks++;
      },
    };
  }

  size({ states, edges }: LazyGraph): { states: number; transitions: number } {
    return { states: states.size, transitions: edges.label.length - this.added };
  }
}

/** The steps of a path whose labels pass. A loop with none of them is no loop. */
export function stepsOf({ labels, states, loop }: Path, passes: (label: string) => boolean): Path {
  const kept = [...labels.keys()].filter((step) => passes(labels[step]));
  const start = loop === undefined ? -1 : kept.findIndex((step) => step >= loop);
  return {
    labels: kept.map((step) => labels[step]),
    states: kept.map((step) => states[step]),
    loop: start < 0 ? undefined : start,
  };
}
