// Gives each array parameter a RAM, and takes it out of the flow.
//
// Parameters that are passed to each other share a RAM, which holds their value whenever a region is entered. That
// is right if no jump passes two versions for one RAM. A region then loads first, and stores just before its jump.
import type { Diagnostics } from '../../spec/diagnostics.js';
import type { ArrayType } from '../../spec/process/types.js';
import { addressOf, historyOf, isWhole, NeedsRegisters, wordOf } from './arrays.js';
import { jumpsOf, type Block, type Flow, type Jump, type Region } from './flow.js';
import { Graph, type Computed, type Memory, type Value } from './values.js';

interface Store {
  readonly memory: Memory;
  /** An address, a word and a condition. */
  readonly operands: readonly Value[];
  readonly span: Jump['span'];
}

/** What a jump has to bring about. */
interface Handover {
  readonly target?: Region;
  readonly args: readonly Value[];
  /** Constant arrays, which have to be written word by word. */
  readonly fills: readonly { readonly memory: Memory; readonly array: Value }[];
  readonly stores: readonly Store[];
}

/** The shortest array that goes to RAM, unless an option says otherwise. */
export const RAM_WORDS = 64;

/** Builds a flow with long arrays in RAM, and builds it again for each type of array that turns out not to suit. */
export function withMemories(
  diagnostics: Diagnostics,
  ramWords: number,
  build: (graph: Graph) => Flow,
): Flow {
  const refused = new Map<string, NeedsRegisters>();
  for (;;) {
    const graph = new Graph(diagnostics, ramWords, refused);
    try {
      const flow = build(graph);
      for (const [name, { span, message }] of refused) {
        const hint =
          'a RAM is read and updated one element at a time, and only its newest version is passed on';
        if (graph.arrays.indexed.has(name))
          diagnostics.warning(span, `each ${name} is kept in registers, not RAM: ${message}`, hint);
      }
      return flow;
    } catch (error) {
      if (!(error instanceof NeedsRegisters)) throw error;
      refused.set(error.type.name, error);
    }
  }
}

export function placeMemories(graph: Graph, start: Jump, regions: readonly Region[]): Memory[] {
  const memoryOf = groupParameters([start, ...regions.flatMap(jumpsOf)]);
  if (memoryOf.size === 0) return [];
  for (const { type, span } of memoryOf.keys())
    if (!graph.arrays.indexed.has(type.name))
      throw new NeedsRegisters(type, span, 'every index is a constant');
  for (const load of graph.arrays.loads) {
    const [array, address] = load.operands;
    if (memoryOf.has(array)) Object.assign(load, { memory: memoryOf.get(array), operands: [address] });
  }

  const plans: [Jump, Handover, boolean][] = [[start, handoverOf(start, memoryOf), false]];
  for (const region of regions) {
    const interrupts = region.interrupts.map(({ jump }) => jump);
    // An interrupt may come between two stores, and must not find half an update.
    const passedOn = new Set(
      interrupts.flatMap(({ args }) => args.flatMap((arg) => memoryOf.get(arg) ?? [])),
    );
    for (const jump of jumpsOf(region)) {
      const handover = handoverOf(jump, memoryOf);
      const safe = !interrupts.includes(jump) && handover.stores.every(({ memory }) => !passedOn.has(memory));
      plans.push([jump, handover, safe]);
    }
  }
  for (const plan of plans) route(graph, ...plan);
  for (const region of regions) region.parameters = region.parameters.filter((value) => !isWhole(value));
  return [...new Set(memoryOf.values())];
}

function groupParameters(jumps: readonly Jump[]): Map<Value, Memory> {
  const partners = new Map<Value, Value[]>();
  const link = (a: Value, ...others: Value[]): unknown =>
    partners.get(a)?.push(...others) ?? partners.set(a, others);
  for (const { target, args } of jumps)
    args.forEach((arg, i) => {
      if (!isWhole(arg)) return;
      const [parameter, { origin }] = [target!.parameters[i], historyOf(arg)];
      link(parameter);
      if (origin.kind === 'constant') return;
      link(parameter, origin);
      link(origin, parameter);
    });
  const memoryOf = new Map<Value, Memory>();
  const names = new Set<string>();
  for (const first of partners.keys()) {
    if (memoryOf.has(first)) continue;
    const stem = (first.names[0] ?? 'words').replaceAll("'", '_');
    let name = stem;
    for (let copy = 2; names.has(name); copy++) name = `${stem}_${copy}`;
    names.add(name);
    const memory = { name, word: wordOf(first.type), depth: (first.type as ArrayType).length };
    const group = new Set([first]);
    for (const parameter of group) {
      memoryOf.set(parameter, memory);
      for (const partner of partners.get(parameter)!) group.add(partner);
    }
  }
  return memoryOf;
}

