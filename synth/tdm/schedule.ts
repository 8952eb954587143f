import { effortWithin, type Effort, type SearchLimits } from '../../solvers/effort.js';
import { InputError } from '../../spec/diagnostics.js';
import { Random } from '../../spec/random.js';
import { MAX_PERIOD, type SlotTable, type TdmProblem } from '../../spec/tdm/problem.js';
import { Bounds, type Bound } from './bounds.js';
import { programSize, solveExactly } from './exact.js';
import { firstFit } from './first-fit.js';
import { Instance, type Booking } from './instance.js';
import { Pricing } from './pricing.js';
import { Repair } from './repair.js';
import type { Routes } from './routes.js';
import { symmetriesOf } from './symmetry.js';

export interface ScheduleOptions extends SearchLimits {
  /** When HiGHS is asked to close the gap that the search leaves. */
  readonly exact: 'small' | 'always' | 'never';
  readonly onPeriod?: (period: number) => void;
}

export interface Schedule {
  readonly table: SlotTable;
  readonly lowerBound: Bound;
}

/** The usual effort, as edges of route graphs times slots: some seconds, and more for a large problem. */
const USUAL_WORK = { least: 6e9, perEdge: 15_000, most: 3e10 };
const STEP_OVERHEAD = 3000;
const STEPS_PER_PACKET = 6000;
/** Long searches lose the order that helps a table drain. They start again from the best one, with this much longer. */
const PATIENCE_GROWTH = 1.2;
/** A program of this many variables is small. */
const SMALL = { variables: 2500, nodes: 300 };
const MAX_VARIABLES = 500_000;
const MAX_CELLS = 2 ** 26;
export const PROVED_BY_SOLVER = 'an exhaustive search by HiGHS';

/** The best table so far under one symmetry, and the search for a shorter one. */
class Descent {
  period: number;
  private bookings: readonly Booking[];
  private readonly pricing: Pricing;
  private search?: Repair;
  private failures = 0;

  constructor(
    readonly instance: Instance,
    private readonly random: Random,
    effort: Effort,
  ) {
    const first = firstFit(instance, random, () => effort.look());
    [this.period, this.bookings] = [first.period, first.bookings];
    if (this.period > MAX_PERIOD || this.period * instance.resources > MAX_CELLS)
      throw InputError.of(`a table of ${this.period} slots for this network is past the limit`);
    this.pricing = new Pricing(instance, this.period);
  }

  /** Shortens the table towards `floor` for about `steps` steps. */
  advance(floor: number, effort: Effort, steps: number): void {
    const end = effort.spent + steps;
    while (this.period > floor && !effort.isOver && effort.spent < end) {
      const period = this.period - Math.max(1, (this.period - floor) >> 5);
      const search = (this.search ??= this.repair(period));
      if (search.period !== period) search.shorten(period);
      const patience = this.instance.cyclic ? Infinity : search.memory * PATIENCE_GROWTH ** this.failures;
      const bookings = search.run(effort, Math.min(end - effort.spent, patience - search.steps));
      if (bookings) {
        this.adopt(period, bookings);
        if (!this.instance.cyclic) this.search = search;
      } else if (search.steps >= patience) {
        this.search = undefined;
        this.failures++;
      }
    }
  }

  adopt(period: number, bookings: readonly Booking[]): void {
    [this.period, this.bookings, this.search, this.failures] = [period, bookings, undefined, 0];
  }

  table(period = this.period): SlotTable {
    this.search = undefined;
    return this.instance.table(period, this.repair(period).spread());
  }

  private repair(period: number): Repair {
    const { instance, pricing, bookings, random } = this;
    const roomy = period > pricing.longestPeriod ? new Pricing(instance, period) : pricing;
    return new Repair(instance, roomy, period, bookings, random);
  }
}

