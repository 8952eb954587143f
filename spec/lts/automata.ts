// The structured form of a model: component automata, and the ways in which they move together.
import type { Lts } from './lts.js';

export interface Part {
  readonly component: number;
  /** One of that component's labels. */
  readonly label: number;
}

/** The components that take one transition each, at once, in rising order. The whole then shows `result`. */
export interface SynchronisationVector {
  readonly parts: readonly Part[];
  readonly result: string;
}

/** A component takes its internal transitions alone, with no vector. Any other needs one. */
export interface AutomataNetwork {
  readonly components: readonly Lts[];
  readonly vectors: readonly SynchronisationVector[];
}

export function relabelNetwork(network: AutomataNetwork, rename: (label: string) => string): AutomataNetwork {
  return {
    ...network,
    vectors: network.vectors.map(({ parts, result }) => ({ parts, result: rename(result) })),
  };
}
