import type { BinarySolver } from '../../solvers/highs.js';
import { boundsOf } from './exact/bounds.js';
import type { Problem } from './exact/problem.js';
import { shortestSchedule } from './exact/shortest.js';

/** `start` is there only for a schedule that is shorter than the known one. */
export interface Found {
  readonly lowerBound: number;
  readonly start?: readonly number[];
}

/** So many blocks of one design get a full search, and the others this many tries. Counts keep the result repeatable. */
const [FULL_SEARCHES, FEW_ITERATIONS] = [16, 20];

/** Looks for shorter schedules of a design's blocks. Equal blocks are searched once. */
export class BlockSearch {
  private readonly known = new Map<string, Found & { readonly length: number }>();

  constructor(
    private readonly solver?: BinarySolver,
    private readonly poll?: () => void,
  ) {}

  shorterThan(length: number, problem: Problem): Found {
    const key = JSON.stringify(problem);
    let found = this.known.get(key);
    if (!found) {
      const lowerBound = boundsOf(problem).length;
      if (lowerBound >= length) return { lowerBound };
      const effort =
        this.known.size < FULL_SEARCHES ? { solver: this.solver } : { iterations: FEW_ITERATIONS };
      this.known.set(key, (found = shortestSchedule(problem, { seed: 1, poll: this.poll, ...effort })));
    }
    return found.length < length ? found : { lowerBound: found.lowerBound };
  }
}
