// What may be worth knowing about a set of states that is being widened. A guess is kept only where it is proved.
import { partsOf, symbolsOf, type Word } from '../../../solvers/words/word.js';
import type { Configuration } from '../semantics/configuration.js';
import { countingLimits } from './control.js';
import { assuming } from './facts.js';
import type { Hints } from './generalise.js';
import type { Product } from './product.js';
import type { State } from './state.js';

const MAX_GUARDS = 200;
const MAX_VALUES = 8;
/** To look ahead: in configurations, and in the terms found there. */
const MAX_AHEAD = 24;
const MAX_TERMS = 60;

export class Conjecturer {
  private readonly limits: readonly Word[];

  constructor(private readonly product: Product) {
    this.limits = countingLimits(product.machine);
  }

  /** The guards that the specification has yet to pass, and the values that its next internal moves compute. */
  hintsFor(state: State): Hints {
    const { machine, follower, configurations, tactics } = this.product;
    const { words } = machine;
    const guards: Word[] = [];
    const values: Word[] = [];
    for (const { path, move } of follower.prospects({ spec: state.spec, facts: [] }, 0, 2)) {
      guards.push(...assuming(words, path.facts, move?.guard ?? words.true), move?.guard ?? words.true);
      if (!move && path.moves.length === 1)
        values.push(...configurations.dataOf(path.spec).filter(({ depth }) => depth > 0));
      if (guards.length > MAX_GUARDS) break;
    }
    return {
      guards: guards.filter(({ value }) => value === undefined),
      values: values.slice(0, MAX_VALUES),
      limits: this.limits,
      equations: tactics.looksAhead ? this.resultsIn(state) : [],
    };
  }

  /** Where both sets had constants, a register's word does not show what it was computed from. */
  private resultsIn({ cells, spec }: State): Word[] {
    const { machine, configurations } = this.product;
    const { words } = machine;
    const variables = symbolsOf(configurations.dataOf(spec));
    const terms = this.termsAhead(spec).filter((term) =>
      [...symbolsOf([term])].every((part) => variables.has(part)),
    );
    const registers = cells.slice(0, machine.subject.module.registers.length);
    const loose = registers.filter((cell) => [...symbolsOf([cell])].some((part) => !variables.has(part)));
    return [...new Set(loose)].flatMap((cell) =>
      terms.slice(0, MAX_TERMS).flatMap((term) => {
        const width = Math.min(cell.width, term.width);
        return width === 1 && cell.width !== term.width
          ? []
          : words.eq(words.slice(cell, 0, width), words.slice(term, 0, width));
      }),
    );
  }

  /** The parts of what the next few moves send, test and keep, whatever is received meanwhile. */
  private termsAhead(start: Configuration): Word[] {
    const { machine, configurations, moves } = this.product;
    const roots: Word[] = [];
    const reached = new Map([[configurations.key(start), start]]);
    for (const spec of reached.values()) {
      roots.push(...configurations.dataOf(spec));
      for (const move of moves.of(spec)) {
        const received = move.types.map(
          (type) => configurations.formulas.unpack([type], machine.words.symbol(type.width))[0],
        );
        const { guard, values } = moves.complete(move, received);
        roots.push(guard, ...values.flat());
        const next = move.next(values, 0);
        const key = configurations.key(next);
        if (reached.has(key)) roots.push(...configurations.dataOf(next));
        else if (reached.size < MAX_AHEAD) reached.set(key, next);
      }
    }
    return [...partsOf(roots)].filter(({ args }) => args.length > 0).sort((a, b) => a.depth - b.depth);
  }
}
