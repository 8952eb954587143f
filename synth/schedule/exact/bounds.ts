// Lower bounds on a schedule, after Langevin and Cerny, "A Recursive Technique for Computing Lower-Bound Performance of
// Schedules": a task cannot start before the units have worked off all that it waits for.
import { successorsOf, type Precedence, type Problem } from './problem.js';

export interface Bounds {
  /** By task, in every schedule: the steps before its start, and those from its start to the end. */
  readonly heads: readonly number[];
  readonly tails: readonly number[];
  readonly length: number;
}

/** A task with the steps that must pass before it takes its unit, and after it has left it. */
interface Claim {
  readonly task: number;
  readonly before: number;
  readonly after: number;
}

/** The recursion takes cubic time, so larger problems count their units only once, as a whole. */
const MAX_RECURSIVE_TASKS = 400;

export function boundsOf(problem: Problem): Bounds {
  const { tasks } = problem;
  const order = [...tasks.keys()];
  const heads = gaps(
    problem,
    order,
    tasks.map(({ after }) => after),
    (task) => tasks[task].earliest ?? 0,
  );
  // Backwards in time, a task begins where it leaves its unit.
  const mirrored = successorsOf(problem).map((successors, task) =>
    successors.map(({ task: next, lag }) => ({
      task: next,
      lag: lag + tasks[next].occupancy - tasks[task].occupancy,
    })),
  );
  const rests = gaps(
    problem,
    order.toReversed(),
    mirrored,
    (task) => tasks[task].latency - tasks[task].occupancy,
  );
  const tails = rests.map((rest, task) => rest + tasks[task].occupancy);
  const claims = order.map((task) => ({ task, before: heads[task], after: rests[task] }));
  const path = order.reduce((most, task) => Math.max(most, heads[task] + tails[task]), 0);
  return { heads, tails, length: Math.max(path, workload(problem, claims)) };
}

/** The earliest start of each task, in an order in which it comes after all that it `waits` for. */
function gaps(
  problem: Problem,
  order: readonly number[],
  waits: readonly (readonly Precedence[])[],
  least: (task: number) => number,
): number[] {
  const { tasks } = problem;
  const starts = tasks.map(() => 0);
  /** By task, the longest path from each of its ancestors. */
  const distances = tasks.map(() => new Map<number, number>());
  for (const task of order) {
    starts[task] = waits[task].reduce(
      (most, { task: before, lag }) => Math.max(most, starts[before] + lag),
      least(task),
    );
    if (tasks.length > MAX_RECURSIVE_TASKS) continue;
    const own = distances[task];
    for (const { task: before, lag } of waits[task])
      for (const [ancestor, distance] of [[before, 0], ...distances[before]])
        own.set(ancestor, Math.max(own.get(ancestor) ?? -Infinity, distance + lag));
    const claims = Array.from(own, ([ancestor, distance]) => ({
      task: ancestor,
      before: starts[ancestor],
      after: distance - tasks[ancestor].occupancy,
    }));
    starts[task] = Math.max(starts[task], workload(problem, claims));
  }
  return starts;
}

/** The most, over the sets of claims on one pool, of their least `before`, their work, and their least `after`. */
function workload({ tasks, pools }: Problem, claims: readonly Claim[]): number {
  let bound = 0;
  pools.forEach(({ units }, pool) => {
    const own = claims.filter(({ task }) => tasks[task].pool === pool).sort((a, b) => b.before - a.before);
    for (const least of new Set(own.map(({ after }) => after))) {
      let [count, work, shortest] = [0, 0, Infinity];
      for (const { task, before, after } of own) {
        if (after < least) continue;
        count++;
        work += tasks[task].occupancy;
        shortest = Math.min(shortest, tasks[task].occupancy);
        // Some unit gets at least its share of the tasks, and cannot split one.
        const steps = Math.max(Math.ceil(work / units), Math.ceil(count / units) * shortest);
        bound = Math.max(bound, before + steps + least);
      }
    }
  });
  return bound;
}
