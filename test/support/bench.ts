import { runCircuit } from '../../simulators/netlist/environment.js';
import { NetlistSimulator } from '../../simulators/netlist/simulator.js';
import { designOf } from './circuits.js';

/** A synthesised circuit whose ports a test sets and reads by name, cycle by cycle. */
export class Bench {
  constructor(module) {
    this.simulator = new NetlistSimulator(module);
    this.ports = new Map(module.ports.map(({ signal }) => [signal.name, signal]));
  }

  static of(text, options = {}) {
    return new Bench(designOf(text, options).rtl.module);
  }

  /** Sets inputs, which keep their values, and returns every port as it is just before the next edge. */
  cycle(inputs = {}) {
    for (const [name, value] of Object.entries(inputs))
      this.simulator.set(this.ports.get(name), BigInt(value));
    this.simulator.settle();
    const seen = Object.fromEntries(
      [...this.ports].map(([name, signal]) => [name, Number(this.simulator.get(signal))]),
    );
    this.simulator.clock();
    return seen;
  }

  cycles(count, inputs = {}) {
    return Array.from({ length: count }, () => this.cycle(inputs));
  }
}

/** The cycles of each gate's events when nothing stalls. */
export function eventCycles(text, inputs = {}, cycles = 400) {
  const { rtl } = designOf(text);
  const queues = rtl.gates.map(({ name }) => (inputs[name] ?? []).map(BigInt));
  const found = Object.fromEntries(rtl.gates.map(({ name }) => [name, []]));
  const stimulus = {
    next: (gate) => queues[gate].shift(),
    stalls: queues.map(() => 0),
    seed: 1,
    levels: 'sampled',
  };
  runCircuit(rtl, new NetlistSimulator(rtl.module), stimulus, {
    cycles,
    onEvent: ({ gate, cycle }) => found[rtl.gates[gate].name].push(cycle),
  });
  return found;
}
