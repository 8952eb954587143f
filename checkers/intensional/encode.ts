// Programs as diagrams. A signal takes two variables: whether it is present, and then whether it is true.
import { arrange } from '../../solvers/bdd/arrange.js';
import { FALSE, not, type Bdd, type Edge } from '../../solvers/bdd/bdd.js';
import type { Assignment } from '../../solvers/bdd/inspect.js';
import { nextOf } from '../../solvers/bdd/steps.js';
import * as ternary from '../../solvers/bdd/ternary.js';
import { constant, equal, valueOf, wordOf } from '../../solvers/bdd/words.js';
import {
  evaluator,
  tritOf,
  type Automaton,
  type Program,
  type Trit,
  type Variable,
} from '../../spec/intensional/program.js';
import { bitsFor } from '../../spec/process/types.js';
import { declareNumber } from '../symbolic/encode/asynchronous.js';
import { intensionalSystem, type IntensionalSystem } from '../symbolic/encode/intensional.js';

/** The gate of every label. Its values are those of the visible signals, in the order of their names. */
export const INSTANT = 'tick';
const SPELLINGS = ['false', 'absent', 'true'];

/** The variables of a signal, or of a state variable, which has only one. */
export interface Digit {
  readonly name: string;
  readonly variables: readonly number[];
}

export interface ProgramSystem extends IntensionalSystem {
  /** Those of all the programs that were encoded together, by name. */
  readonly signals: readonly Digit[];
  readonly memories: readonly Digit[];
}

function digitAt({ variables }: Digit, assignment: Assignment): Trit {
  return variables.length > 1 && !assignment[variables[0]] ? 0 : assignment[variables.at(-1)!] ? 1 : -1;
}

/** A visible signal is its name, since programs share those. */
type Item = string | Variable | Automaton;

/** With `dropIdle`, an instant in which nothing shows and nothing changes is left out. */
export function programSystems(bdd: Bdd, programs: readonly Program[], dropIdle = false): ProgramSystem[] {
  const names = [...new Set(programs.flatMap(({ signals }) => signals.map(({ name }) => name)))].sort();
  const visible = new Set(programs.flatMap(({ signals }) => signals));
  const itemOf = (variable: Variable): Item => (visible.has(variable) ? variable.name : variable);
  const places = declare(bdd, programs, names, itemOf);
  const digitOf = (variable: Variable): Digit => ({
    name: variable.name,
    variables: places.get(itemOf(variable))!,
  });
  const signals = names.map((name) => ({ name, variables: places.get(name)! }));
  const events = signals.flatMap(({ variables }) => variables);
  bdd.reorders = true;

  return programs.map((program): ProgramSystem => {
    const memories = program.memories.map(({ variable }) => digitOf(variable));
    const hidden = program.hidden.map(digitOf);
    const counters = program.automata.map((automaton) => places.get(automaton)!);
    const bits = [...memories.flatMap(({ variables }) => variables), ...counters.flat()];
    const mark = bdd.mark();
    const valueIn = evaluator<ternary.Ternary>({
      constant: (value) => [Number(value > 0), Number(value < 0)],
      variable(variable, isNext) {
        const { variables } = digitOf(variable);
        const [present, value] = wordOf(bdd, isNext ? nextOf(variables) : variables);
        return value === undefined
          ? [present, not(present)]
          : [bdd.and(present, value), bdd.without(present, value)];
      },
      sum: (a, b) => ternary.sum(bdd, a, b),
      product: (a, b) => ternary.product(bdd, a, b),
    });
    const isAt = (variables: readonly number[], state: number): Edge =>
      equal(bdd, wordOf(bdd, variables), constant(state, variables.length));
    const constraints = [
      ...[...signals, ...hidden].map(({ variables }) =>
        not(bdd.cube(variables, (variable) => variable - variables[0])),
      ),
      ...program.equations.map((equation) => ternary.zerosOf(bdd, valueIn(equation))),
      ...program.automata.map(({ edges }, i) =>
        bdd.any(
          edges.map(({ from, to, label }) =>
            bdd.all([
              isAt(counters[i], from),
              isAt(nextOf(counters[i]), to),
              ternary.zerosOf(bdd, valueIn(label)),
            ]),
          ),
        ),
      ),
    ];
    if (dropIdle)
      constraints.push(
        not(
          bdd.and(
            bdd.cube(events, () => 0),
            equal(bdd, wordOf(bdd, bits), wordOf(bdd, nextOf(bits))),
          ),
        ),
      );
    const high = new Set(
      memories.flatMap(({ variables }, i) => (program.memories[i].initial > 0 ? variables : [])),
    );
    const initial = bdd.cube(bits, (bit) => Number(high.has(bit)));
    bdd.release(mark, [...constraints, initial]);
    const system = intensionalSystem({
      ...{
        bdd,
        bits,
        initial,
        events,
        constraints,
        updates: [],
        labelling: [],
        internal: FALSE,
        terminated: FALSE,
      },
      locals: hidden.flatMap(({ variables }) => variables),
      labelOf: (event) =>
        INSTANT + signals.map((signal) => ` !${SPELLINGS[digitAt(signal, event) + 1]}`).join(''),
      replay: (transitions) => replay(program, digitOf, counters, transitions),
      advice: 'hide some signals with --hide, or write a .ilts file',
    });
    return { ...system, signals, memories };
  });
}

