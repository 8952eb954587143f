// Drives a circuit's gates. The generated testbench is this environment in Verilog, draw for draw.
import type { Signal } from '../../spec/netlist/netlist.js';
import type { Circuit, PortEvent } from '../../spec/netlist/ports.js';
import { xorshift32 } from '../../spec/random.js';
import type { NetlistSimulator } from './simulator.js';

export interface Stimulus {
  /** The value to offer next on an input gate, or undefined if there are no more. */
  next(gate: number): bigint | undefined;
  /** Per gate, in how many cycles of 256 it stalls. */
  readonly stalls: readonly number[];
  /** The first state of the generator that decides stalls. Not 0. */
  readonly seed: number;
  /** Whether a level input moves on to its next value when it is sampled, or whenever it does not stall. */
  readonly levels: 'sampled' | 'timed';
}

export interface RunOptions {
  readonly cycles: number;
  /** Ends the run after the cycle that brings this many events. */
  readonly events?: number;
  /** Called in each cycle just before its edge, with the simulator settled. */
  readonly onCycle?: () => void;
  /** Called now and then, to let a long run be stopped. */
  readonly checkpoint?: () => void;
  readonly onEvent: (event: PortEvent) => void;
}

export interface RunEnd {
  /** `idle`: the circuit waits for an input that has no more values. */
  readonly reason: 'done' | 'idle' | 'limit';
  readonly cycles: number;
}

/** One gate's side of the environment. */
interface Driver {
  readonly gate: number;
  readonly isInput: boolean;
  readonly isLevel: boolean;
  readonly stall: number;
  readonly data?: Signal;
  /** Slots of the two signals that are both high at an event; -1 if there never is one. */
  readonly valid: number;
  readonly ready: number;
  /** An input whose last value has been taken, and that is free to offer the next. */
  free: boolean;
  exhausted: boolean;
  fired: boolean;
  value: bigint;
}

export function runCircuit(
  circuit: Circuit,
  simulator: NetlistSimulator,
  stimulus: Stimulus,
  options: RunOptions,
): RunEnd {
  const { bits } = simulator;
  const { onCycle, onEvent } = options;
  const drivers = createDrivers(circuit, simulator, stimulus);
  const done = simulator.slot(circuit.done);
  // A cycle's work grows with the circuit.
  const period = Math.ceil(200_000 / (simulator.module.wires.length + 50));
  let random = stimulus.seed;
  let eventsLeft = options.events ?? Infinity;
  for (let cycle = 0; cycle < options.cycles; cycle++) {
    if (cycle % period === 0) options.checkpoint?.();
    // Whether anything held back in this cycle could still move the circuit in a later one.
    let unsettled = false;
    for (const driver of drivers) {
      random = xorshift32(random);
      const stalled = random >>> 24 < driver.stall;
      if (!driver.isInput) {
        if (!driver.isLevel) bits[driver.ready] = stalled ? 0 : 1;
        unsettled ||= stalled;
      } else if (driver.free && !driver.exhausted) {
        if (stalled) unsettled = true;
        else offer(driver, stimulus, simulator);
      }
    }
    simulator.settle();
    onCycle?.();
    if (bits[done]) return { reason: 'done', cycles: cycle };

    let events = 0;
    for (const driver of drivers) {
      driver.fired = driver.valid >= 0 && (bits[driver.valid] & bits[driver.ready]) !== 0;
      if (!driver.fired) continue;
      events++;
      if (!driver.isInput && !driver.isLevel && driver.data) driver.value = simulator.get(driver.data);
    }
    const changed = simulator.clock();
    if (events === 0) {
      if (!changed && !unsettled) return { reason: 'idle', cycles: cycle };
      continue;
    }
    for (const driver of drivers) {
      if (!driver.fired) continue;
      // A level output shows its new value only after the edge.
      if (driver.isLevel && !driver.isInput) driver.value = simulator.get(driver.data!);
      onEvent({ cycle, gate: driver.gate, data: driver.value });
      driver.free = true;
      if (driver.isInput && !driver.isLevel) bits[driver.valid] = 0;
    }
    if ((eventsLeft -= events) <= 0) return { reason: 'limit', cycles: cycle + 1 };
  }
  return { reason: 'limit', cycles: options.cycles };
}

function createDrivers({ gates }: Circuit, simulator: NetlistSimulator, { stalls }: Stimulus): Driver[] {
  return gates.map(({ direction, data, handshake, strobe }, gate) => {
    const slot = (signal: Signal | undefined): number => (signal ? simulator.slot(signal) : -1);
    const [valid, ready] = [slot(handshake?.valid ?? strobe), slot(handshake?.ready ?? strobe)];
    const state = { free: true, exhausted: false, fired: false, value: 0n };
    return {
      gate,
      isInput: direction === 'input',
      isLevel: !handshake,
      stall: stalls[gate],
      data,
      valid,
      ready,
      ...state,
    };
  });
}

function offer(driver: Driver, stimulus: Stimulus, simulator: NetlistSimulator): void {
  const value = stimulus.next(driver.gate);
  driver.exhausted = value === undefined;
  if (value === undefined) return;
  driver.free = driver.isLevel && stimulus.levels === 'timed';
  if (!driver.isLevel) simulator.bits[driver.valid] = 1;
  if (!driver.data) return;
  driver.value = value;
  simulator.set(driver.data, value);
}
