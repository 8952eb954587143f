// Guesses which registers are control, to be followed value by value, and which are data, to be kept symbolic.
// A bad guess costs time or gives `unknown`, never a wrong verdict.
import { partsOf, symbolsOf, type Word } from '../../../solvers/words/word.js';
import type { Net, Signal } from '../../../spec/netlist/netlist.js';
import type { Storage, Subject } from '../subject.js';
import type { Machine } from './machine.js';

/** By cell. The value of one that is `told` tells states apart if it is a constant; one that is `split` always is. */
export type Role = 'data' | 'told' | 'split';

/** How much to treat as control, from the least. */
export type Grain = 'coarse' | 'usual' | 'fine' | 'finest';

const MAX_COUNTER_BITS = { coarse: 1, usual: 5, fine: 8, finest: 16 } as const;
/** More single bits than this that data flows into, in front of the handshakes, are a table. */
const MAX_FLAGS = 4;
const MAX_LIMITS = 4;

export function assignRoles(machine: Machine, grain: Grain): Role[] {
  const { cells, indices, subject } = machine;
  const carriers = dataCarriers(subject);
  const paced = carriersOf(
    subject,
    subject.gates.flatMap(
      ({ direction, handshake }) => handshake?.[direction === 'input' ? 'valid' : 'ready'] ?? [],
    ),
  );
  const states = stateRegisters(subject);
  const read = (words: Machine['start']): number[] =>
    [...symbolsOf(words)].flatMap((symbol) => indices.get(symbol) ?? []);

  const observed = subject.gates.flatMap(({ handshake, strobe }) =>
    handshake ? [handshake.valid, handshake.ready] : (strobe ?? []),
  );
  const nearest = read([...observed, subject.done].map((signal) => machine.signal(signal)));
  const flags = nearest.filter((i) => cells[i].symbol.width === 1 && carriers.has(cells[i].storage));
  const isCandidate = (i: number): boolean => {
    const { storage } = cells[i];
    if (!('kind' in storage)) return false;
    if (storage.width === 1 && paced.has(storage)) return true;
    if (carriers.has(storage)) return grain !== 'coarse' && flags.length <= MAX_FLAGS && flags.includes(i);
    return states.has(storage) || storage.width <= MAX_COUNTER_BITS[grain];
  };
  const steering = new Set(nearest.filter(isCandidate));
  for (const cell of steering) for (const i of read([cells[cell].next]).filter(isCandidate)) steering.add(i);

  return cells.map(({ storage }, i): Role => {
    const { width } = storage;
    if (grain === 'finest' && 'kind' in storage && width <= 8) return width <= 4 ? 'split' : 'told';
    if (!isCandidate(i)) return 'data';
    const isState = states.has(storage);
    if (!steering.has(i))
      return (width === 1 && paced.has(storage)) || grain === 'fine' || grain === 'finest' ? 'told' : 'data';
    return (width === 1 ? grain !== 'coarse' : isState) ? 'split' : 'told';
  });
}

/** The largest numbers that the circuit compares anything with. */
export function countingLimits({ cells, subject }: Machine): Word[] {
  const parts = [...partsOf(cells.slice(0, subject.module.registers.length).map(({ next }) => next))];
  const tests = parts.filter(({ op }) => op === 'eq' || op === 'ult');
  const limits = new Set(tests.flatMap(({ args }) => args.filter(({ value }) => value)));
  return [...limits].sort((a, b) => (a.value! < b.value! ? 1 : -1)).slice(0, MAX_LIMITS);
}

/** The registers that are only ever given constants. */
function stateRegisters({ module, foreign }: Subject): Set<Storage> {
  const drivers = new Map(module.wires.map(({ signal, value }) => [signal, value]));
  const unknowns = new Set<Net>(foreign?.unknowns);
  const isConstant = (signal: Signal, values: readonly Net[]): boolean => {
    const choices = new Set(values);
    for (const choice of choices) {
      if (choice.kind === 'signal' && drivers.has(choice) && choice !== signal)
        choices.add(drivers.get(choice)!);
      else if (choice.kind === 'slice' && choice.low === 0 && drivers.has(choice.signal))
        choices.add(choice.signal);
      else if (choice.kind === 'operation' && choice.operator === 'concat')
        choice.operands.forEach((part) => choices.add(part));
      else if (choice.kind === 'operation' && choice.operator === 'mux')
        choices.add(choice.operands[1]).add(choice.operands[2]);
      else if (choice.kind !== 'constant' && choice !== signal && !unknowns.has(choice)) return false;
    }
    return true;
  };
  const constant = module.registers.filter(({ signal, writes }) =>
    isConstant(
      signal,
      writes.map(({ value }) => value),
    ),
  );
  return new Set(constant.map(({ signal }) => signal));
}

export function dataCarriers(subject: Subject): Set<Storage> {
  return carriersOf(
    subject,
    subject.gates.flatMap(({ direction, data }) => (direction === 'input' && data) || []),
  );
}

/** Where the sources' values flow. A comparison or a selection passes on no value. */
function carriersOf({ module }: Subject, sources: readonly Signal[]): Set<Storage> {
  const readers = new Map<Storage, Storage[]>();
  const feed = (net: Net, to: Storage): void => {
    if (net.kind === 'constant') return;
    if (net.kind !== 'operation') {
      const from = net.kind === 'read' ? net.memory : net.kind === 'slice' ? net.signal : net;
      return void (readers.get(from)?.push(to) ?? readers.set(from, [to]));
    }
    if (net.operator === 'eq' || net.operator === 'ult' || net.operator === 'slt') return;
    for (const operand of net.operands.slice(net.operator === 'mux' ? 1 : 0)) feed(operand, to);
  };
  for (const { signal, value } of module.wires) feed(value, signal);
  for (const { signal, writes } of module.registers) for (const { value } of writes) feed(value, signal);
  for (const memory of module.memories) for (const { value } of memory.writes) feed(value, memory);
  const carriers = new Set<Storage>(sources);
  for (const carrier of carriers) for (const reader of readers.get(carrier) ?? []) carriers.add(reader);
  return carriers;
}
