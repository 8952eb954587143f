// The shortest schedule under resource limits. A heuristic finds one, and bounds or HiGHS show that none is shorter.
import { Effort, type SearchLimits } from '../../../solvers/effort.js';
import type { BinarySolver } from '../../../solvers/highs.js';
import { Random } from '../../../spec/random.js';
import { boundsOf } from './bounds.js';
import { checkStarts } from './check.js';
import { searchSchedules, tightened } from './heuristic.js';
import { lengthOf, type Problem } from './problem.js';
import { TimeIndexed } from './program.js';

export interface Shortest {
  readonly start: readonly number[];
  readonly length: number;
  /** No schedule is shorter. The result is optimal if the two are equal. */
  readonly lowerBound: number;
}

export interface ExactLimits extends SearchLimits {
  /** Without it, only the bounds can prove a schedule optimal. */
  readonly solver?: BinarySolver;
  /** Hears of each better schedule or bound. */
  readonly onProgress?: (length: number, lowerBound: number) => void;
}

/** The usual number of schedules to try, unless they would place more tasks than this in all. */
const [SCHEDULES, PLACEMENTS] = [2000, 400_000];
/** What HiGHS gets when no deadline is set. Counts, unlike seconds, give the same result on every machine. */
const [MAX_VARIABLES, MAX_NODES] = [6000, 500];
/** With a deadline. A larger program takes too long to build. */
const MAX_TIMED_VARIABLES = 300_000;

export function shortestSchedule(problem: Problem, limits: ExactLimits): Shortest {
  const { solver, seed, deadline, poll, onProgress } = limits;
  const bounds = boundsOf(problem);
  const { iterations = Math.min(SCHEDULES, Math.floor(PLACEMENTS / (problem.tasks.length + 1))) } = limits;
  const effort = new Effort(iterations, deadline, poll);
  const random = new Random(seed);
  let start = searchSchedules(problem, bounds, effort, random);
  let lowerBound = bounds.length;
  const isTimed = deadline !== undefined;
  for (let length; solver && (length = lengthOf(problem, start)) > lowerBound && effort.secondsLeft > 0;) {
    onProgress?.(length, lowerBound);
    effort.look();
    const shorter = new TimeIndexed(problem, bounds, length - 1);
    if (shorter.variables > (isTimed ? MAX_TIMED_VARIABLES : MAX_VARIABLES)) {
      // The heuristic gets the time that HiGHS cannot use.
      if (!isTimed || limits.iterations !== undefined) break;
      const other = searchSchedules(problem, bounds, new Effort(Infinity, deadline, poll), random);
      if (lengthOf(problem, other) < length) start = other;
      break;
    }
    const answer = solver(shorter.program(), {
      nodes: isTimed ? Infinity : MAX_NODES,
      seconds: effort.secondsLeft,
    });
    if (answer.status === 'unknown') break;
    if (answer.status !== 'solved') lowerBound = length;
    else start = tightened(problem, shorter.startsIn(answer.values));
    if (lowerBound < length && lengthOf(problem, start) >= length)
      throw new Error('HiGHS gave no shorter schedule');
  }
  const [fault] = checkStarts(problem, start);
  if (fault) throw new Error(`the schedule failed its check: ${fault}`);
  return { start, length: lengthOf(problem, start), lowerBound };
}
