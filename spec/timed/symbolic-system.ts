// Alternating timed symbolic transition systems (A-TSLTS), after Nakata, Higashino and Taniguchi.
import type { Span } from '../source.js';
import type { Guard } from './guard.js';
import type { Linear } from './linear.js';

/** A state, and what its variables are on entry. The values are never negative. */
export interface Entry {
  readonly to: number;
  readonly values: ReadonlyMap<string, Linear>;
}

export interface SymbolicEdge extends Entry {
  readonly action: string;
  readonly guard: Guard;
  readonly span?: Span;
}

/** An idle state together with the active state that its one delay leads to. */
export interface SymbolicState {
  readonly name: string;
  /** These, and `delay`, hide any parameters of the same names. */
  readonly variables: readonly string[];
  /** The name that `wait` and the edges use for the time spent here. */
  readonly delay: string;
  /** The delays that are possible. An edge can be taken only after one of them. */
  readonly wait: Guard;
  readonly edges: readonly SymbolicEdge[];
}

export interface SymbolicSystem {
  readonly parameters: readonly string[];
  readonly initial: Entry;
  readonly states: readonly SymbolicState[];
}

/** `name`, primed until it is not taken. */
export function freshName(name: string, taken: ReadonlySet<string>): string {
  while (taken.has(name)) name += "'";
  return name;
}

/** The same for equal values, whatever the order of their terms. */
export function valueKey({ terms, constant }: Linear): string {
  return `${[...terms].sort(([a], [b]) => (a < b ? -1 : 1)).join(' ')} ${constant}`;
}
