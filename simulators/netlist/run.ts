// A run of a circuit, as each checker gives its traces: where it starts, and its inputs in each cycle.
import type { Signal } from '../../spec/netlist/netlist.js';
import type { Harness } from './harness.js';
import { NetlistSimulator } from './simulator.js';

export type Valuation = ReadonlyMap<Signal, bigint>;

export interface Run {
  /** The registers that do not start at their reset values. */
  readonly start: Valuation;
  readonly inputs: readonly Valuation[];
  /** The cycles from this one on repeat for ever. */
  readonly loop?: number;
}

/** With its reset released. */
export function simulatorOf({ module, reset }: Harness, start: Valuation = new Map()): NetlistSimulator {
  const simulator = new NetlistSimulator(module, { stateJumps: true });
  if (reset) simulator.set(reset.signal, BigInt(reset.activeLow));
  drive(simulator, start);
  return simulator;
}

export function drive(simulator: NetlistSimulator, values: Valuation): void {
  for (const [signal, value] of values) simulator.set(signal, value);
}

export function valuationOf(simulator: NetlistSimulator, signals: readonly Signal[]): Valuation {
  return new Map(signals.map((signal) => [signal, simulator.get(signal)]));
}

/** Calls `sample` while each cycle is settled, and returns the simulator after the last clock edge. */
export function replayRun(
  harness: Harness,
  { start, inputs }: Run,
  sample: (simulator: NetlistSimulator, cycle: number) => void,
): NetlistSimulator {
  const simulator = simulatorOf(harness, start);
  inputs.forEach((values, cycle) => {
    drive(simulator, values);
    simulator.settle();
    sample(simulator, cycle);
    simulator.clock();
  });
  return simulator;
}
