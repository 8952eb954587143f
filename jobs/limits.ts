import type { SearchLimits } from '../solvers/effort.js';
import { LimitError } from '../spec/diagnostics.js';
import type { JobContext } from './job.js';

/** The share of a time limit that is kept for checking and writing the result, and the most seconds. */
const RESERVE = { share: 0.15, seconds: 2.5 };

/** An optimiser stops by itself shortly before the job's time limit, and keeps its best result. */
export function searchLimits(
  { seed, iterations, timeLimit }: { seed: number; iterations?: number; timeLimit?: number },
  { signal }: JobContext,
): SearchLimits {
  const seconds = timeLimit && timeLimit - Math.min(RESERVE.seconds, RESERVE.share * timeLimit);
  return {
    seed,
    iterations,
    deadline: seconds === undefined ? undefined : performance.now() + 1000 * seconds,
    poll() {
      if (signal.aborted && signal.reason?.name !== 'TimeoutError')
        throw new LimitError('the job was cancelled');
    },
  };
}
