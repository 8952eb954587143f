// A loop without events shows only in the registers. So the specification goes round when its next values fit the
// registers better than its present ones.
import type { Decider } from '../../../solvers/words/decide.js';
import type { Word } from '../../../solvers/words/word.js';
import { partsOf, type Configurations } from '../semantics/configuration.js';
import { assuming, type Facts } from './facts.js';
import type { State } from './state.js';
import type { Follower, Path, Position } from './follower.js';
import type { Home, Landmarks } from './landmarks.js';
import type { Tactics } from './tactics.js';

/** How far to look ahead: in paths, and in guards that are still open. */
const MAX_PATHS = 150;
const MAX_GUESSES = 2;
const MAX_COMPARISONS = 20_000;
const MAX_CASES = 16;
/** Fewer sample values than this cannot tell words apart. */
const ENOUGH_WITNESSES = 4;

type Way = Omit<Path, 'moves' | 'waited'>;

export class Aligner {
  constructor(
    private readonly decider: Decider,
    private readonly configurations: Configurations,
    private readonly follower: Follower,
    /** By cell. A state's code equals a variable only by chance. */
    private readonly isState: readonly boolean[],
    private readonly tactics: Tactics,
    private readonly landmarks: Landmarks,
  ) {}

  /** Positions that together cover the given one. Those that `moved` are some internal moves further. */
  align(
    position: Position,
    before: readonly Word[],
    after: readonly Word[],
  ): (Position & { moved: boolean })[] {
    const { words } = this.decider;
    const aligned: (Position & { moved: boolean })[] = [];
    let { facts } = position;
    const { landmarks } = this;
    const mayMove =
      this.tactics.method === 'induction' &&
      landmarks.entryOf(after) !== 'inside' &&
      after.some((word, i) => word !== before[i]);
    if (!mayMove) return [{ spec: position.spec, facts, moved: false }];
    const homes = landmarks.homesIn(after);
    const guesses = !landmarks.isComplete && this.isOpen(position.spec);
    while (aligned.length < MAX_CASES) {
      const from = { spec: position.spec, facts };
      const best =
        this.pathHome(from, homes) ??
        (guesses ? this.betterPath(from, this.dataIn(before), this.dataIn(after)) : undefined);
      if (!best) break;
      aligned.push({ spec: best.spec, facts: best.facts, moved: true });
      if (!this.decider.allows(facts, words.not(best.guard))) return aligned;
      facts = assuming(words, facts, words.not(best.guard));
    }
    return [...aligned, { spec: position.spec, facts, moved: false }];
  }

  /** Whether the specification has moves ahead that only the registers show. */
  private isOpen(spec: Position['spec']): boolean {
    const { loops, meets } = this.follower.shapes.outlook(spec);
    return loops || (meets && this.tactics.followsMeetings);
  }

  /** The shortest path after which most variables are what their registers hold, if that is more than now. */
  private pathHome(position: Position, homes: readonly Home[]): Way | undefined {
    let [best, fewest] = [undefined as Way | undefined, this.strays(position, homes)];
    for (const path of fewest > 0 ? this.narrowedPathsFrom(position) : []) {
      const strays = this.strays(path, homes);
      if (strays < fewest) [best, fewest] = [path, strays];
      if (fewest === 0) break;
    }
    return best;
  }

  private strays({ spec, facts }: Position, homes: readonly Home[]): number {
    if (homes.length === 0) return 0;
    const values = new Map<number, Word[]>();
    for (const part of partsOf(this.configurations.mapData(spec, (word) => word)))
      if ('scope' in part)
        part.scope.frame.forEach((value, slot) => {
          const { start } = part.node.owner.variables[slot].span;
          values.set(start, [...(values.get(start) ?? []), ...value]);
        });
    const holds = this.holding(facts, true);
    return homes.filter(({ variable, word }) => !values.get(variable)?.some((value) => holds(word, value)))
      .length;
  }

  /** A guard in front of a call is no move, yet the circuit passes it before the next event. */
  private *narrowedPathsFrom(position: Position): Generator<Way> {
    const { decider, configurations } = this;
    const { words } = decider;
    const narrowed = function* (from: Way, depth: number): Generator<Way> {
      for (const { guard, next } of depth > 0 ? configurations.narrowings(from.spec) : []) {
        if (!decider.allows(from.facts, guard)) continue;
        const way = {
          spec: next(),
          facts: assuming(words, from.facts, guard),
          guard: words.all([from.guard, guard]),
        };
        yield way;
        yield* narrowed(way, depth - 1);
      }
    };
    yield* narrowed({ ...position, guard: words.true }, MAX_GUESSES);
    for (const path of this.pathsFrom(position)) {
      yield path;
      yield* narrowed(path, MAX_GUESSES);
    }
  }