/** The shortest table that the search finds. Every channel must have a route. */
export async function schedule(
  problem: TdmProblem,
  routes: Routes,
  options: ScheduleOptions,
): Promise<Schedule> {
  let lowerBound = new Bounds(routes, problem.channels).period(problem.channels, problem.cyclic);
  if (lowerBound.slots > MAX_PERIOD)
    throw InputError.of(
      `${lowerBound.cause} needs ${lowerBound.slots} slots, and the limit is ${MAX_PERIOD}`,
    );
  const random = new Random(options.seed);
  const symmetries = symmetriesOf(problem);
  const leading = new Instance(problem, routes, symmetries[0]);
  const usual = usualSteps(leading, lowerBound.slots);
  const effort = effortWithin(options, usual);
  const round = Math.ceil(usual / 16);
  // Where a symmetry may be too tight a corset, which is on small networks, the looser ones take turns with it.
  const others = problem.channels.length <= 1000 ? symmetries.slice(1) : [];
  const instances = [leading, ...others.map((symmetry) => new Instance(problem, routes, symmetry))];
  const descents = instances.map((instance) => new Descent(instance, random, effort));
  const best = (): Descent => descents.reduce((a, b) => (b.period < a.period ? b : a));
  const search = (until: number): void => {
    while (best().period > lowerBound.slots && !effort.isOver && effort.spent < until) {
      options.onPeriod?.(best().period);
      for (const [index, descent] of descents.entries())
        if (best().period > lowerBound.slots)
          descent.advance(lowerBound.slots, effort, index === 0 ? round : round / 8);
    }
  };

  const whole = descents.find(({ instance }) => instance.symmetry.length === 1);
  const isSmall = whole && programSize(whole.instance, lowerBound.slots) <= SMALL.variables;
  search(options.exact === 'small' && isSmall ? round : usual);
  if (options.exact === 'always' || (options.exact === 'small' && isSmall)) {
    const nodes = options.exact === 'always' ? Infinity : SMALL.nodes;
    for (const descent of options.exact === 'always' ? descents : [whole!]) {
      while (best().period > lowerBound.slots && effort.secondsLeft > 0) {
        const period = best().period - 1;
        if (programSize(descent.instance, period) > MAX_VARIABLES) break;
        const answer = await solveExactly(descent.instance, period, { nodes, seconds: effort.secondsLeft });
        if (typeof answer !== 'string') descent.adopt(period, answer);
        else if (answer === 'unknown' || descent !== whole) break;
        else if (await noneShorter(whole.instance, lowerBound.slots, period, nodes, effort))
          lowerBound = { slots: period + 1, cause: PROVED_BY_SOLVER };
        else break;
      }
    }
  }
  search(Infinity);
  return { table: best().table(), lowerBound };
}

/** A drained table stays valid in a longer period. A cyclic one need not, so each period is refuted by itself. */
async function noneShorter(
  instance: Instance,
  floor: number,
  refuted: number,
  nodes: number,
  effort: Effort,
): Promise<boolean> {
  for (let period = floor; instance.cyclic && period < refuted; period++)
    if ((await solveExactly(instance, period, { nodes, seconds: effort.secondsLeft })) !== 'infeasible')
      return false;
  return true;
}

/** A table of just this period, if a search of `steps` steps finds one or, for a small case, HiGHS does. */
export async function scheduleWithin(
  problem: TdmProblem,
  routes: Routes,
  period: number,
  { effort, steps, seed, exact }: { effort: Effort; steps: number } & Pick<ScheduleOptions, 'seed' | 'exact'>,
): Promise<SlotTable | 'infeasible' | 'unknown'> {
  const instance = new Instance(problem, routes, symmetriesOf(problem).at(-1)!);
  const descent = new Descent(instance, new Random(seed), effort);
  descent.advance(period, effort, steps);
  if (descent.period <= period) return descent.table(period);
  const largest = { never: 0, small: SMALL.variables, always: MAX_VARIABLES }[exact];
  if (programSize(instance, period) > largest || effort.secondsLeft === 0) return 'unknown';
  const nodes = exact === 'always' ? Infinity : SMALL.nodes;
  const answer = await solveExactly(instance, period, { nodes, seconds: effort.secondsLeft });
  if (typeof answer === 'string') return answer;
  descent.adopt(period, answer);
  return descent.table();
}

function usualSteps({ packets, edges, demands, symmetry }: Instance, period: number): number {
  const work = Math.min(USUAL_WORK.most, Math.max(USUAL_WORK.least, USUAL_WORK.perEdge * edges));
  const longest = demands.reduce((most, { flits }) => Math.max(most, flits), 1);
  const stepWork = longest * (STEP_OVERHEAD + (period * edges) / packets.length);
  return Math.ceil(
    Math.min(STEPS_PER_PACKET * packets.length * Math.min(symmetry.length, 3), work / stepWork),
  );
}
