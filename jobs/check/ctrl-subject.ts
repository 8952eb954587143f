// The two kinds of model that CTRL is checked on: circuits, and state spaces with propositions.
import type { Story } from '../../figures/check/view.js';
import type { Kripke } from '../../checkers/logic/ctrl/kripke.js';
import type { Atom } from '../../spec/logic/ctrl/formula.js';
import type { Path, Quantity } from '../../spec/lts/state-space.js';
import type { Recording } from './trace-recorder.js';
import type { Outcome } from './examination.js';

/** A path that has been replayed, in the model's own terms. */
export interface Replayed extends Recording, Pick<Outcome, 'trace' | 'loop' | 'times'> {
  /** What one label of the trace is. */
  readonly unit: 'event' | 'cycle';
  readonly story?: Story;
  readonly lines: readonly string[];
}

export interface Subject {
  /** What formulas can name. */
  readonly quantities: readonly Quantity[];
  readonly assumptions: readonly string[];
  /** The Kripke structure for one formula. `replay` throws if a path of it is none of the model's. */
  observe(atoms: readonly Atom[]): { kripke: Kripke; replay(path: Path): Replayed };
}

export const namedBy = (atoms: readonly Atom[]): Quantity[] => [
  ...new Set(atoms.flatMap(({ reads }) => reads)),
];
