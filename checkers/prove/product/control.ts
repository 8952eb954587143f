// Guesses which registers are control, to be followed value by value, and which are data, to be kept symbolic.
// A bad guess costs time or gives `unknown`, never a wrong verdict.
import { partsOf, symbolsOf, type Word } from '../../../solvers/words/word.js';
import type { Machine } from './machine.js';

/** By cell. The value of one that is `told` tells states apart if it is a constant; one that is `split` always is. */
export type Role = 'data' | 'told' | 'split';

/** How much to treat as control, from the least. */
export type Grain = 'coarse' | 'usual' | 'fine' | 'finest';

const MAX_COUNTER_BITS = { coarse: 1, usual: 5, fine: 8, finest: 16 } as const;

export function assignRoles(machine: Machine, grain: Grain): Role[] {
  const { cells, indices, subject } = machine;
  const ports = subject.gates.flatMap(({ direction, data }) => (direction === 'input' && data ? data : []));
  const carriers = carriersOf(machine, ports.map((port) => machine.signal(port)));
  const isState = cells.map(({ next, symbol }) => choicesOf(next).every((choice) => choice === symbol || choice.value !== undefined));
  const isCandidate = (i: number): boolean =>
    'kind' in cells[i].storage &&
    !carriers.has(cells[i].symbol) &&
    (isState[i] || cells[i].symbol.width <= MAX_COUNTER_BITS[grain]);

  const observed = subject.gates.flatMap(({ handshake, strobe }) => (handshake ? [handshake.valid, handshake.ready] : (strobe ?? [])));
  const steering = new Set<number>();
  const pending = [...observed, subject.done].map((signal) => machine.signal(signal));
  for (const word of pending)
    for (const symbol of symbolsOf([word])) {
      const i = indices.get(symbol);
      if (i === undefined || steering.has(i) || !isCandidate(i)) continue;
      steering.add(i);
      pending.push(cells[i].next);
    }

  return cells.map(({ symbol: { width } }, i): Role => {
    if (grain === 'finest') return width <= 4 ? 'split' : width <= 8 || isCandidate(i) ? 'told' : 'data';
    if (!isCandidate(i)) return 'data';
    if (steering.has(i)) return isState[i] && (grain !== 'coarse' || width > 1) || (width === 1 && grain !== 'coarse') ? 'split' : 'told';
    return width === 1 || isState[i] || grain === 'fine' ? 'told' : 'data';
  });
}

/** What the multiplexers in front of a register choose from. */
export function choicesOf(next: Word): Word[] {
  const choices = new Set([next]);
  for (const choice of choices) if (choice.op === 'mux') choices.add(choice.args[1]).add(choice.args[2]);
  return [...choices].filter(({ op }) => op !== 'mux');
}

/** The words that the sources' values flow into. A comparison or a selection passes on no value. */
function carriersOf({ cells }: Machine, sources: readonly Word[]): Set<Word> {
  const readers = new Map<Word, Word[]>();
  const feed = (from: Word, to: Word): void => void (readers.get(from)?.push(to) ?? readers.set(from, [to]));
  for (const { next, symbol } of cells) feed(next, symbol);
  for (const part of partsOf(cells.map(({ next }) => next))) {
    const { op, args } = part;
    if (op === 'eq' || op === 'ult' || op === 'slt') continue;
    // Logic on single bits is how a controller is written too, so only plain copies of a data bit count.
    if (part.width === 1 && (op === 'and' || op === 'or')) continue;
    for (const arg of op === 'mux' || op === 'pick' ? args.slice(1) : args) feed(arg, part);
  }
  const carriers = new Set(sources);
  for (const carrier of carriers) for (const reader of readers.get(carrier) ?? []) carriers.add(reader);
  return carriers;
}
