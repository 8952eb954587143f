// The pairs of states that two systems reach by equal actions. A pair remembers which of its variables are equal or
// constant, which keeps its conditions in few dimensions.
import type { Limits } from '../../solvers/limits.js';
import type { Arithmetic, Region } from '../../solvers/polyhedra/arithmetic.js';
import { substituteIn } from '../../spec/timed/guard.js';
import { constantsOf, Linear, type Valuation } from '../../spec/timed/linear.js';
import { valueKey, type Entry, type SymbolicSystem } from '../../spec/timed/symbolic-system.js';
import type { Effort } from './effort.js';

/** A counter is unrolled until one pair of states has had so many values. After that it is a variable. */
const MAX_VARIANTS = 16;
/** Without free parameters, an unrolled pair costs next to nothing. */
const MAX_FIXED_VARIANTS = 1000;
/** No name in a file has a `#`. */
const OWN = '#';

export type Side = 0 | 1;
export type Both<T> = readonly [T, T];
export const SIDES = [0, 1] as const;

export function both<T>(make: (side: Side) => T): Both<T> {
  return [make(0), make(1)];
}

export function other(side: Side): Side {
  return side === 0 ? 1 : 0;
}

export interface Comparison {
  readonly systems: Both<SymbolicSystem>;
  /** Whether an action may be answered at another time. */
  readonly isUntimed: boolean;
  readonly arithmetic: Arithmetic;
  readonly limits: Limits;
  /** If given, `limits` are its own. */
  readonly effort?: Effort;
}

/** An edge of each side with one action. */
export interface Link {
  readonly edges: Both<number>;
  readonly to: number;
  /** The target's variables, in terms of the source's and of the delays. */
  readonly values: ReadonlyMap<string, Linear>;
}

export interface Pair {
  readonly variables: readonly string[];
  readonly waits: Both<Region>;
  /** By edge: when it can be taken, which is within the wait. */
  readonly guards: Both<readonly Region[]>;
  readonly links: readonly Link[];
}

export interface PairGraph {
  /** Each side's delay since its last action. In a timed comparison they are one variable. */
  readonly delays: Both<string>;
  /** The first is the initial one, and has no variables. */
  readonly pairs: readonly Pair[];
}

/** Parameters with a value in `fixed` do not occur in the result. */
export function pairGraph(
  { systems, isUntimed, arithmetic, limits }: Comparison,
  fixed: Valuation,
): PairGraph {
  const delays = both((side) => `${OWN}d${isUntimed ? side : ''}`);
  const constants = constantsOf(fixed);
  const isAllFixed = systems.every(({ parameters }) => parameters.every((name) => fixed.has(name)));
  const found: { entries: Both<Entry>; variables: string[] }[] = [];
  const indices = new Map<string, number>();
  const variants = new Map<string, number>();

  const moved = ({ to, values }: Entry, scope: ReadonlyMap<string, Linear>): Entry => ({
    to,
    values: new Map([...values].map(([name, value]) => [name, value.substitute(scope)])),
  });
  const keyOf = (entries: Both<Entry>): string =>
    entries.map(({ to, values }) => `${to}:${[...values.values()].map(valueKey).join(';')}`).join('|');

  function enter(reached: Both<Entry>): Pick<Link, 'to' | 'values'> {
    const states = `${reached[0].to} ${reached[1].to}`;
    const known = variants.get(states) ?? 0;
    const unrolls = known < (isAllFixed ? MAX_FIXED_VARIANTS : MAX_VARIANTS);
    const names = new Map<string, string>();
    const values = new Map<string, Linear>();
    const shared = (value: Linear): Linear => {
      if (unrolls && !value.variables.some((name) => name.startsWith(OWN))) return value;
      const name = names.get(valueKey(value)) ?? `${OWN}${names.size}`;
      names.set(valueKey(value), name);
      values.set(name, value);
      return Linear.of(name);
    };
    const entries = both((side) => ({
      to: reached[side].to,
      values: new Map([...reached[side].values].map(([name, value]) => [name, shared(value)])),
    }));
    const key = keyOf(entries);
    if (!indices.has(key)) {
      indices.set(key, found.push({ entries, variables: [...values.keys()] }) - 1);
      variants.set(states, known + 1);
    }
    return { to: indices.get(key)!, values };
  }

  enter(both((side) => moved(systems[side].initial, constants)));
  const pairs: Pair[] = [];
  let linkCount = 0;
  for (const { entries, variables } of found) {
    const states = both((side) => systems[side].states[entries[side].to]);
    const scopes = both(
      (side) =>
        new Map([...constants, ...entries[side].values, [states[side].delay, Linear.of(delays[side])]]),
    );
    const waits = both((side) =>
      arithmetic.simplify(arithmetic.of(substituteIn(states[side].wait, scopes[side]))),
    );
    const guards = both((side) =>
      states[side].edges.map(({ guard }) =>
        arithmetic.simplify(arithmetic.and(waits[side], arithmetic.of(substituteIn(guard, scopes[side])))),
      ),
    );
    const links: Link[] = [];
    for (const [k, left] of states[0].edges.entries())
      for (const [l, right] of states[1].edges.entries()) {
        if (left.action !== right.action || arithmetic.isEmpty(arithmetic.and(guards[0][k], guards[1][l])))
          continue;
        links.push({ edges: [k, l], ...enter([moved(left, scopes[0]), moved(right, scopes[1])]) });
      }
    pairs.push({ variables, waits, guards, links });
    limits.reached(found.length, (linkCount += links.length));
  }
  return { delays, pairs };
}
