// Two first orders for the variables of circuits. One suits datapaths, and the other rows of like cells.
import { arrange } from '../../../solvers/bdd/arrange.js';
import type { Net, Signal } from '../../../spec/netlist/netlist.js';
import type { Field, Layout } from './circuit-layout.js';

export type Order = (readonly [field: Field, bit: number])[];

/** A word steers, rather than carries data, if it is no wider than this and than half the widest. */
const MAX_CONTROL_WIDTH = 8;

function bitsOf(layouts: readonly Layout[]): Order {
  return layouts.flatMap(({ fields }) =>
    fields.flatMap((field) => Array.from({ length: field.width }, (_, bit) => [field, bit] as const)),
  );
}

/** Narrow words first, then the bits of all wide words by their significance. */
export function bySlices(layouts: readonly Layout[]): Order {
  const widths = new Map<string, number>();
  const placed = bitsOf(layouts).map(([field, bit]) => {
    // Yosys gives each bit of a register a name of its own.
    const name = field.signal?.name ?? '';
    const [, word = name, offset = 0] = (field.width === 1 && /^(.*)_(\d+)$/.exec(name)) || [];
    const index = bit + Number(offset);
    widths.set(word, Math.max(widths.get(word) ?? 0, index + 1));
    return { item: [field, bit] as const, word, index };
  });
  const bound = Math.max(
    1,
    Math.min(MAX_CONTROL_WIDTH, [...widths.values()].reduce((a, b) => Math.max(a, b), 0) / 2),
  );
  const slice = ({ word, index }: (typeof placed)[number]): number =>
    widths.get(word)! <= bound ? -1 : index;
  return placed
    .sort(
      (a, b) => slice(a) - slice(b) || Number(a.word > b.word) - Number(a.word < b.word) || a.index - b.index,
    )
    .map(({ item }) => item);
}

/** Bits that much depends on first, then each bit near those that it depends on. */
export function byNeighbours(layouts: readonly Layout[]): Order {
  const items = bitsOf(layouts);
  const firsts = new Map(items.flatMap(([field, bit], item) => (bit === 0 ? [[field, item] as const] : [])));
  const groups: number[][] = [];
  const namesakes = new Map<string, number[]>();
  for (const layout of layouts) {
    const read = dependencies(layout, firsts);
    const tie = (field: Field, nets: readonly Net[]): void => {
      const masks = nets.map(read);
      for (let bit = 0; bit < field.width; bit++)
        groups.push(
          itemsIn(
            masks.reduce((all, own) => all | (own[bit] ?? own[0]), 1n << BigInt(firsts.get(field)! + bit)),
          ),
        );
    };
    for (const { signal, writes } of layout.module.registers) {
      const field = layout.sources.get(signal)!;
      tie(
        field,
        writes.flatMap(({ enable, value }) => [enable, value]),
      );
      namesakes.set(signal.name, [...(namesakes.get(signal.name) ?? []), firsts.get(field)!]);
    }
    for (const { signals, pending, offer, event } of layout.channels)
      for (const slot of [pending, offer, event])
        slot?.values.forEach((field, i) => tie(field, [signals[i]]));
  }
  const uses = new Int32Array(items.length);
  for (const group of groups) for (const item of group) uses[item]++;
  const isHub = (item: number): boolean => uses[item] === 0 || uses[item] > Math.max(8, groups.length / 3);
  const order = arrange(
    items.length,
    [...groups, ...namesakes.values()].map((group) => group.filter((item) => !isHub(item))),
  );
  return [...order.filter(isHub), ...order.filter((item) => !isHub(item))].map((item) => items[item]);
}

function itemsIn(mask: bigint): number[] {
  return [...mask.toString(2)].reverse().flatMap((digit, item) => (digit === '1' ? item : []));
}

/** For each bit of a net, the items that it reads, as a mask. */
function dependencies(
  { module, sources }: Layout,
  firsts: ReadonlyMap<Field, number>,
): (net: Net) => bigint[] {
  const known = new Map<Signal, bigint[]>();
  const union = (masks: readonly bigint[]): bigint => masks.reduce((all, mask) => all | mask, 0n);
  const read = (net: Net): bigint[] => {
    if (net.kind === 'slice') return read(net.signal).slice(net.low, net.low + net.width);
    if (net.kind !== 'operation') return known.get(net as Signal) ?? Array<bigint>(net.width).fill(0n);
    const operands = net.operands.map(read);
    if (net.operator === 'concat') return operands.toReversed().flat();
    // Arithmetic counts as bitwise, since that is the order that suits it.
    return Array.from({ length: net.width }, (_, bit) =>
      union(operands.map((masks) => (masks.length === net.width ? masks[bit] : union(masks)))),
    );
  };
  for (const [signal, field] of sources)
    known.set(
      signal,
      Array.from({ length: field.width }, (_, bit) => 1n << BigInt(firsts.get(field)! + bit)),
    );
  for (const { signal, value } of module.wires) known.set(signal, read(value));
  return read;
}
