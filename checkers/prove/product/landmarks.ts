// What the schedule says about each state of a controller. It only ranks guesses, so it need not be true.
import type { Word } from '../../../solvers/words/word.js';
import type { Move } from '../semantics/moves.js';
import type { ControllerHint } from '../subject.js';
import type { Machine } from './machine.js';

export class Landmarks {
  private readonly controllers: readonly (ControllerHint & { cell: number })[];
  private readonly scheduled: ReadonlySet<number>;

  constructor({ cells, subject }: Machine, trusted: boolean) {
    this.controllers = ((trusted && subject.controllers) || []).map((hint) => ({
      ...hint,
      cell: cells.findIndex(({ storage }) => storage.name === hint.register),
    }));
    this.scheduled = new Set(
      this.controllers.flatMap(({ states }) => states.flatMap(({ actions }) => actions)),
    );
  }

  /** The code of the only controller's state, if that starts a region: there the registers hold no half-done work. */
  entryOf(cells: readonly Word[]): number | 'inside' | undefined {
    const [only, second] = this.controllers;
    if (!only || second) return undefined;
    const code = codeOf(only, cells);
    return only.states[code]?.isEntry ? code : 'inside';
  }

  /** Whether a move's event belongs to other states than these. */
  isUntimely({ actions }: Move, cells: readonly Word[]): boolean {
    const starts = actions.map(({ node }) => node.span.start).filter((start) => this.scheduled.has(start));
    const isDue = (start: number): boolean =>
      this.controllers.some((hint) => hint.states[codeOf(hint, cells)]?.actions.includes(start));
    return starts.length > 0 && !starts.some(isDue);
  }
}

/** A controller of one state needs no register. */
function codeOf({ cell }: { cell: number }, cells: readonly Word[]): number {
  return cell < 0 ? 0 : Number(cells[cell].value);
}
