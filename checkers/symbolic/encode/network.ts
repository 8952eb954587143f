// A network of automata as diagrams. Each component's state is a binary number, and neighbours lie together.
import { arrange } from '../../../solvers/bdd/arrange.js';
import { FALSE, TRUE, type Bdd, type Edge } from '../../../solvers/bdd/bdd.js';
import { valueOf } from '../../../solvers/bdd/words.js';
import type { AutomataNetwork } from '../../../spec/lts/automata.js';
import { gather, groupBy, TAU, type Lts } from '../../../spec/lts/lts.js';
import { INTERNAL, type PackedState, type StateSpace } from '../../../spec/lts/state-space.js';
import type { SymbolicSystem } from '../system.js';
import { asynchronousSystem, declareNumber } from './asynchronous.js';

/** The product of a network, state by state. Whether it has terminated depends on the first component alone. */
export interface NetworkSpace {
  readonly network: AutomataNetwork;
  readonly space: StateSpace;
  readonly pack: (locals: readonly number[]) => PackedState;
}

export function networkSystem(bdd: Bdd, { network, space, pack }: NetworkSpace): SymbolicSystem {
  const { components } = network;
  const internal = components.flatMap(({ label }, component) =>
    label.includes(TAU) ? { parts: [{ component, label: TAU }], result: INTERNAL } : [],
  );
  const vectors = [...internal, ...network.vectors];
  const fields: number[][] = [];
  const groups = vectors.map(({ parts }) => parts.map(({ component }) => component));
  for (const component of arrange(components.length, groups))
    fields[component] = declareNumber(bdd, 32 - Math.clz32(components[component].states - 1));

  const moves = components.map((automaton, component) => relationsOf(bdd, automaton, fields[component]));
  const cubes = fields.map((field) => bdd.cube(field));
  const starts = components.map(({ initial }) => initial);
  const ends = Int32Array.from({ length: components[0].states }, (_, state) => state).filter((state) =>
    space.terminated?.(pack(starts.with(0, state))),
  );
  return asynchronousSystem({
    bdd,
    bits: fields.flat(),
    initial: bdd.all(
      fields.map((field, component) => rowsOf(bdd, field, [Int32Array.of(starts[component])])),
    ),
    relations: vectors.map(({ parts, result }) => ({
      label: result,
      pairs: bdd.all(parts.map(({ component, label }) => moves[component][label])),
      cube: bdd.all(parts.map(({ component }) => cubes[component])),
    })),
    terminated: rowsOf(bdd, fields[0], [ends]),
    space,
    stateOf: (assignment) => pack(fields.map((field) => Number(valueOf(field, assignment)))),
  });
}

/** By label, an automaton's transitions. */
function relationsOf(
  bdd: Bdd,
  { states, labels, first, label, target }: Lts,
  field: readonly number[],
): Edge[] {
  const source = new Int32Array(label.length);
  for (let state = 0; state < states; state++) source.fill(state, first[state], first[state + 1]);
  const { first: start, order } = groupBy(label, labels.length);
  return labels.map((_, own) => {
    const edges = order.subarray(start[own], start[own + 1]);
    return rowsOf(bdd, field, [gather(source, edges), gather(target, edges)]);
  });
}

/** A table with one column for the field's value, and perhaps one for its next value. The rows get shuffled. */
function rowsOf(bdd: Bdd, field: readonly number[], columns: readonly Int32Array[]): Edge {
  const build = (start: number, end: number, bit: number, column: number): Edge => {
    if (start === end) return FALSE;
    if (column === columns.length) return build(start, end, bit - 1, 0);
    if (bit < 0) return TRUE;
    let middle = start;
    for (let row = start; row < end; row++) {
      if ((columns[column][row] >> bit) & 1) continue;
      for (const items of columns) [items[row], items[middle]] = [items[middle], items[row]];
      middle++;
    }
    const [low, high] = [build(start, middle, bit, column + 1), build(middle, end, bit, column + 1)];
    return bdd.table.make(bdd.levelOf[field[bit] + column], low, high);
  };
  return bdd.run(() => build(0, columns[0].length, field.length - 1, 0));
}
