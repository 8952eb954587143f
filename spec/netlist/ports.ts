// How the gates of a specification appear on its circuit.
import type { Type } from '../process/types.js';
import type { Span } from '../source.js';
import type { Module, Signal } from './netlist.js';

export interface GatePort {
  readonly name: string;
  readonly direction: 'input' | 'output';
  readonly types: readonly Type[];
  /** Absent for a gate that carries no values. */
  readonly data?: Signal;
  /** Absent for a level gate. */
  readonly handshake?: { readonly valid: Signal; readonly ready: Signal };
  /** Inside the circuit: high when a level gate is written or sampled. Absent if it never is. */
  readonly strobe?: Signal;
  /** Whether an event on it can start a `[>` handler, and so withdraw an output. */
  readonly interrupts: boolean;
}

export interface Circuit {
  readonly module: Module;
  /** In the order of the top process's gates. */
  readonly gates: readonly GatePort[];
  readonly done: Signal;
  /** Whether stalls can change what its outputs show, as in an arbiter or on a level gate. */
  readonly timingSensitive: boolean;
}

/** A handshake inside a circuit of several controllers, and the actions of the specification that it stands for. */
export interface Tap {
  /** The process, by the sides of the parallel operators above it: `lr` is right in the left side of the first. */
  readonly places: readonly string[];
  readonly actions: readonly Span[];
  /** The names of its `valid` and `ready` in the flat module. */
  readonly wires: readonly string[];
}

export interface PortEvent {
  /** The clock edges since reset that came before it. */
  readonly cycle: number;
  /** An index into the gates. */
  readonly gate: number;
  readonly data: bigint;
}
