// Sequential dividers, by induction over one shift-and-subtract step at full width. If two registers hold what long
// division has after k steps, and the circuit's step is proved to be long division's step on any such values, then
// they hold what it has after k + 1. After the last step that is the quotient and the remainder.
import type { Decider } from '../../../solvers/words/decide.js';
import { partsOf, symbolsOf, type Word } from '../../../solvers/words/word.js';
import { Cycle, type Machine } from './machine.js';

/** Parts of the circuit that look like a divider. */
interface Suspect {
  readonly quotient: number;
  readonly remainder: number;
  readonly divisor: Word;
}

export class Dividers {
  /** The widths at which a step has been proved. */
  readonly widths = new Set<number>();
  private readonly suspects: readonly Suspect[];

  constructor(
    private readonly machine: Machine,
    private readonly decider: Decider,
  ) {
    this.suspects = machine.cells.flatMap((_, quotient) => this.suspectsAround(quotient));
  }

  /** Replaces, in `next`, the values of each divider that takes a step in this cycle. */
  summarise(cycle: Cycle, next: Word[]): void {
    const { words } = this.machine;
    for (const suspect of this.suspects) {
      const [quotient, remainder] = [cycle.cells[suspect.quotient], cycle.cells[suspect.remainder]];
      const { width } = quotient;
      if (next[suspect.quotient] === quotient) continue;
      const divisor = cycle.of(suspect.divisor);
      const after = (dividend: Word, param: number): Word[] => {
        const args = [dividend, divisor];
        const [q, r] = (['quotientAfter', 'remainderAfter'] as const).map((op) =>
          words.rebuild({ op, width, args, param }, args),
        );
        return [q, words.resize(r, remainder.width)];
      };
      const [dividend, steps] = remainder.value === 0n ? [quotient, 0] : [quotient.args[0], quotient.param];
      if (steps > 0 || remainder.value !== 0n) {
        if (quotient.op !== 'quotientAfter') continue;
        const [q, r] = after(dividend, steps);
        if (q !== quotient || r !== remainder) continue;
      }
      // With constant operands the circuit's own values are exact, and would be mistaken for a first step.
      if (dividend.value !== undefined && divisor.value !== undefined) continue;
      if (!this.takesStep(suspect, cycle)) continue;
      this.widths.add(width);
      [next[suspect.quotient], next[suspect.remainder]] = after(dividend, steps + 1);
    }
  }

  /** The induction step. Its hypothesis holds before each step: a remainder is less than the divisor, or has a bit to spare. */
  private takesStep(suspect: Suspect, cycle: Cycle): boolean {
    const { machine } = this;
    const { words, cells } = machine;
    const { width } = suspect.divisor;
    const [q, r, d] = ['quotient', 'remainder', 'divisor'].map((name) => words.symbol(width, name));
    const values = [...cycle.cells];
    values[suspect.quotient] = q;
    values[suspect.remainder] = words.resize(r, values[suspect.remainder].width);
    const general = new Cycle(machine, values, cycle.inputs, cycle.known);
    const divisor = general.of(suspect.divisor);
    if (divisor !== cycle.of(suspect.divisor)) return false;

    const shifted = words.concat([r, words.sign(q)]);
    const wide = words.resize(divisor, width + 1);
    const fits = words.not(words.binary('ult', shifted, wide));
    const nextRemainder = words.slice(words.mux(fits, words.binary('sub', shifted, wide), shifted), 0, width);
    const nextQuotient = words.concat([words.slice(q, 0, width - 1), fits]);
    const isZero = words.is(divisor, 0);
    const hypothesis = words.mux(isZero, words.not(words.sign(r)), words.binary('ult', r, divisor));
    const claims = [
      words.eq(general.of(cells[suspect.quotient].next), nextQuotient),
      words.eq(
        general.of(cells[suspect.remainder].next),
        words.resize(nextRemainder, values[suspect.remainder].width),
      ),
      words.any([isZero, words.binary('ult', nextRemainder, divisor)]),
    ];
    // What holds for any divisor holds for this one, and is the same question in each division.
    const forAny = words.substitution((part) =>
      part === divisor && part.value === undefined ? d : undefined,
    );
    return claims.every(
      (claim) =>
        this.decider.implies([forAny(hypothesis)], forAny(claim)) ||
        this.decider.implies([hypothesis], claim, 'fair'),
    );
  }

  /** A quotient register shifts left, and the bit that it takes in compares something with its highest. */
  private suspectsAround(quotient: number): Suspect[] {
    const { words, cells, indices } = this.machine;
    const { symbol, next, storage } = cells[quotient];
    const { width } = symbol;
    if (width < 2 || !('kind' in storage)) return [];
    const kept = words.slice(symbol, 0, width - 1);
    const parts = [...partsOf([next])];
    if (
      !parts.some(
        ({ op, args }) => op === 'concat' && args.length === 2 && (args[0] === kept || args[0] === symbol),
      )
    )
      return [];
    const tests = parts.filter(
      ({ op, args }) => (op === 'sub' || op === 'ult' || op === 'add') && args[0].width >= width,
    );
    const suspects = new Map<string, Suspect>();
    for (const { op, args } of tests) {
      const side = args.findIndex((arg) => partsOf([arg]).has(words.sign(symbol)));
      if (side < 0 || (op === 'add' && args[1].value === undefined)) continue;
      // The store turns the subtraction of a constant into an addition.
      const other = op === 'add' ? words.constant(-args[1].value!, args[1].width) : args[1 - side];
      const divisor = words.slice(other, 0, width);
      for (const held of symbolsOf([args[side]])) {
        const remainder = indices.get(held);
        if (remainder !== undefined && held !== symbol && held.width >= width && held !== divisor)
          suspects.set(`${remainder} ${divisor.id}`, { quotient, remainder, divisor });
      }
    }
    return [...suspects.values()];
  }
}