function handoverOf({ target, args, span }: Jump, memoryOf: ReadonlyMap<Value, Memory>): Handover {
  const versions = new Map<Memory, Value>();
  args.forEach((arg, i) => {
    const memory = memoryOf.get(target!.parameters[i]);
    if (!memory) return;
    // Two parameters with one RAM are equal, since every jump passes this test.
    const other = versions.get(memory) ?? arg;
    if (other !== arg && (other.kind !== 'parameter' || arg.kind !== 'parameter'))
      throw new NeedsRegisters(arg.type, span, 'two versions of one are alive here');
    versions.set(memory, arg);
  });
  const histories = [...versions].map(([memory, array]) => ({ memory, ...historyOf(array) }));
  return {
    target,
    args: args.filter((arg) => !isWhole(arg)),
    fills: histories.flatMap(({ memory, origin }) =>
      origin.kind === 'constant' ? { memory, array: origin } : [],
    ),
    stores: histories.flatMap(({ memory, stores }) =>
      stores.map((store) => ({ memory, operands: store.operands.slice(1), span: store.span })),
    ),
  };
}

/** What cannot be done before the jump is done after it, in regions that listen for no interrupt. */
function route(graph: Graph, jump: Jump, handover: Handover, storesHere: boolean): void {
  const { target, args, fills, stores } = handover;
  const make = ({ memory, operands, span }: Store): Computed => graph.store(memory, operands, span);
  if (fills.length === 0 && (storesHere || stores.length === 0)) {
    Object.assign(jump, { target, args, stores: [...(jump.stores ?? []), ...stores.map(make)] });
    return;
  }
  const needed = new Set([...args, ...stores.flatMap(({ operands }) => operands)]);
  const carried = [...needed].filter(({ kind }) => kind !== 'constant');
  const parameters = carried.map((value) => graph.leaf('parameter', value.type, value.span));
  carried.forEach(({ names }, i) => parameters[i].names.push(...names.slice(0, 1)));
  const renamed = new Map(carried.map((value, i) => [value, parameters[i]]));
  const inside = (values: readonly Value[]): Value[] => values.map((value) => renamed.get(value) ?? value);

  const { span } = jump;
  const blockTo = (end: Block['end']): Block => ({ events: [], horizon: 0, end });
  const onward: Jump = { kind: 'jump', args: [], span };
  const [fill] = fills;
  const name = fill ? `Fill_${fill.memory.name}` : `Store_${stores[0].memory.name}`;
  const region: Region = { name, parameters, root: blockTo(onward), interrupts: [] };
  [jump.target, jump.args] = [region, carried];
  if (fill) {
    const address = graph.leaf('parameter', addressOf(fill.array.type), span);
    address.names.push(`${fill.memory.name}_filled`);
    const number = (value: number): Value => graph.constant(address.type, BigInt(value));
    const operands = [address, graph.arrays.constantWord(fill.array, address, span), graph.true];
    const write = (): Computed[] => [make({ memory: fill.memory, operands, span })];
    const next = graph.apply('+', address.type, [address, number(1)], span);
    const again: Jump = { kind: 'jump', target: region, args: [...parameters, next], stores: write(), span };
    const condition = graph.test('=', address, number(fill.memory.depth - 1));
    region.root.end = { kind: 'branch', condition, outcomes: [blockTo(onward), blockTo(again)], span };
    [region.parameters, jump.args, onward.stores] = [
      [...parameters, address],
      [...carried, number(0)],
      write(),
    ];
  }
  const rest = stores.map((store) => ({ ...store, operands: inside(store.operands) }));
  route(graph, onward, { target, args: inside(args), fills: fills.slice(1), stores: rest }, true);
}
