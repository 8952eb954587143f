/**
 * What an optimiser may still spend. Steps are counted, so that a result does not depend on the machine's
 * speed unless a deadline cuts the search short.
 */
export class Effort {
  spent = 0;
  private sincePoll = 0;
  private isLate = false;

  constructor(
    private readonly steps: number,
    /** As `performance.now()` counts. */
    private readonly deadline = Infinity,
    /** Called now and then. It may throw to end the search. */
    private readonly poll: () => void = () => undefined,
  ) {}

  get isOver(): boolean {
    return this.isLate || this.spent >= this.steps;
  }

  get stepsLeft(): number {
    return this.steps - this.spent;
  }

  get secondsLeft(): number {
    return Math.max(0, this.deadline - performance.now()) / 1000;
  }

  /** Counts steps, and says whether there was room for them. */
  spend(steps = 1): boolean {
    if (this.isOver) return false;
    this.spent += steps;
    this.sincePoll += steps;
    if (this.sincePoll >= 64) this.look();
    return true;
  }

  /** Reads the clock now, between steps that are long or not counted. */
  look(): void {
    this.sincePoll = 0;
    this.isLate = performance.now() > this.deadline;
    if (!this.isLate) this.poll();
  }
}

/** How a caller limits an optimiser. Without `iterations` the optimiser picks a number to suit the problem. */
export interface SearchLimits {
  readonly seed: number;
  readonly iterations?: number;
  readonly deadline?: number;
  readonly poll?: () => void;
}

export function effortWithin({ iterations, deadline, poll }: SearchLimits, usualSteps: number): Effort {
  return new Effort(iterations ?? (deadline === undefined ? usualSteps : Infinity), deadline, poll);
}
