// Moves the specification along with the circuit. Every move that it takes is one that the specification has, so its
// choices can make a proof fail but never make it wrong. It commits to nothing before an event or a register shows it.
import { EXIT_GATE, INTERNAL_GATE } from '../../../simulators/process/interpreter.js';
import type { Decider } from '../../../solvers/words/decide.js';
import type { Word } from '../../../solvers/words/word.js';
import type { Behaviour } from '../../../spec/process/model.js';
import {
  partsOf,
  STOP,
  type Configuration,
  type Configurations,
  type Narrowing,
} from '../semantics/configuration.js';
import type { Move, Moves } from '../semantics/moves.js';
import { assuming, type Facts } from './facts.js';
import { Shapes } from './shapes.js';
import type { Tactics } from './tactics.js';
import type { Taps } from './taps.js';

export interface Position {
  readonly spec: Configuration;
  readonly facts: Facts;
}

/** A position after the moves that were certain. `ended` is the last `wait` to end, unless another began. */
export interface Settled extends Position {
  readonly ended?: Behaviour;
  readonly moved: boolean;
}

/** Where some internal moves lead, if their `guard` holds. */
export interface Path extends Position {
  readonly guard: Word;
  readonly moves: readonly Move[];
  /** The cycles that the next `wait` may count as already waited. */
  readonly waited: number;
}

/** A path and a move at its end that is not internal; or the news that there is none, or that paths were cut short. */
export type Prospect = Readonly<{ path: Path; move?: Move; cut?: 'repeats' | 'too long' }>;

type Certain = Narrowing & Pick<Move, 'wait'>;

/** Internal moves in a row: on known data, and with a guard that is still open. */
const MAX_MOVES = 300;
const MAX_GUESSES = { induction: 6, unrolling: MAX_MOVES, explicit: 6 };
const MAX_PATHS = 3000;

export class Follower {
  readonly timed: boolean;
  private readonly narrowings = new WeakMap<Configuration, Narrowing[]>();
  readonly shapes: Shapes;

  constructor(
    private readonly decider: Decider,
    private readonly configurations: Configurations,
    private readonly moves: Moves,
    private readonly tactics: Tactics,
    readonly taps: Taps,
    /** Whether to expect that ties go as in the text, for want of hints. */
    private readonly ranks: boolean,
  ) {
    this.shapes = new Shapes(configurations, moves, taps);
    this.timed = configurations.system.specification.behaviours.some(({ kind }) => kind === 'wait');
  }

  /** Takes the internal moves that give up nothing. Where there are waits it splits on their guards, to start them on time. */
  settle(start: Position): Settled[] {
    const { decider } = this;
    const { words } = decider;
    const settled: Settled[] = [];
    const pending = [{ ...start, moved: false, budget: 20 * MAX_MOVES } as Settled & { budget: number }];
    for (let position = pending.pop(); position; position = pending.pop()) {
      const { spec, facts, budget } = position;
      const move = budget > 0 ? (this.certainMove(position) ?? this.narrowing(position)) : undefined;
      if (!move) {
        settled.push(position);
        continue;
      }
      const { guard } = move;
      const isSure = decider.implies(facts, guard, 'quick');
      if (!isSure)
        pending.push({ ...position, facts: assuming(words, facts, words.not(guard)), budget: budget - 100 });
      const isSequential = !partsOf(spec).some(({ kind }) => kind === 'parallel');
      pending.push({
        spec: move.next(),
        facts: isSure ? facts : assuming(words, facts, guard),
        ended: move.wait ? (!move.wait.begins && isSequential ? move.wait.node : undefined) : position.ended,
        moved: true,
        budget: budget - (move.wait ? 100 : 1),
      });
    }
    return settled;
  }

  /** What lies at the end of internal moves: the nearest first, but before it what the text prefers to it. */
  prospects(start: Position, waited: number, maxGuesses?: number): Generator<Prospect> {
    return this.search(start, waited, ({ gate }) => gate === INTERNAL_GATE, maxGuesses);
  }

  /** The same, but a hidden event that the circuit shows is an end too. */
  unseenProspects(start: Position, waited: number, maxGuesses?: number): Generator<Prospect> {
    return this.search(start, waited, (move) => this.isUnseen(move), maxGuesses);
  }

  private isUnseen(move: Move): boolean {
    return move.gate === INTERNAL_GATE && !this.taps.shows(move);
  }

