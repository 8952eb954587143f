// Finds the specification's moves for the events of one clock edge, in some order.
import { INTERNAL_GATE } from '../../../simulators/process/interpreter.js';
import type { Decider } from '../../../solvers/words/decide.js';
import type { Word } from '../../../solvers/words/word.js';
import type { Behaviour } from '../../../spec/process/model.js';
import type { SlotSet } from '../../../spec/process/usage.js';
import type { Configurations } from '../semantics/configuration.js';
import type { Move, Moves } from '../semantics/moves.js';
import { assuming, type Facts } from './facts.js';
import type { Follower, Position } from './follower.js';
import type { Tactics } from './tactics.js';

export interface SymbolicEvent {
  readonly gate: number;
  readonly data?: Word;
}

/** What happens on one clock edge. */
export interface ClockEdge {
  readonly events: readonly SymbolicEvent[];
  /** The events on level gates that may have happened unseen. */
  readonly guesses: readonly SymbolicEvent[];
  /** The taps that fire. */
  readonly fired: readonly number[];
  /** Whether the circuit is unlikely to take a move on it. */
  readonly isUntimely: (move: Move) => boolean;
}

export interface Match extends Position {
  /** In the order in which the specification took them. */
  readonly events: readonly SymbolicEvent[];
  /** The gates of the bodies that they interrupted. */
  readonly abandons: SlotSet;
  /** The waits that it passed as being already over. */
  readonly waits: readonly Behaviour[];
}

/** A way to match, and what it needs. */
interface Candidate extends Match, Pick<ClockEdge, 'isUntimely'> {
  readonly guard: Word;
  /** The taps that it has yet to explain. */
  readonly fired: readonly number[];
  /** Whether its moves are timely, and its values agree wherever it can be taken. */
  readonly isSure: boolean;
}

const HIDDEN: SymbolicEvent = { gate: INTERNAL_GATE };

const MAX_CANDIDATES = { induction: 60, unrolling: 300, explicit: 60 };

export class Matcher {
  constructor(
    private readonly decider: Decider,
    private readonly configurations: Configurations,
    private readonly moves: Moves,
    private readonly follower: Follower,
    private readonly tactics: Tactics,
  ) {}

  /**
   * Divides the facts among ways to take the events, with as many of the `guesses` as fit. If it `stops`, the
   * specification must be able to end first. `unmatched` holds the facts for which no way was found.
   */
  match(
    start: Position,
    { events, guesses, fired, isUntimely }: ClockEdge,
    waited: number,
    stops: boolean,
  ): { matches: Match[]; unmatched?: Facts } {
    const { decider } = this;
    const { words } = decider;
    const origin: Candidate = {
      ...start,
      guard: words.true,
      events: [],
      abandons: 0n,
      waits: [],
      fired,
      isUntimely,
      isSure: true,
    };
    const matches: Match[] = [];
    let { facts } = start;
    const subsets = guesses.reduce<SymbolicEvent[][]>(
      (sets, guess) => sets.flatMap((set) => [[...set, guess], set]),
      [[]],
    );
    for (const guessed of subsets) {
      const from = { ...origin, facts };
      const candidates = stops
        ? this.endings(from, events, waited)
        : this.orders(from, [...events, ...guessed], waited);
      for (const candidate of sureFirst(candidates, MAX_CANDIDATES[this.tactics.method])) {
        if (!decider.allows(facts, candidate.guard)) continue;
        if (decider.implies(facts, candidate.guard, 'quick'))
          return { matches: [...matches, { ...candidate, facts }] };
        matches.push({ ...candidate, facts: assuming(words, facts, candidate.guard) });
        facts = assuming(words, facts, words.not(candidate.guard));
      }
    }
    return { matches, unmatched: facts };
  }

  /** The specification stops after the events. */
  private *endings(from: Candidate, events: readonly SymbolicEvent[], waited: number): Generator<Candidate> {
    const { words } = this.decider;
    for (const last of this.orders(from, events, waited))
      for (const prospect of this.follower.prospects(last, events.length > 0 ? 0 : waited)) {
        const guard = words.all([last.guard, this.follower.canStop(prospect)]);
        if (guard !== words.false) yield { ...last, guard };
      }
  }

  private *orders(from: Candidate, events: readonly SymbolicEvent[], waited: number): Generator<Candidate> {
    if (events.length === 0 && from.fired.length === 0) return yield from;
    for (const event of from.fired.length > 0 ? [...events, HIDDEN] : events) {
      const rest = events.filter((other) => other !== event);
      for (const candidate of this.take(from, event, waited)) yield* this.orders(candidate, rest, 0);
    }
  }

  private *take(from: Candidate, event: SymbolicEvent, waited: number): Generator<Candidate> {
    const { decider } = this;
    const { words } = decider;
    const { formulas } = this.configurations;
    for (const { path, move } of this.follower.unseenProspects(
      { spec: from.spec, facts: from.facts },
      waited,
    )) {
      if (move?.gate !== event.gate) continue;
      const fired = this.follower.taps.after(move, from.fired);
      if (!fired) continue;
      const given = event.data ? formulas.unpack(move.types, event.data) : [];
      const { guard, values } = this.moves.complete(move, given);
      const enabled = assuming(words, path.facts, guard);
      const shown = given.flat();
      const effort =
        path.facts === from.facts ? 'thorough' : this.tactics.method === 'unrolling' ? 'fair' : 'quick';
      const unproved = (event === HIDDEN ? [] : values)
        .flat()
        .flatMap((word, i) =>
          decider.equal(enabled, word, shown[i], effort) ? [] : words.eq(word, shown[i]),
        );
      const agrees = words.all(unproved);
      if (!decider.allows(enabled, agrees)) continue;
      yield {
        spec: move.next(values, 0),
        facts: assuming(words, enabled, agrees),
        guard: words.all([from.guard, path.guard, guard, agrees]),
        events: event === HIDDEN ? from.events : [...from.events, event],
        fired,
        isUntimely: from.isUntimely,
        isSure: from.isSure && unproved.length === 0 && !from.isUntimely(move),
        abandons: from.abandons | move.abandons,
        waits: [...from.waits, ...path.moves.flatMap(({ wait }) => (wait?.begins ? wait.node : []))],
      };
    }
  }
}

/** A move that fits only by chance would commit the specification to an alternative that the circuit did not take. */
function* sureFirst(candidates: Iterable<Candidate>, limit: number): Generator<Candidate> {
  const others: Candidate[] = [];
  for (const candidate of candidates) {
    if (limit-- === 0) break;
    if (candidate.isSure) yield candidate;
    else others.push(candidate);
  }
  yield* others;
}
