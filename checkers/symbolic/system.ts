// What every model offers to the symbolic checkers: sets of states as binary decision diagrams.
import type { Run } from '../../simulators/netlist/run.js';
import type { Bdd, Edge } from '../../solvers/bdd/bdd.js';
import type { Assignment } from '../../solvers/bdd/inspect.js';
import type { Steps } from '../../solvers/bdd/steps.js';
import type { Path } from '../../spec/lts/state-space.js';

export interface Action {
  readonly label: string;
  readonly steps: Steps;
}

export interface SymbolicSystem {
  readonly bdd: Bdd;
  /** The variables of a state. Each has its next value in the variable after it. */
  readonly bits: readonly number[];
  /** One state. */
  readonly initial: Edge;
  readonly steps: Steps;
  readonly internal: Steps;
  /** Some path to a reachable state. A system has this if `steps.closure` is much faster than going layer by layer. */
  readonly routeTo?: (state: Assignment) => Assignment[];
  /** The visible labels, each once. None that a state of `sources` can show is missing. */
  actions(sources: Edge): Action[];
  /** Those of the states that have no transition and have not terminated. */
  stuck(among: Edge): Edge;
  /** How many different triples of source, label and target there are. */
  transitionsFrom(sources: Edge): bigint;
  /**
   * Labels a list of states that starts with the initial one. The steps from `loop` on are internal. Each step is
   * replayed in the model's own simulator, which shares no logic with the diagrams.
   */
  pathOf(states: readonly Assignment[], loop?: number): Path & { readonly run?: Run };
}
