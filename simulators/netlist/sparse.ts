// In a large state machine nearly all the logic is idle in any one cycle. This form of the simulator works
// out only the wires whose operands have changed, and tries only the writes whose state is active.
import { walkNet, type Module, type Net, type Signal } from '../../spec/netlist/netlist.js';
import { Coder, isWide, type CompiledNetlist } from './code.js';

type Bits = number | bigint;

/** With fewer states than this, straight-line code is faster. */
const MIN_STATES = 100;

/** A signal, and the wires (by their place in the order of evaluation) that read it. */
interface Node {
  readonly slot: number;
  readonly wide: boolean;
  readonly readers: number[];
  /** Wires of the form `signal == constant`, by the constant. They change only when it comes or goes. */
  readonly decoders: Map<Bits, number[]>;
  /** The writes that can be enabled only while this signal is high. */
  readonly writes: number[];
  seen: Bits;
}

function decoded(net: Net): [Signal, number] | undefined {
  if (net.kind !== 'operation' || net.operator !== 'eq') return undefined;
  const [signal, code] = net.operands;
  return signal.kind === 'signal' && code.kind === 'constant' && !isWide(signal)
    ? [signal, Number(code.value) | 0]
    : undefined;
}

export function isMostlyIdle({ wires, memories }: Module): boolean {
  return memories.length === 0 && wires.filter(({ value }) => decoded(value)).length >= MIN_STATES;
}

export function compileSparse(module: Module): CompiledNetlist {
  const coder = new Coder(module);
  const { wires, registers } = module;
  const nodes = new Map<Signal, Node>();
  const nodeOf = (signal: Signal): Node => {
    const wide = isWide(signal);
    if (!nodes.has(signal))
      nodes.set(signal, {
        slot: coder.index.get(signal)!,
        wide,
        readers: [],
        decoders: new Map(),
        writes: [],
        seen: wide ? 0n : 0,
      });
    return nodes.get(signal)!;
  };
  wires.forEach(({ value }, wire) => {
    const [signal, code] = decoded(value) ?? [];
    if (signal) nodeOf(signal).decoders.set(code!, [...(nodeOf(signal).decoders.get(code!) ?? []), wire]);
    else
      walkNet(
        value,
        (part) =>
          (part.kind === 'signal' || part.kind === 'slice') &&
          nodeOf('signal' in part ? part.signal : part).readers.push(wire),
      );
  });
  const writes = registers.flatMap((register) =>
    register.writes.map((write) => ({ ...write, target: nodeOf(register.signal) })),
  );
  const candidates = new BitSet(writes.length);
  writes.forEach(({ enable }, write) => {
    const first = enable.kind === 'operation' && enable.operator === 'and' ? enable.operands[0] : enable;
    if (first.kind === 'signal') nodeOf(first).writes.push(write);
    else candidates.set(write, true);
  });
  const driven = wires.map(({ signal }) => nodeOf(signal));
  const sources = [...module.ports.filter(({ direction }) => direction === 'input'), ...registers].map(
    ({ signal }) => nodeOf(signal),
  );

  const evaluators = wires.map(({ value }) => `() => ${coder.code(value)}`);
  const writers = writes.map(
    ({ enable, value }) => `() => ${coder.code(enable)} ? ${coder.code(value)} : undefined`,
  );
  type Exports = { evaluate: (() => Bits)[]; written: (() => Bits | undefined)[] };
  const { evaluate, written, ...linked } = coder.link<Exports>(
    '',
    `evaluate: [${evaluators.join()}], written: [${writers.join()}]`,
  );
  const { narrow, wide } = linked;
  const stale = new BitSet(wires.length);
  wires.forEach((_, wire) => stale.set(wire, true));

  const load = (node: Node): Bits => (node.wide ? wide[node.slot] : narrow[node.slot]);
  const store = (node: Node, value: Bits): unknown =>
    node.wide ? (wide[node.slot] = value as bigint) : (narrow[node.slot] = value as number);
  const announce = (node: Node, value: Bits): void => {
    for (const wire of node.readers) stale.set(wire, true);
    for (const wire of node.decoders.get(node.seen) ?? NONE) stale.set(wire, true);
    for (const wire of node.decoders.get(value) ?? NONE) stale.set(wire, true);
    for (const write of node.writes) candidates.set(write, value !== 0);
    node.seen = value;
  };
  const settle = (): void => {
    for (const node of sources) if (load(node) !== node.seen) announce(node, load(node));
    // A wire's readers come after it, so one pass is enough.
    for (let wire = stale.next(0); wire >= 0; wire = stale.next(wire + 1)) {
      stale.set(wire, false);
      const value = evaluate[wire]();
      if (value === driven[wire].seen) continue;
      store(driven[wire], value);
      announce(driven[wire], value);
    }
  };
  const pending = new Map<Node, Bits>();
  const clock = (): boolean => {
    pending.clear();
    for (let write = candidates.next(0); write >= 0; write = candidates.next(write + 1)) {
      const value = written[write]();
      if (value !== undefined) pending.set(writes[write].target, value);
    }
    let changed = false;
    for (const [node, value] of pending) {
      changed ||= load(node) !== value;
      store(node, value);
    }
    return changed;
  };
  return { ...linked, settle, clock };
}

const NONE: readonly number[] = [];

class BitSet {
  private readonly words: Int32Array;

  constructor(size: number) {
    this.words = new Int32Array((size >> 5) + 1);
  }

  set(index: number, member: boolean): void {
    if (member) this.words[index >> 5] |= 1 << index;
    else this.words[index >> 5] &= ~(1 << index);
  }

  /** The lowest member from `index` up, or -1. */
  next(index: number): number {
    const { words } = this;
    let at = index >> 5;
    let word = words[at] & (-1 << index);
    while (word === 0) {
      if (++at === words.length) return -1;
      word = words[at];
    }
    return 32 * at + 31 - Math.clz32(word & -word);
  }
}
