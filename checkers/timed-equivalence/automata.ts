// Time-interval automata as symbolic systems, and the timed traces that tell two of them apart.
import type { Limits } from '../../solvers/limits.js';
import type { Arithmetic, Region } from '../../solvers/polyhedra/arithmetic.js';
import { substituteIn, TRUE } from '../../spec/timed/guard.js';
import { constantsOf, Linear, type Valuation } from '../../spec/timed/linear.js';
import { INTERNAL } from '../../spec/timed/lotost/syntax.js';
import { CLOCK, edgesFrom, TAU, type Ptia, type PtiaEdge } from '../../spec/timed/ptia.js';
import { Rational } from '../../spec/timed/rational.js';
import type { SymbolicSystem } from '../../spec/timed/symbolic-system.js';
import { both, SIDES, type Both, type Comparison, type Side } from './pairs.js';

/** Time can always pass, and every edge resets the clock, so no state needs a variable. */
export function systemOf(automaton: Ptia): SymbolicSystem {
  const values = new Map<string, Linear>();
  const states = edgesFrom(automaton).map((leaving, state) => ({
    name: automaton.states[state],
    variables: [],
    delay: CLOCK,
    wait: TRUE,
    edges: leaving.map(({ action, guard, to, span }) => ({
      action: action === TAU ? INTERNAL : action,
      guard,
      to,
      values,
      span,
    })),
  }));
  return { parameters: automaton.parameters, initial: { to: automaton.initial, values }, states };
}

export interface TimedAction {
  readonly action: string;
  /** Since the visible action before. Absent if any time will do. */
  readonly delay?: Rational;
}

/** A trace that only `side` has. */
export interface TraceDifference {
  readonly side: Side;
  readonly trace: readonly TimedAction[];
}

/** A shortest one, by the subset construction. The automata have no internal steps. */
export function traceDifference(
  automata: Both<Ptia>,
  parameters: Valuation,
  { arithmetic, limits, isUntimed }: Omit<Comparison, 'systems'>,
): TraceDifference | undefined {
  interface Reached {
    readonly sets: Both<readonly number[]>;
    readonly from?: Reached;
    readonly by?: TimedAction;
  }
  const constants = constantsOf(parameters);
  const leaving = both((side) => edgesFrom(automata[side]));
  const queue: Reached[] = [{ sets: both((side) => [automata[side].initial]) }];
  const seen = new Set([queue[0].sets.join('|')]);
  for (const from of queue) {
    const edges = SIDES.flatMap((side) =>
      from.sets[side]
        .flatMap((state) => leaving[side][state])
        .map(({ action, guard, to }) => ({
          side,
          action,
          to,
          times: arithmetic.of(substituteIn(guard, constants)),
        })),
    );
    for (const action of new Set(edges.map((edge) => edge.action))) {
      const alike = edges.filter((edge) => edge.action === action);
      for (const delay of isUntimed
        ? [undefined]
        : samples(
            arithmetic,
            alike.map(({ times }) => times),
          )) {
        const taken = alike.filter(({ times }) =>
          delay ? arithmetic.contains(times, new Map([[CLOCK, delay]])) : !arithmetic.isEmpty(times),
        );
        if (taken.length === 0) continue;
        const sets = both((side) =>
          [...new Set(taken.flatMap((edge) => (edge.side === side ? edge.to : [])))].sort(),
        );
        const reached = { sets, from, by: { action, delay } };
        if (sets.some((set) => set.length === 0)) {
          const trace: TimedAction[] = [];
          for (let at: Reached = reached; at.from; at = at.from) trace.push(at.by!);
          return { side: taken[0].side, trace: trace.reverse() };
        }
        if (!seen.has(sets.join('|'))) queue.push(reached);
        limits.reached(seen.add(sets.join('|')).size, 0);
      }
    }
  }
  return undefined;
}

/** A time from each class that the guards cut time into. */
function samples(arithmetic: Arithmetic, guards: readonly Region[]): Rational[] {
  let classes = [arithmetic.all];
  for (const guard of guards)
    classes = classes
      .flatMap((times) => [arithmetic.and(times, guard), arithmetic.minus(times, guard)])
      .filter((times) => !arithmetic.isEmpty(times));
  return classes.map((times) => arithmetic.point(times, [CLOCK])!.get(CLOCK)!);
}

export interface RunStep {
  readonly edge: PtiaEdge;
  readonly delay: Rational;
}

const EARLIER = '#earlier';

/** A run with this trace, internal steps included, in an automaton whose internal steps form no loop. */
export function runWith(
  automaton: Ptia,
  parameters: Valuation,
  trace: readonly TimedAction[],
  { arithmetic, limits }: { arithmetic: Arithmetic; limits: Limits },
): RunStep[] | undefined {
  /** `times` are those, since the last visible action, at which the state is entered by this path. */
  interface Path {
    readonly state: number;
    readonly times: Region;
    readonly last?: { readonly from: Path; readonly edge: PtiaEdge; readonly at?: Rational };
  }
  const leaving = edgesFrom(automaton);
  const [clock, earlier] = [Linear.of(CLOCK), Linear.of(EARLIER)];
  const start = arithmetic.of({ kind: 'compare', left: clock, operator: '=', right: Linear.of(0) });
  /** When the edge's source is entered, and when the edge is taken. */
  const passage = ({ times }: Path, { guard }: PtiaEdge): Region =>
    arithmetic.and(
      arithmetic.substitute(times, new Map([[CLOCK, earlier]])),
      arithmetic.substitute(
        arithmetic.of(substituteIn(guard, constantsOf(parameters))),
        new Map([[CLOCK, clock.minus(earlier)]]),
      ),
    );
  let paths: Path[] = [{ state: automaton.initial, times: start }];
  for (const { action, delay } of trace) {
    const next = new Map<number, Path>();
    const covered = new Map<number, Region>();
    for (const from of paths)
      for (const edge of leaving[from.state]) {
        if (edge.action !== TAU && edge.action !== action) continue;
        limits.work(16);
        const times = arithmetic.exists([EARLIER], passage(from, edge));
        const known = covered.get(edge.to) ?? arithmetic.none;
        if (edge.action === action) {
          const at = delay ?? arithmetic.point(times, [CLOCK])?.get(CLOCK);
          if (at && arithmetic.contains(times, new Map([[CLOCK, at]])))
            next.set(edge.to, { state: edge.to, times: start, last: { from, edge, at } });
        } else if (!arithmetic.includes(known, times)) {
          covered.set(edge.to, arithmetic.or(known, times));
          paths.push({ state: edge.to, times, last: { from, edge } });
        }
      }
    paths = [...next.values()];
  }
  if (paths.length === 0) return undefined;
  const run: RunStep[] = [];
  let time = Rational.ZERO;
  for (let { last } = paths[0]; last; last = last.from.last) {
    const taken = last.at ?? time;
    const entered = arithmetic.fix(passage(last.from, last.edge), new Map([[CLOCK, taken]]));
    time = arithmetic.point(entered, [EARLIER])!.get(EARLIER)!;
    run.push({ edge: last.edge, delay: taken.minus(time) });
  }
  return run.reverse();
}
