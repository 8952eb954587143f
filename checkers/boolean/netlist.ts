// A circuit as a Boolean network: a node for each bit of its registers, then an input for each bit of its pins.
import type { Harness } from '../../simulators/netlist/harness.js';
import type { Gates } from '../../solvers/bdd/words.js';
import { NetworkBuilder } from '../../spec/boolean/builder.js';
import {
  FALSE,
  FREE,
  negate,
  TRUE,
  type BooleanNetwork,
  type Cube,
  type Literal,
} from '../../spec/boolean/network.js';
import { legalNames } from '../../spec/boolean/write-bnet.js';
import type { Quantity } from '../../spec/lts/state-space.js';
import { flatten } from '../../spec/netlist/flatten.js';
import type { Signal } from '../../spec/netlist/netlist.js';
import type { Probe } from '../../spec/netlist/probes.js';
import { Logic } from '../symbolic/encode/logic.js';

/** A register or a port as its source knows it. */
export interface NodeWord extends Quantity {
  /** From the least significant bit. */
  readonly nodes: readonly number[];
}

export interface CircuitNetwork {
  readonly network: BooleanNetwork;
  /** Its module is flat. */
  readonly harness: Harness;
  /** Where each node is in that module. */
  readonly bits: readonly { readonly signal: Signal; readonly bit: number }[];
  /** Each node is in one. */
  readonly words: readonly NodeWord[];
  /** The states that reset can leave it in. */
  readonly starts: readonly Cube[];
  /** The same nodes, then one for each bit of an output, whose rule is that bit's present value. */
  readonly withOutputs: BooleanNetwork;
}

function gatesOf(builder: NetworkBuilder): Gates {
  return {
    and: (a, b) => builder.and(a, b),
    or: (a, b) => builder.or(a, b),
    xor: (a, b) => builder.xor(a, b),
    iff: (a, b) => negate(builder.xor(a, b)),
    ite: (condition, a, b) => builder.mux(condition, a, b),
    all: (literals) => builder.all(literals),
    scope: (compute) => compute(),
    mark: () => 0,
    release: () => undefined,
  };
}

function bitName({ name, width, indices: [high, low] = [1, 0] }: Quantity, bit: number): string {
  return width === 1 ? name : `${name}[${high >= low ? low + bit : low - bit}]`;
}

/** The module has no memories. Its reset is held inactive. `probes` give the names of its source. */
export function circuitNetwork(given: Harness, probes: readonly Probe[] = []): CircuitNetwork {
  const module = flatten(given.module);
  const { reset = module.reset } = given;
  const ports = module.ports.slice(2).filter(({ signal }) => signal !== reset.signal);
  const pins = ports.flatMap(({ signal, direction }) => (direction === 'input' ? signal : []));
  const builder = new NetworkBuilder();
  const bits: CircuitNetwork['bits'][number][] = [];
  const sources = new Map<Signal, Literal[]>();
  for (const signal of [...module.registers.map((register) => register.signal), ...pins])
    sources.set(
      signal,
      Array.from({ length: signal.width }, (_, bit) => builder.node(bits.push({ signal, bit }) - 1)),
    );
  const logic = new Logic(
    gatesOf(builder),
    module,
    new Map([...sources, [reset.signal, [reset.activeLow ? TRUE : FALSE]]]),
  );
  const nodeAt = new Map(bits.map((_, node) => [builder.node(node), node]));
  const nodesOf = (signal: Signal): (number | undefined)[] =>
    logic.valueOf(signal).map((bit) => nodeAt.get(bit));

  // A bit has a name wherever it is wired to, and its own comes first.
  const outputs = ports.flatMap(({ signal, direction }) => (direction === 'output' ? signal : []));
  const rank = ({ signal, isStored }: Probe): number => Number(isStored || sources.has(signal!));
  const named = new Set<number | undefined>([undefined]);
  const words: NodeWord[] = [];
  const claim = (quantity: Quantity, nodes: readonly (number | undefined)[]): void => {
    if (nodes.some((node) => named.has(node)) || new Set(nodes).size < nodes.length) return;
    for (const node of nodes) named.add(node);
    const { name, width, signed, members, indices } = quantity;
    words.push({ name, width, signed, members, indices, nodes: nodes as number[] });
  };
  const candidates = probes
    .filter(({ signal }) => signal)
    .sort((a, b) => rank(b) - rank(a))
    .map((probe) => ({ probe, nodes: nodesOf(probe.signal!) }));
  for (const { probe, nodes } of candidates) claim(probe, nodes);
  for (const { probe, nodes } of candidates)
    nodes.forEach((node, bit) => claim({ name: bitName(probe, bit), width: 1 }, [node]));
  for (const signal of sources.keys()) claim(signal, nodesOf(signal));

  // Yosys lists bits in an order of its own, so the nodes are numbered again, word by word, high bits first.
  const isPin = ({ nodes }: NodeWord): number => Number(pins.includes(bits[nodes[0]].signal));
  const byName = new Intl.Collator('en', { numeric: true }).compare;
  words.sort(
    (a, b) =>
      isPin(a) - isPin(b) || (given.starts && !isPin(a) ? byName(a.name, b.name) : a.nodes[0] - b.nodes[0]),
  );
  const order = words.flatMap(({ nodes }) => nodes.toReversed());
  builder.renumber(order);
  const places = new Map(order.map((node, place) => [node, place]));
  const names = words.flatMap((word) => word.nodes.map((_, bit) => bitName(word, bit)).reverse());
  const nexts = module.registers.flatMap((register) => logic.nextOf(register));
  const rules = order.map((node): Literal | undefined => nexts[node]);
  const shown = outputs.flatMap((signal) =>
    logic.valueOf(signal).map((rule, bit) => ({ signal, bit, rule })),
  );
  const placed = order.map((node) => bits[node]);
  const resetValues = new Map(module.registers.map(({ signal, resetValue }) => [signal, resetValue.value]));
  const startOf = (valueOf: (signal: Signal) => bigint | number | undefined): Cube =>
    Uint8Array.from(placed, ({ signal, bit }) => {
      const value = valueOf(signal);
      return value === undefined ? FREE : Number((BigInt(value) >> BigInt(bit)) & 1n);
    });
  return {
    network: builder.finish(distinct(names), rules),
    harness: { ...given, module },
    bits: placed,
    words: words.map((word) => ({ ...word, nodes: word.nodes.map((node) => places.get(node)!) })),
    starts: given.starts?.map((start) => startOf((signal) => start.get(signal))) ?? [
      startOf((signal) => resetValues.get(signal)),
    ],
    withOutputs: builder.finish(
      [...distinct(names), ...shown.map(({ signal, bit }) => bitName(signal, bit))],
      [...rules, ...shown.map(({ rule }) => rule)],
    ),
  };
}

function distinct(names: readonly string[]): string[] {
  const seen = new Set<string>();
  const marked = names.map((name) => (seen.size === seen.add(name).size ? `${name}\0` : name));
  return legalNames(marked, (name) => name.replace('\0', ''));
}
