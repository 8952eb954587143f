// Replays a violation on the automata as they were written, each with a clock of its own.
import { alphabetOf, edgesFrom, TAU, type Ptia, type PtiaEdge } from '../../../spec/timed/ptia.js';
import { Rational } from '../../../spec/timed/rational.js';
import { leadingTo } from '../graph.js';
import {
  acceptingIn,
  completeAt,
  hasFinalStates,
  recurringIn,
  type Part,
  type Question,
} from '../question.js';
import type { Run, Violation } from './check.js';
import { allows, type Point } from './intervals.js';
import type { Move } from './stretches.js';

function demand(holds: boolean, what: string): void {
  if (!holds) throw new Error(`a timed trace does not replay: ${what}`);
}

/** Throws unless the model has the run and the claim forbids it. */
export function replay(question: Question, { model, claim: accepted }: Violation, point: Point): void {
  const { system, claim } = question;
  const { automaton } = system;
  // A cycle runs twice, since its first clocks come from the stem and its second from itself.
  const unrolled = ({ stem, cycle }: Run): Move[] => [...stem, ...cycle, ...cycle];
  const alone = (edge: PtiaEdge): Part[] => [{ component: 0, edge }];
  const moves = unrolled(model);
  runOn(system.components, moves, (edge) => system.parts.get(edge)!, point);
  const [end] = runOn([automaton], moves, alone, point);
  const visible = new Set(alphabetOf(claim));
  const word = wordOf(moves, visible);
  const isComplete = completeAt(automaton)[end];
  const prefixes = question.prefixes || !hasFinalStates(automaton);
  if (!accepted) return refuses(claim, word, isComplete, prefixes, point);

  const [verdict] = runOn([claim], unrolled(accepted), alone, point);
  const text = (letters: readonly Move[]): string =>
    letters.map(({ edge, delay }) => `${edge.action} ${delay}`).join();
  demand(text(word) === text(wordOf(unrolled(accepted), visible)), 'the claim sees other actions or times');
  if (!claim.isBuchi)
    return demand(acceptingIn(claim)[verdict] && (isComplete || prefixes), 'it is not accepted');
  for (const [own, { cycle }] of [[automaton, model] as const, [claim, accepted] as const]) {
    const recurring = recurringIn(own);
    demand(
      cycle.some(({ edge }) => visible.has(edge.action)),
      'its cycle is hidden',
    );
    demand(
      cycle.some(({ edge }) => recurring[edge.to]),
      'its cycle passes no recurring state',
    );
  }
}

/** Gives the states at the end. */
function runOn(
  automata: readonly Ptia[],
  moves: readonly Move[],
  partsOf: (edge: PtiaEdge) => readonly Part[],
  point: Point,
): number[] {
  const alphabets = automata.map((automaton) => new Set(alphabetOf(automaton)));
  const leaving = automata.map((automaton) => edgesFrom(automaton));
  const states = automata.map(({ initial }) => initial);
  const resets = automata.map(() => Rational.ZERO);
  const rounds = new Map<PtiaEdge, bigint>();
  const left = (loop: PtiaEdge): bigint =>
    loop.repeat!.rounds.valueAt(point.values).numerator - (rounds.get(loop) ?? 0n);
  let now = Rational.ZERO;
  for (const { edge: step, delay } of moves) {
    demand(delay.sign >= 0 && (delay.isInteger || !point.isDiscrete), `${delay} is no delay`);
    now = now.plus(delay);
    const parts = partsOf(step);
    const { action } = parts[0].edge;
    const parties = action === TAU ? 1 : alphabets.filter((alphabet) => alphabet.has(action)).length;
    demand(parts.length === parties, `'${action}' lacks a party`);
    for (const { component, edge } of parts) {
      demand(edge.from === states[component] && edge.action === action, `'${action}' is not offered`);
      demand(allows(edge.guard, now.minus(resets[component]), point), `'${action}' is not allowed at ${now}`);
      if (edge.repeat) {
        demand(left(edge) > 0n, 'a loop runs too often');
        rounds.set(edge, (rounds.get(edge) ?? 0n) + 1n);
      } else
        for (const loop of leaving[component][edge.from]) {
          demand(!loop.repeat?.isExact || left(loop) === 0n, 'a loop is left too soon');
          rounds.delete(loop);
        }
      states[component] = edge.to;
      resets[component] = now;
    }
  }
  return states;
}

/** The visible moves, each with the time since the one before. */
function wordOf(moves: readonly Move[], visible: ReadonlySet<string>): Move[] {
  let waited = Rational.ZERO;
  return moves.flatMap(({ edge, delay: own }) => {
    const delay = waited.plus(own);
    waited = visible.has(edge.action) ? Rational.ZERO : delay;
    return visible.has(edge.action) ? { edge, delay } : [];
  });
}

function refuses(
  valid: Ptia,
  word: readonly Move[],
  isComplete: boolean,
  prefixes: boolean,
  point: Point,
): void {
  demand(isComplete || prefixes, 'it stops short');
  // A refusal has no single run to follow where the automaton takes hidden steps at times of its choosing.
  if (valid.edges.some(({ action }) => action === TAU)) return;
  const leaving = edgesFrom(valid);
  let states = [valid.initial];
  for (const { edge, delay } of word) {
    const taken = states
      .flatMap((state) => leaving[state])
      .filter((own) => own.action === edge.action && allows(own.guard, delay, point));
    states = [...new Set(taken.map(({ to }) => to))];
  }
  const accepting = acceptingIn(valid);
  const hopeful = leadingTo(accepting, valid.edges);
  demand(!states.some((state) => (isComplete ? accepting[state] : hopeful.has(state))), 'it is valid');
}
