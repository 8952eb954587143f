// A netlist simulator that can tell when a system has come to rest, although slot counters and LFSRs never do.
import type { Module, Signal } from '../../spec/netlist/netlist.js';
import { isWide } from '../netlist/code.js';
import { NetlistSimulator } from '../netlist/simulator.js';
import type { FlowTaps, Tap } from './monitor.js';

export interface WatchedSystem {
  readonly module: Module;
  /** The names of the cores' instances. */
  readonly cores: readonly string[];
  readonly taps: readonly FlowTaps[];
  readonly interfaces: readonly { readonly sends: Tap; readonly receives: Signal; readonly busy: string }[];
}

/** A word that a core writes to RAM shows in its registers a cycle later, so one quiet cycle is not enough. */
const QUIET_CYCLES = 2;
const WIRES_PER_CHECKPOINT = 200_000;

/** Its `clock` says that nothing changed once no core moves, and no flit waits or travels. */
export function systemSimulator(
  { module, cores, taps, interfaces }: WatchedSystem,
  checkpoint?: () => void,
): NetlistSimulator {
  const simulator = new NetlistSimulator(module, { checkpoint });
  const { bits, clock } = simulator;
  const { wires, registers } = simulator.module;
  const slot = (signal: Signal): number => simulator.slot(signal);
  const pair = ({ valid, ready }: Tap): readonly [number, number] => [slot(valid), slot(ready)];
  const named = new Map(wires.map(({ signal }) => [signal.name, signal]));
  const busy = interfaces.map((each) => slot(named.get(each.busy)!));
  const sends = interfaces.map((each) => pair(each.sends));
  const receives = interfaces.map((each) => slot(each.receives));
  const handshakes = taps.flatMap(({ put, get }) => [pair(put), pair(get)]);
  const instances = new Set(cores);
  const state = registers.map(({ signal }) => signal).filter(({ name }) => instances.has(name.split('.')[0]));
  const [narrow, wide] = [state.filter((signal) => !isWide(signal)).map(slot), state.filter(isWide)];
  const before = new Int32Array(narrow.length);
  const period = Math.ceil(WIRES_PER_CHECKPOINT / (wires.length + 1));
  let [travelling, quiet, cycle] = [0, 0, 0];

  const tick = (): boolean => {
    if (cycle++ % period === 0) checkpoint?.();
    let moves = travelling > 0;
    for (const at of busy) moves ||= bits[at] !== 0;
    for (const [valid, ready] of handshakes) moves ||= (bits[valid] & bits[ready]) !== 0;
    for (const [valid, ready] of sends) travelling += bits[valid] & bits[ready];
    for (const at of receives) travelling -= bits[at];
    if (moves) clock();
    else {
      for (let i = 0; i < narrow.length; i++) before[i] = bits[narrow[i]];
      const words = wide.map((signal) => simulator.get(signal));
      clock();
      moves =
        narrow.some((at, i) => bits[at] !== before[i]) ||
        wide.some((signal, i) => simulator.get(signal) !== words[i]);
    }
    quiet = moves ? 0 : quiet + 1;
    return quiet < QUIET_CYCLES;
  };
  return Object.assign(simulator, { clock: tick });
}
