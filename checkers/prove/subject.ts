// What a proof is about: a circuit, and the specification that it is held to.
import type { Memory, Module, Signal } from '../../spec/netlist/netlist.js';
import type { GatePort, Tap } from '../../spec/netlist/ports.js';
import type { Behaviour, System } from '../../spec/process/model.js';

export type Storage = Signal | Memory;

/** What the schedule and the binding say of one controller. A pipeline has no states. */
export interface ControllerHint {
  /** The name of its state register. */
  readonly register: string;
  /** By code. */
  readonly states: readonly StateHint[];
}

/** Actions and variables are given by where they start in the text. */
export interface StateHint {
  /** Those whose events it offers. */
  readonly actions: readonly number[];
  /** Only of a state that starts a region: the registers that hold its variables, by name. */
  readonly homes?: readonly { readonly variable: number; readonly register: string }[];
}

export interface Subject {
  readonly system: System;
  /** Flat. */
  readonly module: Module;
  /** A level gate's `strobe` is only a hint. */
  readonly gates: readonly GatePort[];
  readonly done: Signal;
  /** Hints, which are not trusted. */
  readonly taps?: readonly Tap[];
  readonly controllers?: readonly ControllerHint[];
  /** Of Verilog that was read, whose reset is an input like any other. A netlist of Weft's starts in its reset state. */
  readonly foreign?: {
    readonly reset: Signal;
    readonly activeLow: boolean;
    /** Inputs that stand for `x`: they take any value in each cycle. */
    readonly unknowns: readonly Signal[];
    /** The words of each register and memory, as binary digits. Those that are `x` or missing may start with any value. */
    readonly powerUp: ReadonlyMap<Storage, readonly (string | undefined)[]>;
  };
}

/** How long foreign Verilog is held in reset, with no input offered. */
export const RESET_CYCLES = 2;

/**
 * By `allowanceKey`: the cycles that may pass between the end of a `wait` and the next event, since they pass without
 * the `wait` too. Where there is no entry, or it is infinite, the event may come any time later.
 */
export type Allowances = ReadonlyMap<string, number>;

export const allowanceKey = (wait: Behaviour, gate: number): string => `${wait.span.start} ${gate}`;

export const isHandshakeInput = ({ direction, handshake }: GatePort): boolean =>
  direction === 'input' && handshake !== undefined;
