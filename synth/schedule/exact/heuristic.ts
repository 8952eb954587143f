// Good schedules, quickly: list scheduling in perturbed orders, each followed by the double justification of Valls,
// Ballestín and Quintanilla, "Justification and RCPSP: A Technique that Pays".
import type { Effort } from '../../../solvers/effort.js';
import type { Random } from '../../../spec/random.js';
import type { Bounds } from './bounds.js';
import { lengthOf, successorsOf, type Precedence, type Problem } from './problem.js';

/** Rounds without a gain, after which the search leaves its schedule for a fresh one. */
const PATIENCE = 60;

/** Each step of effort is one schedule. The first is the plain list schedule, and costs none. */
export function searchSchedules(problem: Problem, bounds: Bounds, effort: Effort, random: Random): number[] {
  const builder = new Builder(problem);
  const urgency = bounds.tails.map((tail) => -tail);
  let best = builder.build(urgency);
  let [current, stale] = [best, 0];
  while (lengthOf(problem, best) > bounds.length && effort.spend()) {
    const isFresh = stale++ >= PATIENCE;
    const noise = 1 + (random.fraction() * lengthOf(problem, best)) / (isFresh ? 2 : 5);
    const next = builder.build((isFresh ? urgency : current).map((key) => key + noise * random.fraction()));
    const gain = lengthOf(problem, current) - lengthOf(problem, next);
    if (gain > 0 || isFresh) stale = 0;
    if (gain >= 0 || isFresh) current = next;
    if (lengthOf(problem, next) < lengthOf(problem, best)) best = next;
  }
  return best;
}

/** The same schedule or a shorter one, in which no task could start earlier. */
export function tightened(problem: Problem, start: readonly number[]): number[] {
  return new Builder(problem).build(start);
}

class Builder {
  private readonly successors: Precedence[][];
  /** By pool and step, the units in use. */
  private used: number[][] = [];
  private start: number[] = [];

  constructor(private readonly problem: Problem) {
    this.successors = successorsOf(problem);
  }

  /** Places the tasks by rising key, as far as their precedences allow. */
  build(keys: readonly number[]): number[] {
    const { tasks, pools } = this.problem;
    this.used = pools.map(({ busy = [] }) => [...busy]);
    const start = (this.start = tasks.map(() => 0));
    const consistent = [...keys];
    tasks.forEach(({ after }, task) => {
      for (const { task: before } of after) consistent[task] = Math.max(consistent[task], consistent[before]);
    });
    const byKey = (key: readonly number[]): number[] => [...tasks.keys()].sort((a, b) => key[a] - key[b]);
    for (const task of byKey(consistent)) this.place(task, this.earliest(task), 1);

    const length = lengthOf(this.problem, start);
    for (const task of byKey(start).reverse()) this.move(task, this.latest(task, length), -1);
    for (const task of byKey(start)) this.move(task, this.earliest(task), 1);
    return start;
  }

  private earliest(task: number): number {
    const { after, earliest = 0 } = this.problem.tasks[task];
    return after.reduce((step, { task: before, lag }) => Math.max(step, this.start[before] + lag), earliest);
  }

  private latest(task: number, length: number): number {
    return this.successors[task].reduce(
      (step, { task: next, lag }) => Math.min(step, this.start[next] - lag),
      length - this.problem.tasks[task].latency,
    );
  }

  /** The search ends at the task's old place, if not before. */
  private move(task: number, from: number, direction: number): void {
    this.occupy(task, -1);
    this.place(task, from, direction);
  }

  private place(task: number, from: number, direction: number): void {
    while (!this.fits(task, from)) from += direction;
    this.start[task] = from;
    this.occupy(task, 1);
  }

  private fits(task: number, first: number): boolean {
    const { pool, occupancy } = this.problem.tasks[task];
    if (pool === undefined) return true;
    const [used, { units }] = [this.used[pool], this.problem.pools[pool]];
    for (let step = first; step < first + occupancy; step++) if (used[step] >= units) return false;
    return true;
  }

  private occupy(task: number, units: number): void {
    const { pool, occupancy } = this.problem.tasks[task];
    if (pool === undefined) return;
    const [used, first] = [this.used[pool], this.start[task]];
    while (used.length < first + occupancy) used.push(0);
    for (let step = first; step < first + occupancy; step++) used[step] += units;
  }
}
