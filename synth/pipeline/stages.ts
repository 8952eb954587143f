// Which steps of a pipeline hold an iteration, and which move on. A step that waits holds all the steps before it
// and none after it. So iterations stay at least the interval apart, and the older ones drain.
import type { ModuleBuilder } from '../../spec/netlist/builder.js';
import type { Net, Signal } from '../../spec/netlist/netlist.js';
import { and, LOW, not, or } from '../../spec/netlist/nets.js';

export const STAGE_SECTION = 'Pipeline control: a step that waits holds the steps before it';

/** Signals are named by steps from 1, and indexed by steps from 0. */
export class Stages {
  readonly occupied: readonly Signal[];
  readonly moves: readonly Signal[];
  private readonly holds: readonly Signal[];
  private readonly waits: Net[][];

  constructor(
    private readonly builder: ModuleBuilder,
    steps: number,
  ) {
    const signals = (stem: string, comment: string): Signal[] =>
      Array.from({ length: steps }, (_, i) =>
        builder.signal(`${stem}_${i + 1}`, 1, i < 2 ? comment : undefined),
      );
    this.occupied = signals('at', 'an iteration is in this step');
    this.holds = signals('hold', 'this step or a later one waits');
    this.moves = signals('go', 'the iteration leaves this step');
    this.waits = this.moves.map(() => []);
    for (const signal of this.occupied.slice(1)) builder.register(signal);
  }

  heldAfter(step: number): Net {
    return this.holds[step + 1] ?? LOW;
  }

  wait(step: number, condition: Net): void {
    this.waits[step].push(condition);
  }

  /** How many things can make the steps from `first` up to `end` wait. */
  waitsIn(first: number, end?: number): number {
    return this.waits.slice(first, end).flat().length;
  }

  /** Call it once every wait is known. `starts` says whether there is another iteration. */
  finish(starts: Net, ii: number): void {
    const { builder, occupied, holds, moves } = this;
    builder.section(STAGE_SECTION, () => {
      builder.assign(
        occupied[0],
        and(starts, not(builder.any('too_close', [LOW, ...occupied.slice(1, ii)]))),
      );
      for (let step = occupied.length - 1; step >= 0; step--)
        builder.assign(
          holds[step],
          or(builder.any('waits', [LOW, ...this.waits[step]]), this.heldAfter(step)),
        );
      moves.forEach((move, step) => {
        builder.assign(move, and(occupied[step], not(holds[step])));
        if (step > 0) builder.write(occupied[step], not(holds[step]), moves[step - 1]);
      });
    });
  }
}