/** What shares an equation lies together. */
function declare(
  bdd: Bdd,
  programs: readonly Program[],
  names: readonly string[],
  itemOf: (variable: Variable) => Item,
): Map<Item, number[]> {
  const memories = new Set<Item>(
    programs.flatMap((program) => program.memories.map(({ variable }) => variable)),
  );
  const items: Item[] = [
    ...names,
    ...programs.flatMap(({ hidden, automata }) => [...hidden, ...automata]),
    ...memories,
  ];
  const numbers = new Map(items.map((item, number) => [item, number]));
  const union = (a: readonly number[], b: readonly number[]): number[] => [...new Set([...a, ...b])];
  const readBy = evaluator<readonly number[]>({
    constant: () => [],
    variable: (variable) => [numbers.get(itemOf(variable))!],
    sum: union,
    product: union,
  });
  const groups = programs.flatMap(({ equations, automata }) => [
    ...equations.map(readBy),
    ...automata.map((automaton) =>
      automaton.edges.map(({ label }) => readBy(label)).reduce(union, [numbers.get(automaton)!]),
    ),
  ]);
  const variablesOf = (item: Item): number[] => {
    if (typeof item !== 'string' && 'edges' in item)
      return declareNumber(bdd, bitsFor(item.states.length - 1));
    const first = bdd.declare(2);
    return memories.has(item) ? [first] : [first, first + 1];
  };
  return new Map(arrange(items.length, groups).map((number) => [items[number], variablesOf(items[number])]));
}

/** Works out the polynomials themselves, in plain numbers. */
function replay(
  { memories, equations, automata }: Program,
  digitOf: (variable: Variable) => Digit,
  counters: readonly (readonly number[])[],
  transitions: readonly Assignment[],
): void {
  let state: number[] = [...memories.map(({ initial }) => initial), ...automata.map(() => 0)];
  for (const transition of transitions) {
    const shifted = transition.subarray(1);
    const valueIn = evaluator<number>({
      constant: (value) => value,
      variable: (variable, isNext) => digitAt(digitOf(variable), isNext ? shifted : transition),
      sum: (a, b) => tritOf(a + b),
      product: (a, b) => tritOf(a * b),
    });
    const [before, after] = [transition, shifted].map((assignment) => [
      ...memories.map(({ variable }) => digitAt(digitOf(variable), assignment)),
      ...counters.map((variables) => Number(valueOf(variables, assignment))),
    ]);
    const moves = ({ edges }: Automaton, i: number): boolean =>
      edges.some(
        ({ from, to, label }) =>
          from === before[memories.length + i] && to === after[memories.length + i] && valueIn(label) === 0,
      );
    if (`${before}` !== `${state}` || equations.some(valueIn) || !automata.every(moves))
      throw new Error('a symbolic trace does not replay');
    state = after;
  }
}
