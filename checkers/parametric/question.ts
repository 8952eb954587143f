// What is asked of a model, and which of its runs count. The derivation and the check at a point both start here.
import { edgesFrom, type Ptia, type PtiaEdge } from '../../spec/timed/ptia.js';

/** One automaton's share in a step. */
export interface Part {
  readonly component: number;
  readonly edge: PtiaEdge;
}

/** One automaton that stands for the automata of a file. */
export interface System {
  readonly automaton: Ptia;
  readonly components: readonly Ptia[];
  /** What each of its edges stands for. */
  readonly parts: ReadonlyMap<PtiaEdge, readonly Part[]>;
}

export interface Question {
  readonly system: System;
  /** It sees the actions of its alphabet, and all others are hidden. It has no cycle of uncounted internal edges. */
  readonly claim: Ptia;
  /** Whether the claim accepts the bad runs or the good ones. A Büchi claim accepts the bad ones. */
  readonly kind: 'never' | 'allow';
  /** Whether runs that stop short of the model's accepting states are judged too. */
  readonly prefixes: boolean;
}

export function hasFinalStates({ accepting, isBuchi }: Ptia): boolean {
  return accepting !== undefined && !isBuchi;
}

/** By state: whether a finite run of a model is complete there. If the model does not say, at its dead ends. */
export function completeAt(model: Ptia): boolean[] {
  if (hasFinalStates(model)) return acceptingIn(model);
  return edgesFrom(model).map((edges) => edges.every(({ repeat }) => repeat));
}

/** By state. With no accepting line, every state accepts. */
export function acceptingIn({ states, accepting }: Ptia): boolean[] {
  const listed = accepting && new Set(accepting);
  return states.map((_, state) => listed?.has(state) ?? true);
}

/** By state: whether passing it again and again makes an endless run count. */
export function recurringIn(automaton: Ptia): boolean[] {
  return automaton.isBuchi ? acceptingIn(automaton) : automaton.states.map(() => true);
}
