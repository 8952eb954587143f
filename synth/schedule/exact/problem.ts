// Scheduling under resource limits, apart from what the tasks are. Steps count from 0.

export interface Precedence {
  readonly task: number;
  /** The least steps from that task's start to this one's. 0 lets the two chain within a step. */
  readonly lag: number;
}

export interface Task {
  /** The steps until it is over. */
  readonly latency: number;
  /** An index into the pools, if it needs one of their units. */
  readonly pool?: number;
  /** The steps for which it keeps that unit, at most its latency. */
  readonly occupancy: number;
  /** Each comes earlier in the list of tasks. */
  readonly after: readonly Precedence[];
  readonly earliest?: number;
}

export interface Pool {
  /** At least 1. */
  readonly units: number;
  /** By step, how many are busy with something else. */
  readonly busy?: readonly number[];
}

export interface Problem {
  readonly tasks: readonly Task[];
  readonly pools: readonly Pool[];
}

export function lengthOf({ tasks }: Problem, start: ArrayLike<number>): number {
  return tasks.reduce((length, { latency }, task) => Math.max(length, start[task] + latency), 0);
}

/** For each task, those that wait for it. */
export function successorsOf({ tasks }: Problem): Precedence[][] {
  const successors = tasks.map((): Precedence[] => []);
  tasks.forEach(({ after }, task) =>
    after.forEach(({ task: before, lag }) => successors[before].push({ task, lag })),
  );
  return successors;
}
