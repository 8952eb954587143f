// Walks an automaton's hidden steps one by one, at fixed values, with the time since the last visible step.
import type { Limits } from '../../../solvers/limits.js';
import { edgesFrom, type Ptia, type PtiaEdge } from '../../../spec/timed/ptia.js';
import type { Rational } from '../../../spec/timed/rational.js';
import {
  Cover,
  INSTANT,
  intersection,
  intervalsOf,
  plus,
  sample,
  shortfall,
  type Interval,
  type Point,
} from './intervals.js';

/** Hidden steps, and perhaps a visible one after them. */
export interface Stretch {
  readonly state: number;
  readonly total: Interval;
  /** Whether it entered a recurring state. */
  readonly hasPassed: boolean;
  /** The rounds that each counted loop of the state has run. */
  readonly rounds: readonly number[];
  readonly last?: { readonly before: Stretch; readonly edge: PtiaEdge; readonly delay: Interval };
}

export interface Stretches {
  /** Those that end in a visible step. */
  readonly visible: readonly Stretch[];
  /** One that is all hidden and ends in a final state. */
  readonly final?: Stretch;
}

export interface Move {
  readonly edge: PtiaEdge;
  readonly delay: Rational;
}

export interface Walking {
  readonly visible: ReadonlySet<string>;
  readonly final: readonly boolean[];
  readonly recurring: readonly boolean[];
  /** All totals above this are alike. Without it, the automaton must have no uncounted hidden cycle. */
  readonly horizon?: Rational;
  /** If so, a stretch is dropped where one that can take longer is known. */
  readonly wantsLongest?: boolean;
}

export class Walker {
  private readonly known = new Map<number, Stretches>();
  private readonly leaving: PtiaEdge[][];
  private readonly delays: Map<PtiaEdge, Interval[]>;
  private walked = 0;

  constructor(
    automaton: Ptia,
    private readonly walking: Walking,
    private readonly point: Point,
    private readonly limits: Limits,
  ) {
    this.leaving = edgesFrom(automaton);
    this.delays = new Map(automaton.edges.map((edge) => [edge, intervalsOf(edge.guard, point)]));
  }

  from(state: number): Stretches {
    if (!this.known.has(state)) this.known.set(state, this.walk(state));
    return this.known.get(state)!;
  }

  private walk(start: number): Stretches {
    const { visible: seen, final, recurring, wantsLongest } = this.walking;
    const covers = new Map<string, Cover>();
    const isNew = (place: string, { hasPassed, rounds, total }: Stretch): boolean => {
      const key = `${place} ${hasPassed} ${rounds}`;
      if (!covers.has(key)) covers.set(key, new Cover());
      const blurred = this.blurred(total);
      return covers
        .get(key)!
        .add(wantsLongest ? { ...blurred, low: INSTANT.low, isLowOpen: false } : blurred);
    };
    const hidden: Stretch[] = [{ state: start, total: INSTANT, hasPassed: false, rounds: [] }];
    const visible: Stretch[] = [];
    for (const before of hidden)
      for (const [edge, rounds] of this.enabled(before))
        for (const delay of this.delays.get(edge)!) {
          const hasPassed = before.hasPassed || (!edge.repeat && recurring[edge.to]);
          const total = plus(before.total, delay);
          const stretch = { state: edge.to, total, hasPassed, rounds, last: { before, edge, delay } };
          const isVisible = seen.has(edge.action);
          if (!isNew(`${edge.to} ${isVisible ? edge.action : ''}`, stretch)) continue;
          (isVisible ? visible : hidden).push(stretch);
          this.limits.reached(++this.walked, 0);
        }
    return { visible, final: hidden.find(({ state }) => final[state]) };
  }

  /** Each edge with the rounds after it. */
  private enabled({ state, rounds }: Stretch): [PtiaEdge, number[]][] {
    const loops = this.leaving[state].filter(({ repeat }) => repeat);
    const done = loops.map((_, at) => rounds[at] ?? 0);
    const isSpent = loops.map(
      ({ repeat }, at) => done[at] >= repeat!.rounds.valueAt(this.point.values).numerator,
    );
    const mayLeave = loops.every(({ repeat }, at) => isSpent[at] || !repeat!.isExact);
    // The order of rounds does not change their total, so the loops run one after the other.
    const current = done.findLastIndex((count) => count > 0);
    const mayRun = (at: number): boolean =>
      !isSpent[at] &&
      at >= current &&
      loops.every(({ repeat }, other) => other >= at || isSpent[other] || !repeat!.isExact);
    return this.leaving[state].flatMap((edge): [PtiaEdge, number[]][] => {
      const at = loops.indexOf(edge);
      if (at < 0) return mayLeave ? [[edge, []]] : [];
      return mayRun(at) ? [[edge, done.with(at, done[at] + 1)]] : [];
    });
  }

  private blurred(total: Interval): Interval {
    const { horizon } = this.walking;
    if (!horizon || (total.high && total.high.compare(horizon) <= 0)) return total;
    const start = total.low.compare(horizon) > 0 ? { low: horizon, isLowOpen: true } : total;
    return { low: start.low, isLowOpen: start.isLowOpen, isHighOpen: true };
  }
}

/** Shares a total out among the steps of a stretch. */
export function movesOf(stretch: Stretch, total = sample(stretch.total)): Move[] {
  const moves: Move[] = [];
  for (let { last } = stretch; last; last = last.before.last) {
    const delay = sample(intersection(last.delay, shortfall(total, last.before.total))!);
    moves.push({ edge: last.edge, delay });
    total = total.minus(delay);
  }
  return moves.reverse();
}
