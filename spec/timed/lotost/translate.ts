// LOTOS/T to a symbolic timed system. Each state takes the first free names for its values, so loops close.
import { Diagnostics } from '../../diagnostics.js';
import { Linear } from '../linear.js';
import { Rational } from '../rational.js';
import {
  freshName,
  valueKey,
  type Entry,
  type SymbolicState,
  type SymbolicSystem,
} from '../symbolic-system.js';
import { callsIn } from './read.js';
import { aged, Rules } from './rules.js';
import { NOW, partsOf, type Specification } from './syntax.js';
import { checkGrowth, mapValues, Starter, termKey, ZERO, type Term } from './terms.js';

export interface Translation {
  readonly isPersistent?: boolean;
  readonly isDiscrete?: boolean;
  /** Called as states are found. It throws at a limit. */
  readonly reached?: (states: number, edges: number) => void;
}

/** Two sums without negative parts, of which the value is the difference. */
function split(value: Linear): [Linear, Linear] {
  const above = Linear.from(
    [...value.terms].filter(([, coefficient]) => coefficient.sign > 0),
    value.constant.sign > 0 ? value.constant : Rational.ZERO,
  );
  return [above, above.minus(value)];
}

export function translateLotosT(specification: Specification, options: Translation = {}): SymbolicSystem {
  const { parameters, top } = specification;
  const written = writtenValues(specification, options.isDiscrete ?? false);
  const isFixed = (value: Linear): boolean =>
    written.has(valueKey(value)) && value.variables.every((name) => parameters.includes(name));
  const delay = freshName('d', new Set(parameters));
  const starter = new Starter(specification);
  const rules = new Rules(starter, options.isPersistent ?? false);
  const found: { term: Term; variables: string[] }[] = [];
  const indices = new Map<string, number>();

  function enter(reached: Term): Entry {
    checkGrowth(reached);
    const taken = new Set([...parameters, delay]);
    const values = new Map<string, Linear>();
    const names = new Map<string, string>();
    const variableFor = (value: Linear, hint: string): Linear => {
      const key = valueKey(value);
      if (key === valueKey(ZERO)) return ZERO;
      const name = names.get(key) ?? freshName(hint === NOW ? 'c' : hint, taken);
      taken.add(name);
      names.set(key, name);
      values.set(name, value);
      return Linear.of(name);
    };
    const term = mapValues(reached, (value, name) => {
      if (isFixed(value)) return value;
      const [above, below] = split(value);
      return variableFor(above, name).minus(variableFor(below, name));
    });
    const key = termKey(term);
    if (!indices.has(key)) indices.set(key, found.push({ term, variables: [...values.keys()] }) - 1);
    return { to: indices.get(key)!, values };
  }

  const initial = enter(starter.start(top, new Map([[NOW, ZERO]])));
  const states: SymbolicState[] = [];
  let edgeCount = 0;
  for (const { term, variables } of found) {
    const { wait, moves } = rules.offer(aged(term, Linear.of(delay)));
    const edges = moves.map(({ next, ...move }) => ({ ...move, ...enter(next) }));
    states.push({ name: `s${states.length}`, variables, delay, wait, edges });
    options.reached?.(found.length, (edgeCount += edges.length));
  }
  return { parameters, initial, states };
}

/** The values that calls pass as they stand. They are few, so they can stay in a state and need no variable. */
function writtenValues({ source, top, processes }: Specification, isDiscrete: boolean): Set<string> {
  const diagnostics = new Diagnostics(source);
  const keys = new Set<string>();
  for (const body of [top, ...[...processes.values()].map((process) => process.body)])
    for (const { values, span } of callsIn(body, partsOf))
      for (const value of values) {
        keys.add(valueKey(value));
        if (isDiscrete && ![value.constant, ...value.terms.values()].every(({ isInteger }) => isInteger))
          diagnostics.error(span, `in discrete time a value must be whole, and '${value}' may not be`);
      }
  diagnostics.stopIfFailed();
  return keys;
}
