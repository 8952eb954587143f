// A cap on the work of refining loops. Rounds alone are no cap, since each can cost several times the one before.
import { Limits } from '../../solvers/limits.js';
import { LimitError } from '../../spec/diagnostics.js';

/** Checkpoints are counted, not seconds, so the answer is the same on every machine. */
const CHECKPOINTS_PER_ROUND = 80;
const CHECKPOINTS_PER_PAIR = 0.25;

export class Effort {
  /** The given limits, with this cap. */
  readonly limits: Limits;
  /** Whether the work at hand counts. */
  isCharged = false;
  private left = Infinity;

  constructor(
    given: Limits,
    private readonly maxRounds: number,
  ) {
    this.limits = new Limits(given.maxStates, (limits) => {
      given.checkpoint(limits);
      if (this.isCharged && --this.left < 0)
        throw new LimitError(
          'a loop that changes a variable had not settled, and its condition grew too large (see --max-rounds)',
        );
    });
  }

  /** Starts a comparison of so many pairs of states. */
  renew(pairs: number): void {
    this.left = this.maxRounds * (CHECKPOINTS_PER_ROUND + pairs * CHECKPOINTS_PER_PAIR);
  }

  get isSpent(): boolean {
    return this.left < 0;
  }
}
