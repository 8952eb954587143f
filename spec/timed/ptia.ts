// Parametric time-interval automata, after Tanimoto, Nakata, Hashimoto and Higashino: one clock, reset by every edge.
import type { Source, Span } from '../source.js';
import type { Guard } from './guard.js';
import type { Linear } from './linear.js';

/** The time since the automaton's last edge. */
export const CLOCK = 't';
/** The internal action, however it was spelt. */
export const TAU = 'tau';

/**
 * How often an internal self-loop runs on each visit to its state. Every edge without a `repeat` ends the visit, and
 * can be taken only when each exact loop of the state has run its rounds. The loops of one state mix in any order.
 */
export interface Repeat {
  /** A sum of counts and whole numbers, none negative. */
  readonly rounds: Linear;
  /** Otherwise, at most so many. */
  readonly isExact: boolean;
}

export interface PtiaEdge {
  /** Indices of states. */
  readonly from: number;
  readonly to: number;
  readonly action: string;
  /** Over the clock and the parameters, without quantifiers. */
  readonly guard: Guard;
  readonly repeat?: Repeat;
  readonly span?: Span;
}

export interface Ptia {
  readonly name: string;
  /** In declared order, counts included. The automata of one file share them, and the assumption. */
  readonly parameters: readonly string[];
  /** The parameters that are whole numbers. */
  readonly counts: readonly string[];
  readonly assumption: Guard;
  readonly states: readonly string[];
  readonly initial: number;
  /** Absent if the automaton does not say. */
  readonly accepting?: readonly number[];
  /** Whether it accepts the endless runs that pass an accepting state again and again, and no finite ones. */
  readonly isBuchi?: boolean;
  /** Visible actions that belong to its alphabet even if no edge has them. */
  readonly actions?: readonly string[];
  readonly edges: readonly PtiaEdge[];
  /** The file that the spans are in, and the place of the name. */
  readonly source?: Source;
  readonly span?: Span;
}

/** The visible actions. */
export function alphabetOf({ edges, actions = [] }: Ptia): string[] {
  return [...new Set([...edges.map(({ action }) => action), ...actions])].filter((action) => action !== TAU);
}

/** For each state, the edges that leave it. */
export function edgesFrom<Edge extends { readonly from: number }>(automaton: {
  readonly states: readonly unknown[];
  readonly edges: readonly Edge[];
}): Edge[][] {
  const leaving = automaton.states.map((): Edge[] => []);
  for (const edge of automaton.edges) leaving[edge.from].push(edge);
  return leaving;
}
