// A loop without events shows only in the registers. So the specification goes round when its next values fit the
// registers better than its present ones.
import type { Decider } from '../../../solvers/words/decide.js';
import type { Valuation, Word } from '../../../solvers/words/word.js';
import type { Configurations } from '../semantics/configuration.js';
import { assuming, type Facts } from './facts.js';
import type { Follower, Path, Position } from './follower.js';

/** How far to look ahead, in paths. One whose guards are still open counts for more. */
const LOOKAHEAD = 160;
const OPEN_PATH = 12;

export class Aligner {
  constructor(
    private readonly decider: Decider,
    private readonly configurations: Configurations,
    private readonly follower: Follower,
  ) {}

  /** Positions that together cover the given one. Those that `moved` are some internal moves further. */
  align(position: Position, before: readonly Word[], cells: readonly Word[]): (Position & { moved: boolean })[] {
    const { words } = this.decider;
    const aligned: (Position & { moved: boolean })[] = [];
    const changed = cells.filter((word, i) => word !== before[i]);
    let { facts } = position;
    if (changed.length > 0 && this.follower.outlook(position.spec).loops)
      for (let cases = 0; cases < 16; cases++) {
        const best = this.betterPath({ spec: position.spec, facts }, cells, changed);
        if (!best) break;
        aligned.push({ spec: best.spec, facts: best.facts, moved: true });
        if (!this.decider.allows(facts, words.not(best.guard))) return aligned;
        facts = assuming(words, facts, words.not(best.guard));
      }
    return [...aligned, { spec: position.spec, facts, moved: false }];
  }

  private betterPath(position: Position, cells: readonly Word[], changed: readonly Word[]): Path | undefined {
    const { configurations } = this;
    const present = configurations.dataOf(position.spec);
    if (this.missing(present, cells, position.facts) === 0) return undefined;
    let best: { path: Path; gain: number } | undefined;
    let budget = LOOKAHEAD;
    for (const { path, move, cut } of this.follower.prospects(position, 0)) {
      if (move || cut || path.moves.length === 0 || path.moves.some(({ wait }) => wait)) continue;
      if ((budget -= path.facts === position.facts ? 1 : OPEN_PATH) < 0) break;
      const data = configurations.dataOf(path.spec);
      // Some new value must be in a register, or the path would gain by merely forgetting.
      const fresh = data.filter((word, i) => !present.includes(word) || word !== present[i]);
      const found = fresh.length - this.missing(fresh, cells, path.facts);
      if (found === 0) continue;
      const gain = this.missing(present, cells, path.facts) - this.missing(data, cells, path.facts);
      if (gain > (best?.gain ?? 0)) best = { path, gain };
      if (best && this.missing(data, cells, path.facts) === 0) break;
    }
    return best && changed.length > 0 ? best.path : undefined;
  }

  /** How many of the values no register seems to hold. A register may be narrower or wider than its value. */
  private missing(data: readonly Word[], cells: readonly Word[], facts: Facts): number {
    const held = new Set(cells);
    const sought = data.filter((word) => !held.has(word));
    if (sought.length === 0) return 0;
    const witnesses = this.witnesses(facts);
    const holds = (cell: Word, word: Word): boolean => {
      if ((cell.value === undefined) !== (word.value === undefined) && witnesses.length < 4) return false;
      const width = Math.min(cell.width, word.width);
      if (width < Math.max(cell.width, word.width) && (width < 2 || cell.value !== undefined))
        return width > 1 && cell.value === word.value;
      return witnesses.every((witness) => BigInt.asUintN(width, witness.of(cell) ^ witness.of(word)) === 0n);
    };
    return sought.filter((word) => ![...held].some((cell) => holds(cell, word))).length;
  }

  /** Values that meet the facts, if there are enough of them to tell words apart. */
  private witnesses(facts: Facts): Valuation[] {
    const { decider } = this;
    const fitting = decider.witnesses(facts);
    return fitting.length >= 4 ? fitting : decider.witnesses([]);
  }
}
