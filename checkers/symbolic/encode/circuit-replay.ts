// Runs a symbolic trace of a circuit in the netlist simulator.
import {
  drive,
  simulatorOf,
  valuationOf,
  type Run,
  type Valuation,
} from '../../../simulators/netlist/run.js';
import { eventLabel } from '../../../simulators/process/state-space.js';
import type { Assignment } from '../../../solvers/bdd/inspect.js';
import { nextOf } from '../../../solvers/bdd/steps.js';
import { valueOf } from '../../../solvers/bdd/words.js';
import { INTERNAL } from '../../../spec/lts/state-space.js';
import type { Signal } from '../../../spec/netlist/netlist.js';
import { unpack } from '../../../spec/process/types.js';
import type { Channel, Layout, Visibility } from './circuit-layout.js';

/** Throws unless the inputs of the transitions make the circuit show these labels and reach the same registers. `loop` counts transitions. */
export function replayCircuit(
  { harness, module, channels, sources, unstarted }: Layout,
  visibility: Visibility,
  transitions: readonly Assignment[],
  labels: readonly string[],
  loop?: number,
): Run {
  const { starts } = harness;
  const simulator = simulatorOf({ ...harness, module });
  const registers = module.registers.map(({ signal }) => signal);
  const high = (signal: Signal | undefined): boolean => signal !== undefined && simulator.get(signal) !== 0n;
  const fires = ({ gate }: Channel): boolean =>
    !gate || (gate.handshake ? high(gate.handshake.valid) && high(gate.handshake.ready) : high(gate.strobe));
  const labelOf = ({ name, gate, types, signals }: Channel): string => {
    if (visibility(name) !== 'values') return visibility(name) === 'gate' ? name : INTERNAL;
    const values = signals.map((signal) => simulator.get(signal));
    return eventLabel(name, types, gate?.data ? unpack(types, values[0]) : values);
  };

  const pending = unstarted ? [INTERNAL] : [];
  const after = (transition: Assignment, signal: Signal): bigint =>
    valueOf(nextOf(sources.get(signal)!.variables), transition);
  if (unstarted && transitions.length > 0)
    for (const signal of registers) simulator.set(signal, after(transitions[0], signal));
  else for (const [signal, bit] of starts?.[0] ?? []) simulator.set(signal, BigInt(bit));
  let agrees =
    starts?.some((start) => [...start].every(([signal, bit]) => simulator.get(signal) === BigInt(bit))) ??
    true;
  const start = valuationOf(simulator, starts ? registers : []);
  const free = [...sources].filter(([, { role }]) => role === 'local');
  const inputs: Valuation[] = [];
  let repeats: number | undefined;
  transitions.forEach((transition, step) => {
    if (step === loop) repeats = inputs.length;
    if (pending.length === 0) {
      inputs.push(new Map(free.map(([signal, { variables }]) => [signal, valueOf(variables, transition)])));
      drive(simulator, inputs.at(-1)!);
      simulator.settle();
      const fired = channels.filter(fires);
      const before = fired.map(labelOf);
      simulator.clock();
      const isLate = ({ gate }: Channel): boolean => gate?.direction === 'output' && !gate.handshake;
      pending.push(...fired.map((channel, i) => (isLate(channel) ? labelOf(channel) : before[i])));
    }
    agrees &&=
      (pending.shift() ?? INTERNAL) === labels[step] &&
      registers.every((signal) => simulator.get(signal) === after(transition, signal));
  });
  if (!agrees) throw new Error('a symbolic trace does not replay');
  return { start, inputs, loop: repeats };
}
