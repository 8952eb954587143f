import { LimitError } from '../spec/diagnostics.js';
import { withCommas } from '../spec/words.js';

/** How much work passes between two calls of the checkpoint. */
const STRIDE = 2048;

/** What a search may spend, and what it has seen so far. Passing a limit throws a `LimitError`. */
export class Limits {
  /** The figures of the graph that was last being explored, for the report of a search that is cut short. */
  states = 0;
  transitions = 0;
  /** In a symbolic search: the nodes of its diagrams. */
  nodes = 0;
  /** What the user could do to make the search smaller. */
  advice?: string;
  private credit = STRIDE;

  /** `checkpoint` watches time, memory and cancellation. */
  constructor(
    readonly maxStates = Infinity,
    readonly checkpoint: (limits: Limits) => void = () => undefined,
  ) {}

  /** For a side search with a bound and figures of its own. */
  within(maxStates: number): Limits {
    return new Limits(maxStates, () => this.checkpoint(this));
  }

  work(amount = 1): void {
    if ((this.credit -= amount) > 0) return;
    this.credit = STRIDE;
    this.checkpoint(this);
  }

  reached(states: number, transitions: number): void {
    const work = 1 + Math.abs(transitions - this.transitions);
    this.states = Math.min(states, this.maxStates);
    this.transitions = transitions;
    if (states > this.maxStates)
      throw new LimitError(`the search passed ${withCommas(this.maxStates)} states`);
    this.work(work);
  }
}
