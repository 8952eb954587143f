// Networks of timed automata as UPPAAL has them. Expressions are text in UPPAAL's syntax.

export interface Location {
  readonly name: string;
  readonly invariant?: string;
  /** While an automaton is here, time stands still, and the next step leaves a committed location. */
  readonly committed?: boolean;
}

/** In the order in which they take effect. */
export const EDGE_LABELS = ['select', 'guard', 'synchronisation', 'assignment'] as const;
export type EdgeLabel = (typeof EDGE_LABELS)[number];

export interface Edge extends Readonly<Partial<Record<EdgeLabel, string>>> {
  readonly source: number;
  readonly target: number;
}

export interface Automaton {
  readonly name: string;
  readonly locations: readonly Location[];
  readonly initial: number;
  readonly edges: readonly Edge[];
}

export interface TimedNetwork {
  /** Lines of the global declarations. */
  readonly declarations: readonly string[];
  readonly automata: readonly Automaton[];
}
