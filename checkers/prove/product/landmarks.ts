// What synthesis says about each state of a controller. It only ranks guesses, so it need not be true.
import type { Word } from '../../../solvers/words/word.js';
import type { Move } from '../semantics/moves.js';
import type { ControllerHint } from '../subject.js';
import type { Machine } from './machine.js';

/** A variable, by where it starts in the text, and the word that its register holds. */
export interface Home {
  readonly variable: number;
  readonly word: Word;
}

export class Landmarks {
  private readonly controllers: readonly (ControllerHint & { cell: number })[];
  private readonly cells: ReadonlyMap<string, number>;
  private readonly scheduled: ReadonlySet<number>;

  constructor({ subject }: Machine, trusted: boolean) {
    this.cells = new Map(subject.module.registers.map(({ signal }, i) => [signal.name, i]));
    this.controllers = ((trusted && subject.controllers) || []).map((hint) => ({
      ...hint,
      cell: this.cells.get(hint.register) ?? -1,
    }));
    this.scheduled = new Set(
      this.controllers.flatMap(({ states }) => states.flatMap(({ actions }) => actions)),
    );
  }

  /** Whether every part of the circuit says what it is about. */
  get isComplete(): boolean {
    return this.controllers.length > 0 && this.controllers.every(({ states }) => states.length > 0);
  }

  /** The code of the only controller's state, if that starts a region: there the registers hold no half-done work. */
  entryOf(cells: readonly Word[]): number | 'inside' | undefined {
    const [only, second] = this.controllers;
    if (!only?.states.length || second) return undefined;
    const code = codeOf(only, cells);
    return only.states[code]?.homes ? code : 'inside';
  }

  /** What the variables should be, in the controllers that are at the start of a region. */
  homesIn(cells: readonly Word[]): Home[] {
    return this.controllers
      .flatMap((hint) => hint.states[codeOf(hint, cells)]?.homes ?? [])
      .flatMap(({ variable, register }) =>
        this.cells.has(register) ? { variable, word: cells[this.cells.get(register)!] } : [],
      );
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
