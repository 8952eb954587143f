// Removes internal steps, after Nakata, Tanimoto, Sasaki and Higashino, "A Global Timed Bisimulation Preserving
// Abstraction for Parametric Time-Interval Automata". The choice that an internal step makes moves to the visible
// edge before it, and its delay to the visible edges after it. This builds at once what repeating their rule gives.
import { Limits } from '../../solvers/limits.js';
import type { Arithmetic, Region } from '../../solvers/polyhedra/arithmetic.js';
import { describe } from '../../solvers/polyhedra/describe.js';
import { allOf, type Guard } from '../../spec/timed/guard.js';
import { Linear } from '../../spec/timed/linear.js';
import { CLOCK, edgesFrom, TAU, type Ptia, type PtiaEdge } from '../../spec/timed/ptia.js';
import { mergeBranches } from '../../spec/timed/reshape-ptia.js';
import { guardText } from '../../spec/timed/write-guard.js';
import { withClockAlone } from './reduce.js';
import { leadIn, requireRestrictions } from './restrictions.js';

export { requireRestrictions, restrictionsOf, type Violation } from './restrictions.js';

/** No parameter can have this name. */
const EARLIER = `${CLOCK}#`;

/** A state, as some internal steps have led to it since the last visible edge. */
interface Copy {
  readonly state: number;
  /** The times that those steps can take in all. Absent if there are none. */
  readonly lag?: Guard;
}

/**
 * The result has the same timed traces, and after each can refuse the same sets of timed actions. An automaton that
 * breaks a restriction is an `InputError`. In integer time, `arithmetic` must take every variable as whole.
 */
export function abstractAutomaton(automaton: Ptia, arithmetic: Arithmetic, limits = new Limits()): Ptia {
  requireRestrictions(automaton);
  return mergeBranches(new Abstraction(automaton, arithmetic, limits).withoutInternalSteps());
}

class Abstraction {
  private readonly leaving: PtiaEdge[][];
  private readonly assumed: Region;
  private readonly copies: Copy[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly onward = new Map<number, number[]>();
  private readonly sums = new Map<string, Guard | undefined>();
  private readonly liveWhen = new Map<Guard, Guard>();

  constructor(
    private readonly automaton: Ptia,
    private readonly arithmetic: Arithmetic,
    private readonly limits: Limits,
  ) {
    this.leaving = edgesFrom(automaton);
    this.assumed = arithmetic.of(automaton.assumption);
  }

  withoutInternalSteps(): Ptia {
    const { automaton, copies, leaving } = this;
    const start = this.numberOf({ state: automaton.initial });
    const edges: PtiaEdge[] = [];
    for (let from = 0; from < copies.length; from++) {
      for (const { state, lag } of this.closure(from).map((copy) => copies[copy])) {
        for (const edge of leaving[state]) {
          const guard = edge.action !== TAU && (lag ? this.sum(lag, edge.guard) : edge.guard);
          if (!guard) continue;
          for (const to of this.closure(this.numberOf({ state: edge.to })))
            edges.push({ ...edge, from, to, guard: allOf([guard, ...this.conditionOf(copies[to])]) });
          this.limits.reached(copies.length, edges.length);
        }
      }
    }
    const marked = new Set(automaton.accepting);
    const passed = leadIn(automaton.initial, leaving).steps.map(({ to }) => to);
    const accepting = copies.flatMap(({ state }, copy) =>
      marked.has(state) || (copy === start && passed.some((each) => marked.has(each))) ? copy : [],
    );
    const states = copies.map(({ state }) => automaton.states[state]);
    return { ...automaton, states, initial: start, edges, ...(automaton.accepting && { accepting }) };
  }

  private numberOf(copy: Copy): number {
    const key = `${copy.state} ${copy.lag ? guardText(copy.lag) : ''}`;
    if (!this.numbers.has(key)) this.numbers.set(key, this.copies.push(copy) - 1);
    this.limits.reached(this.copies.length, this.limits.transitions);
    return this.numbers.get(key)!;
  }

  /** A copy, and all that its internal steps lead to. */
  private closure(start: number): number[] {
    const found = new Set([start]);
    for (const copy of found) for (const next of this.stepsFrom(copy)) found.add(next);
    this.limits.work(found.size);
    return [...found];
  }

  private stepsFrom(copy: number): number[] {
    if (this.onward.has(copy)) return this.onward.get(copy)!;
    const { state, lag } = this.copies[copy];
    const next = this.leaving[state].flatMap(({ action, guard, to }) => {
      const later = action === TAU && (lag ? this.sum(lag, guard) : guard);
      return later ? this.numberOf({ state: to, lag: later }) : [];
    });
    this.onward.set(copy, next);
    return next;
  }

  /**
   * The times that one guard and then another take, or nothing if there never are any. Adding their bounds would not
   * do: the sum can be an interval where a part is empty.
   */
  private sum(first: Guard, second: Guard): Guard | undefined {
    const key = `${guardText(first)};${guardText(second)}`;
    if (this.sums.has(key)) return this.sums.get(key);
    const { arithmetic } = this;
    const at = (guard: Guard, time: Linear): Region =>
      arithmetic.substitute(arithmetic.of(guard), new Map([[CLOCK, time]]));
    const earlier = Linear.of(EARLIER);
    const both = arithmetic.and(at(first, earlier), at(second, Linear.of(CLOCK).minus(earlier)));
    const times = arithmetic.exists([EARLIER], both);
    const sum = arithmetic.isEmpty(arithmetic.and(times, this.assumed)) ? undefined : this.guardOf(times);
    this.sums.set(key, sum);
    return sum;
  }

  /** An edge may commit to internal steps only where they can be taken, or it would add a deadlock. */
  private conditionOf({ lag }: Copy): Guard[] {
    if (!lag) return [];
    const { arithmetic, liveWhen } = this;
    if (!liveWhen.has(lag)) liveWhen.set(lag, this.guardOf(arithmetic.exists([CLOCK], arithmetic.of(lag))));
    return [liveWhen.get(lag)!];
  }

  private guardOf(region: Region): Guard {
    const order = [CLOCK, ...this.automaton.parameters];
    return withClockAlone(describe(this.arithmetic, region, { order, assuming: this.assumed }));
  }
}
