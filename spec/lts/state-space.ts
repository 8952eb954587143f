/** The label of the internal action. */
export const INTERNAL = 'i';
/** The label of successful termination. The state after it is not a deadlock. */
export const EXIT = 'exit';

/** Two states are the same exactly when their words are. States of one model may differ in length. */
export type PackedState = Uint32Array;

/** Something that has a value in a state, such as a signal, a variable or a place. */
export interface Quantity {
  /** Dots part its scopes, and an element of an array ends in its index, as in `queue.words[2]`. */
  readonly name: string;
  /** In bits. */
  readonly width: number;
  readonly signed?: boolean;
  /** The names of its values, where they have any. */
  readonly members?: readonly string[];
  /** The indices of its highest and lowest bit, if not `width - 1` and 0. */
  readonly indices?: readonly [number, number];
  /** Set if its source would take an index for a row of bits, whose length is not known. */
  readonly hasRows?: boolean;
  /** Set if it never changes, as a parameter does not. */
  readonly constant?: bigint;
  /** Set if it is as usual for it to have no value as to have one. */
  readonly mayBeAbsent?: boolean;
  /** Why no formula may read it, to follow its name in a message. */
  readonly refusal?: string;
}

/** A quantity that a state alone settles. As a condition, it holds where it is not 0. */
export interface Proposition extends Quantity {
  /** Undefined where it has no value. It may call `successors`, and is never called from within `visit`. */
  read(state: PackedState): bigint | undefined;
}

/** What every model offers to the checkers. */
export interface StateSpace {
  /** The number of words in a state, if all have the same. It makes tables smaller and faster. */
  readonly width?: number;
  initial(): PackedState;
  /**
   * Calls `visit` for each transition, and throws a `LimitError` if it cannot list them all.
   * The target's array may be reused after `visit` returns, so copy it to keep it. `visit` does not call `successors`.
   */
  successors(state: PackedState, visit: (label: string, target: PackedState) => void): void;
  /** Whether a state without transitions has ended as it should, and so is no deadlock. */
  terminated?(state: PackedState): boolean;
  /** What CTRL formulas can read in a state. Only those that a formula names are read while it is checked. */
  readonly propositions?: readonly Proposition[];
}

/** A path from the initial state. */
export interface Path {
  readonly labels: readonly string[];
  /** The state after each label. */
  readonly states: readonly PackedState[];
  /** For a lasso: the steps from this index on lead back to where they began. */
  readonly loop?: number;
}

export function renamedSpace(space: StateSpace, rename: (label: string) => string): StateSpace {
  return {
    ...space,
    successors: (state, visit) => space.successors(state, (label, target) => visit(rename(label), target)),
  };
}

export function sameState(a: PackedState, b: PackedState): boolean {
  return a.length === b.length && a.every((word, i) => word === b[i]);
}

/** `exit` may carry results. */
export function isExit(label: string): boolean {
  return label === EXIT || label.startsWith(`${EXIT} !`);
}