  private *search(
    start: Position,
    waited: number,
    passes: (move: Move) => boolean,
    maxGuesses = MAX_GUESSES[this.tactics.method],
  ): Generator<Prospect> {
    const { decider, configurations } = this;
    const { words } = decider;
    const queue: (Prospect & { guesses: number })[] = [
      { path: { ...start, guard: words.true, moves: [], waited }, guesses: 0 },
    ];
    const seen = new Map<string, Path>();
    while (queue.length > 0) {
      decider.checkpoint();
      let next = 0;
      for (let i = 1; this.ranks && i < queue.length && queue[0].move; i++)
        if (this.outranks(queue[i], queue[next])) next = i;
      const [{ path, move, guesses }] = queue.splice(next, 1);
      if (move) {
        yield { path, move };
        continue;
      }
      const data = configurations.dataOf(path.spec).map(({ id }) => id);
      const place = `${configurations.key(path.spec)} ${data.join()}`;
      const earlier = seen.get(place);
      if (earlier?.facts.every((fact) => path.facts.includes(fact))) {
        if (earlier.moves.every((taken, i) => taken === path.moves[i])) yield { path, cut: 'repeats' };
        continue;
      }
      seen.set(place, path);
      if (path.moves.length > MAX_MOVES || guesses > maxGuesses || seen.size > MAX_PATHS) {
        yield { path, cut: 'too long' };
        continue;
      }
      yield { path };
      const moves = this.moves.of(path.spec).filter(({ guard }) => decider.allows(path.facts, guard));
      // A move that gives up nothing can go first in any order, so the other orders are not tried.
      const first = moves.find(
        (candidate) => passes(candidate) && this.isFree(candidate, moves, path) && !candidate.wait,
      );
      for (const candidate of this.tactics.prefersLast ? moves.toReversed() : moves) {
        if (!passes(candidate)) queue.push({ path, move: candidate, guesses });
        else if (!first || candidate === first) {
          const longer = this.extend(path, candidate);
          if (longer) queue.push({ path: longer, guesses: guesses + Number(longer.facts !== path.facts) });
        }
      }
    }
  }

  /** When no move is left at the end of a path, or the process can exit there. */
  canStop({ path, move, cut }: Prospect): Word {
    const { words } = this.decider;
    if (cut || (move && move.gate !== EXIT_GATE)) return words.false;
    if (move) return words.all([path.guard, move.guard]);
    // A `wait` that has not run out is a move to come.
    const guards = this.moves
      .of(path.spec)
      .map((other) =>
        other.wait
          ? words.true
          : other.gate === INTERNAL_GATE
            ? this.moves.complete(other).guard
            : other.guard,
      );
    return words.all([path.guard, words.not(words.any(guards))]);
  }

  hasEnded({ path, move }: Prospect): boolean {
    return path.spec === STOP || move?.gate === EXIT_GATE;
  }

  /** Undefined if the facts rule the move out. */
  private extend(path: Path, move: Move): Path | undefined {
    const { decider } = this;
    const { words } = decider;
    const { guard, values } = this.moves.complete(move);
    if (!decider.allows(path.facts, guard)) return undefined;
    const isSure = decider.implies(path.facts, guard, 'quick');
    const used = move.wait?.begins ? Number(move.wait.begins.value ?? path.waited) : 0;
    return {
      spec: move.next(values, path.waited),
      facts: isSure ? path.facts : assuming(words, path.facts, guard),
      guard: isSure ? path.guard : words.all([path.guard, guard]),
      moves: [...path.moves, move],
      waited: Math.max(0, path.waited - used),
    };
  }

  /** Drops the alternatives that the facts have closed, so that a state does not depend on the way to it. */
  private narrowing({ spec, facts }: Position): Certain | undefined {
    const { configurations, decider } = this;
    if (!this.narrowings.has(spec)) this.narrowings.set(spec, configurations.narrowings(spec));
    return this.narrowings
      .get(spec)!
      .find(
        ({ guard, next }) => decider.implies(facts, guard, 'quick') && !this.shapes.leadsBack(spec, next()),
      );
  }

  private certainMove(position: Position): Certain | undefined {
    const { decider } = this;
    const { spec, facts } = position;
    const moves = this.moves.of(spec);
    const certain = moves.find((move, i) => {
      if (!this.isUnseen(move)) return false;
      const { guard } = this.moves.complete(move);
      if (!this.timed && !decider.implies(facts, guard, 'quick')) return false;
      if (!decider.allows(facts, guard)) return false;
      const given = assuming(decider.words, facts, guard);
      return this.isAlone(move, moves, given) && (move.wait !== undefined || !this.isLooping(spec, i));
    });
    if (!certain) return undefined;
    const { guard, values } = this.moves.complete(certain);
    return { guard, wait: certain.wait, next: () => certain.next(values, 0) };
  }

  private isFree(move: Move, moves: readonly Move[], { spec, facts }: Position): boolean {
    return (
      this.decider.implies(facts, this.moves.complete(move).guard, 'quick') &&
      this.isAlone(move, moves, facts) &&
      !this.isLooping(spec, this.moves.of(spec).indexOf(move))
    );
  }

  private isAlone(move: Move, moves: readonly Move[], facts: Facts): boolean {
    const { decider } = this;
    const shares = ({ claims }: Move): boolean =>
      claims.some(({ thread }) => move.claims.some((claim) => claim.thread === thread));
    const rivals = moves.filter((other) => other !== move && shares(other)).map(({ guard }) => guard);
    return !decider.allows(facts, decider.words.any([move.contested, ...rivals]));
  }

  /** Whether internal moves can lead from a move back to where it was taken, whatever the data. */
  private isLooping(spec: Configuration, index: number): boolean {
    const move = this.moves.of(spec)[index];
    return this.shapes.leadsBack(spec, move.next(this.moves.complete(move).values, 0));
  }

  /** Whether `a` takes an earlier alternative than `b` in the first choice where they differ. */
  private outranks(a: Prospect, b: Prospect): boolean {
    const claimsOf = ({ path, move }: Prospect): Move['claims'] =>
      [...path.moves, ...(move ? [move] : [])].flatMap(({ claims }) => claims);
    const others = claimsOf(b);
    for (const { thread, rank } of claimsOf(a)) {
      const other = others.find((claim) => claim.thread === thread);
      if (other && other.rank !== rank) return rank < other.rank !== this.tactics.prefersLast;
    }
    return false;
  }
}
