// Seeded faults in synthesised circuits, and a judge of whether one changes behaviour that shares nothing with the prover.
import { checkConformance } from '../checkers/conformance.js';
import type { NetlistSimulator } from '../simulators/netlist/simulator.js';
import { CombinationalLoop, flatten } from '../spec/netlist/flatten.js';
import type { Module, Net, Operator, Signal } from '../spec/netlist/netlist.js';
import { constant, HIGH, not } from '../spec/netlist/nets.js';
import type { Circuit } from '../spec/netlist/ports.js';
import { Random } from '../spec/random.js';
import type { Design } from '../synth/design.js';
import { runTrial, type Trial } from '../synth/testbench/trial.js';

type Operation = Net & { kind: 'operation' };
/** A net, and where it is: what it drives, and whether it is a register's enable. */
interface Site {
  readonly net: Net;
  readonly target: string;
  readonly isEnable: boolean;
}
type Mutator = (site: Site, random: Random, signals: readonly Signal[]) => Net | undefined;

const OTHER_OPERATOR: Partial<Record<Operator, Operator>> = {
  add: 'sub',
  sub: 'add',
  mul: 'add',
  and: 'or',
  or: 'and',
  xor: 'or',
  ult: 'slt',
  slt: 'ult',
  shl: 'lshr',
  lshr: 'ashr',
  ashr: 'lshr',
};
const ORDERED: readonly Operator[] = ['sub', 'ult', 'slt', 'mux', 'concat', 'udiv', 'urem'];

function withoutOne({ operands, ...rest }: Operation, random: Random): Net {
  const kept = operands.toSpliced(random.below(operands.length), 1);
  return kept.length === 1 ? kept[0] : { ...rest, operands: kept };
}

const MUTATORS: Readonly<Record<string, Mutator>> = {
  'swapped operand': ({ net }) =>
    net.kind === 'operation' && ORDERED.includes(net.operator)
      ? { ...net, operands: [...net.operands.slice(0, -2), ...net.operands.slice(-2).reverse()] }
      : undefined,
  'wrong enable': ({ net, isEnable }, random) => {
    if (!isEnable || net.kind === 'constant') return undefined;
    return net.kind === 'operation' && net.operator === 'and'
      ? withoutOne(net, random)
      : random.pick([HIGH, not(net)]);
  },
  'lost stall': ({ net, target }, random) =>
    /stalled|busy|offered|fires|ready|valid/.test(target) &&
    net.kind === 'operation' &&
    /^(and|or)$/.test(net.operator)
      ? withoutOne(net, random)
      : undefined,
  'stuck state': ({ target, isEnable }) =>
    isEnable && /state|happened|waited|cycle/.test(target) ? constant(0, 1) : undefined,
  'wrong operator': ({ net }) => {
    const operator = net.kind === 'operation' && OTHER_OPERATOR[net.operator];
    return operator ? { ...net, operator } : undefined;
  },
  'wrong constant': ({ net }, random) =>
    net.kind === 'constant' && net.width > 1
      ? constant(net.value ^ (1n << BigInt(random.below(net.width))), net.width)
      : undefined,
  'wrong source': ({ net }, random, signals) => {
    const others = signals.filter((signal) => signal.width === net.width && signal !== net);
    return net.kind === 'signal' && net.width > 1 && others.length > 0 ? random.pick(others) : undefined;
  },
};
export const MUTATION_KINDS: readonly string[] = Object.keys(MUTATORS);

/** The module with `change` applied to each net, outermost first. */
function rewrite(module: Module, change: (site: Site) => Net | undefined): Module {
  const visit = (net: Net, target: string, isEnable = false): Net =>
    change({ net, target, isEnable }) ??
    (net.kind === 'operation'
      ? { ...net, operands: net.operands.map((operand) => visit(operand, target)) }
      : net);
  return {
    ...module,
    wires: module.wires.map((wire) => ({ ...wire, value: visit(wire.value, wire.signal.name) })),
    registers: module.registers.map(({ writes, ...register }) => ({
      ...register,
      writes: writes.map(({ enable, value }) => ({
        enable: visit(enable, register.signal.name, true),
        value: visit(value, register.signal.name),
      })),
    })),
  };
}

export interface Mutant {
  readonly kind: string;
  readonly target: string;
  readonly module: Module;
}

/** One fault. The seed picks its kind in turn, and its place at random. */
export function mutate(module: Module, seed: number): Mutant {
  const random = new Random(seed);
  const signals = module.registers.map(({ signal }) => signal);
  for (let turn = seed; ; turn++) {
    const kind = MUTATION_KINDS[turn % MUTATION_KINDS.length];
    const options: { index: number; net: Net; target: string }[] = [];
    let index = 0;
    rewrite(module, (site) => {
      const net = MUTATORS[kind](site, random, signals);
      if (net) options.push({ index, net, target: site.target });
      index++;
      return undefined;
    });
    if (options.length === 0) continue;
    const chosen = random.pick(options);
    index = 0;
    const mutant = rewrite(module, () => (index++ === chosen.index ? chosen.net : undefined));
    try {
      flatten(mutant);
      return { kind, target: chosen.target, module: mutant };
    } catch (error) {
      if (!(error instanceof CombinationalLoop)) throw error;
    }
  }
}

/** No example is silent for this long unless it has ended. */
const SILENCE = 3000;

/** How random runs of the mutant differ from what the specification allows, if they do. A mere change of pace does not count. */
export function observedChange(
  { reference, rtl }: Design,
  module: Module,
  runs: number,
  cycles: number,
): string | undefined {
  const circuit = { ...rtl, module };
  for (let seed = 1; seed <= runs; seed++) {
    const watch = new HandshakeWatch(circuit);
    const trial = runTrial(circuit, { seed, cycles, watch: (simulator) => watch.sample(simulator) });
    const { events, end } = trial;
    if (watch.broken) return 'handshake';
    if (checkConformance(reference, events, end.reason === 'done').verdict === 'fails') return 'values';
    if (
      end.reason === 'idle' ||
      (end.reason === 'limit' && end.cycles - (events.at(-1)?.cycle ?? 0) > SILENCE)
    )
      return 'progress';
    const bitTime = (run: Trial): number =>
      shortestGap(
        run,
        rtl.gates.findIndex(({ handshake }) => !handshake),
      );
    if (bitTime(trial) < Infinity && bitTime(trial) !== bitTime(runTrial(rtl, { seed, cycles })))
      return 'wait';
  }
  return undefined;
}

function shortestGap({ events }: Trial, level: number): number {
  const cycles = events.filter(({ gate }) => gate === level).map(({ cycle }) => cycle);
  return cycles.slice(1).reduce((least, cycle, i) => Math.min(least, cycle - cycles[i]), Infinity);
}

class HandshakeWatch {
  broken = false;
  private held: (bigint | undefined)[] = [];

  constructor(private readonly circuit: Circuit) {}

  sample(simulator: NetlistSimulator): void {
    const { gates } = this.circuit;
    const high = (signal: Signal): boolean => simulator.get(signal) === 1n;
    const isInterrupted = gates.some(
      ({ interrupts, handshake }) => interrupts && high(handshake!.valid) && high(handshake!.ready),
    );
    this.held = gates.map(({ direction, handshake, data }, gate) => {
      if (direction === 'input' || !handshake || isInterrupted) return undefined;
      const offer = high(handshake.valid) ? (data ? simulator.get(data) : 0n) : undefined;
      this.broken ||= this.held[gate] !== undefined && this.held[gate] !== offer;
      return high(handshake.ready) ? undefined : offer;
    });
  }
}
