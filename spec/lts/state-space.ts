/** The label of the internal action. */
export const INTERNAL = 'i';
/** The label of successful termination. The state after it is not a deadlock. */
export const EXIT = 'exit';

/** Two states are the same exactly when their words are. States of one model may differ in length. */
export type PackedState = Uint32Array;

/** What every model offers to the checkers. */
export interface StateSpace {
  initial(): PackedState;
  /**
   * Calls `visit` for each transition, and throws a `LimitError` if it cannot list them all.
   * The target's array may be reused after `visit` returns, so copy it to keep it.
   */
  successors(state: PackedState, visit: (label: string, target: PackedState) => void): void;
  /** The names of the atomic propositions that hold in a state. */
  propositions?(state: PackedState): readonly string[];
}
