// A labelled transition system held whole, in typed arrays.
import { IntList } from '../int-list.js';
import { INTERNAL, type StateSpace } from './state-space.js';

/** The number of the internal action, in every table of labels. */
export const TAU = 0;

export interface Lts {
  readonly initial: number;
  readonly states: number;
  readonly labels: readonly string[];
  /** The transitions of state s are those from `first[s]` up to `first[s + 1]`. */
  readonly first: Int32Array;
  readonly label: Int32Array;
  readonly target: Int32Array;
}

export class LabelTable {
  readonly labels: string[] = [];
  private readonly numbers = new Map<string, number>();

  constructor(labels: readonly string[] = [INTERNAL]) {
    for (const label of labels) this.number(label);
  }

  number(label: string): number {
    let number = this.numbers.get(label);
    if (number === undefined) this.numbers.set(label, (number = this.labels.push(label) - 1));
    return number;
  }
}

/** Up to this many transitions of a state are sorted in place. */
const FEW = 24;

/** Transitions, added state by state. Those of one state are sorted by label and target, and each is kept once. */
export class Transitions {
  readonly label = new IntList();
  readonly target = new IntList();
  private start = 0;

  add(label: number, target: number): void {
    this.label.push(label);
    this.target.push(target);
  }

  /** Drops what was added since the last state ended, and returns how many transitions are left. */
  abandonState(): number {
    return (this.label.length = this.target.length = this.start);
  }

  /** Ends a state's transitions, and returns how many there are in all. */
  endState(): number {
    const { start } = this;
    const end = sortPairs(this.label.items, this.target.items, start, this.label.length);
    return (this.start = this.label.length = this.target.length = end);
  }
}

/** Sorts the pairs (major[i], minor[i]) of a range, drops repeats, and returns the range's new end. */
export function sortPairs(major: Int32Array, minor: Int32Array, start: number, end: number): number {
  if (end - start > FEW) {
    const pairs = new BigUint64Array(end - start);
    // Typed arrays are little-endian wherever Node runs.
    const halves = new Int32Array(pairs.buffer);
    for (let i = start, at = 0; i < end; i++, at += 2) [halves[at], halves[at + 1]] = [minor[i], major[i]];
    pairs.sort();
    for (let i = start, at = 0; i < end; i++, at += 2) [minor[i], major[i]] = [halves[at], halves[at + 1]];
  }
  let kept = start;
  for (let i = start; i < end; i++) {
    const a = major[i];
    const b = minor[i];
    let at = kept;
    while (at > start && (major[at - 1] > a || (major[at - 1] === a && minor[at - 1] > b))) at--;
    if (at > start && major[at - 1] === a && minor[at - 1] === b) continue;
    for (let j = kept++; j > at; j--) {
      major[j] = major[j - 1];
      minor[j] = minor[j - 1];
    }
    major[at] = a;
    minor[at] = b;
  }
  return kept;
}

/** Builds a system from the transitions of each state in turn. `states` may grow meanwhile. */
export function buildLts(
  { initial, labels }: Pick<Lts, 'initial' | 'labels'>,
  states: () => number,
  fill: (state: number, transitions: Transitions) => void,
): Lts {
  const transitions = new Transitions();
  const first = new IntList();
  first.push(0);
  for (let state = 0; state < states(); state++) {
    fill(state, transitions);
    first.push(transitions.endState());
  }
  const [label, target] = [transitions.label.view(), transitions.target.view()];
  return { initial, labels, states: states(), first: first.view(), label, target };
}

/** Where each key's items begin, if items are sorted by key. The last entry is their number. */
export function offsetsOf(keys: Int32Array, count: number): Int32Array {
  const first = new Int32Array(count + 1);
  for (let i = 0; i < keys.length; i++) first[keys[i] + 1]++;
  for (let key = 1; key <= count; key++) first[key] += first[key - 1];
  return first;
}

/** Sorts items by a small key. The items with key k are `order[first[k]]` up to `order[first[k + 1]]`. */
export function groupBy(keys: Int32Array, count: number): { first: Int32Array; order: Int32Array } {
  const first = offsetsOf(keys, count);
  const next = first.slice();
  const order = new Int32Array(keys.length);
  for (let i = 0; i < keys.length; i++) order[next[keys[i]]++] = i;
  return { first, order };
}

/** `items[index]` for each index. A typed array's own `map` is several times slower. */
export function gather(items: ArrayLike<number>, indices: Int32Array): Int32Array {
  const gathered = new Int32Array(indices.length);
  for (let i = 0; i < indices.length; i++) gathered[i] = items[indices[i]];
  return gathered;
}

/** The part that the initial state reaches, numbered breadth first. */
export function reachablePart({ initial, states, labels, first, label, target }: Lts): Lts {
  const numbers = new Int32Array(states).fill(-1);
  const found = new IntList();
  numbers[initial] = 0;
  found.push(initial);
  return buildLts(
    { initial: 0, labels },
    () => found.length,
    (state, transitions) => {
      const old = found.items[state];
      for (let edge = first[old]; edge < first[old + 1]; edge++) {
        if (numbers[target[edge]] < 0) {
          numbers[target[edge]] = found.length;
          found.push(target[edge]);
        }
        transitions.add(label[edge], numbers[target[edge]]);
      }
    },
  );
}

export function relabel(lts: Lts, rename: (label: string) => string): Lts {
  const table = new LabelTable();
  const numbers = lts.labels.map((label) => table.number(rename(label)));
  return { ...lts, labels: table.labels, label: gather(numbers, lts.label) };
}

/** A state is its number. */
export function ltsSpace({ initial, labels, first, label, target }: Lts): StateSpace {
  const next = new Uint32Array(1);
  return {
    width: 1,
    initial: () => Uint32Array.of(initial),
    successors(packed, visit) {
      const state = packed[0];
      for (let edge = first[state]; edge < first[state + 1]; edge++) {
        next[0] = target[edge];
        visit(labels[label[edge]], next);
      }
    },
  };
}

/** A sequence of labels as a system. With `loop`, the last transition goes back to that state. */
export function pathLts(trace: readonly string[], loop?: number): Lts {
  const table = new LabelTable();
  const states = trace.length + (loop === undefined ? 1 : 0);
  return buildLts(
    { initial: 0, labels: table.labels },
    () => states,
    (state, transitions) => {
      if (state < trace.length)
        transitions.add(table.number(trace[state]), state + 1 < states ? state + 1 : loop!);
    },
  );
}