  private *pathsFrom(position: Position): Generator<Path> {
    let budget = MAX_PATHS;
    for (const { path, move, cut } of this.follower.unseenProspects(position, 0, MAX_GUESSES)) {
      if (move || cut || path.moves.length === 0 || path.moves.some(({ wait }) => wait)) continue;
      if (budget-- === 0) return;
      yield path;
    }
  }

  private betterPath(position: Position, before: readonly Word[], after: readonly Word[]): Path | undefined {
    const { configurations } = this;
    const present = configurations.dataOf(position.spec);
    const cells = new Set(after);
    const missing = (data: readonly Word[], facts: Facts): number => this.missing(data, cells, facts);
    const holds = this.holding(position.facts);
    const overwritten = [...after.keys()].filter((i) => after[i] !== before[i]).slice(0, 64);
    const updates = overwritten.flatMap((cell) =>
      present.flatMap((word, at) => (holds(before[cell], word) ? { cell, at } : [])),
    );
    if (updates.length === 0 && missing(present, position.facts) === 0) return undefined;

    let best: { path: Path; gain: number } | undefined;
    for (const path of this.pathsFrom(position)) {
      // Past the last loop the next event will tell, and until then an interrupt may still come.
      if (!this.tactics.followsMeetings && !this.isOpen(path.spec)) continue;
      const data = configurations.dataOf(path.spec);
      // Some new value must be in a register, or a path would gain by merely forgetting.
      const fresh = data.filter((word, i) => word !== present[i]);
      if (missing(fresh, path.facts) === fresh.length) continue;
      const fits = this.holding(path.facts);
      const isInPlace = updates.some(
        ({ cell, at }) => data[at] && data[at] !== present[at] && fits(after[cell], data[at]),
      );
      const left = missing(data, path.facts);
      const gain = missing(present, path.facts) - left + (isInPlace ? 0.5 : 0);
      if (gain <= (best?.gain ?? 0)) continue;
      best = { path, gain };
      if (left === 0) break;
    }
    return best?.path;
  }

  /** How many of the specification's values no register seems to hold. */
  misfit({ spec, cells, facts }: State): number {
    return this.missing(this.configurations.dataOf(spec), new Set(this.dataIn(cells)), facts);
  }

  private dataIn(cells: readonly Word[]): Word[] {
    return cells.filter((_, i) => !this.isState[i]);
  }

  private missing(data: readonly Word[], cells: ReadonlySet<Word>, facts: Facts): number {
    const sought = data.filter((word) => !cells.has(word));
    if (sought.length === 0 || sought.length * cells.size > MAX_COMPARISONS) return sought.length;
    const holds = this.holding(facts);
    return sought.filter((word) => ![...cells].some((cell) => holds(cell, word))).length;
  }

  /** Whether a register seems to hold a value. It may be narrower or wider than that. Chance is less of a danger if it `isNamed` by a hint. */
  private holding(facts: Facts, isNamed = false): (cell: Word, word: Word) => boolean {
    const fitting = this.decider.witnesses(facts);
    const witnesses = fitting.length >= ENOUGH_WITNESSES ? fitting : this.decider.witnesses([]);
    return (cell, word) => {
      if (cell === word) return true;
      const width = Math.min(cell.width, word.width);
      if (!isNamed && cell.width !== word.width && width === 1) return false;
      if (cell.value !== undefined && word.value !== undefined)
        return (
          BigInt.asUintN(width, cell.value ^ word.value) === 0n && (isNamed || cell.value === word.value)
        );
      if (!isNamed && (cell.value ?? word.value) !== undefined) return false;
      const agrees = (samples: typeof witnesses): boolean =>
        samples.every((sample) => BigInt.asUintN(width, sample.of(cell) ^ sample.of(word)) === 0n);
      if (agrees(witnesses)) return true;
      return witnesses !== fitting && agrees(fitting) && this.decider.equal(facts, cell, word, 'quick');
    };
  }
}
