import type { Problem } from './problem.js';

/** What is wrong with a schedule. It shares no logic with the searches. */
export function checkStarts({ tasks, pools }: Problem, start: readonly number[]): string[] {
  const faults: string[] = [];
  const used = pools.map(({ busy = [] }) => [...busy]);
  tasks.forEach(({ after, earliest = 0, pool, occupancy }, task) => {
    if (!Number.isInteger(start[task]) || start[task] < earliest)
      faults.push(`task ${task} starts too early`);
    for (const { task: before, lag } of after)
      if (start[task] < start[before] + lag) faults.push(`task ${task} does not wait for task ${before}`);
    for (let step = start[task]; pool !== undefined && step < start[task] + occupancy; step++) {
      used[pool][step] = (used[pool][step] ?? 0) + 1;
      if (used[pool][step] > pools[pool].units) faults.push(`task ${task} has no unit in step ${step}`);
    }
  });
  return faults;
}
