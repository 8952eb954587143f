// A sync-program as automata with synchronisation vectors.
import type { Limits } from '../../solvers/limits.js';
import { LimitError } from '../../spec/diagnostics.js';
import { withCommas } from '../../spec/words.js';
import type { AutomataNetwork, SynchronisationVector } from '../../spec/lts/automata.js';
import { buildLts, type Lts } from '../../spec/lts/lts.js';
import { INTERNAL } from '../../spec/lts/state-space.js';
import {
  labelOf,
  meets,
  movesByTeam,
  type Automaton,
  type Condition,
  type Guard,
  type Move,
  type Program,
  type Step,
} from '../../spec/sync/program.js';
import { combine } from './steps.js';

const MAX_VECTORS = 200_000;

/** A team of n automata with two moves each can make 2ⁿ steps, and each needs a vector. */
export class TooManyWays extends LimitError {}

/**
 * A state space has one initial state. So if the program has several, each automaton gets one more state, after its
 * own, and a first internal step takes them all from there.
 */
export function choosesStart(program: Program): boolean {
  return program.some(({ initial }) => initial.length > 1);
}

/** Component i is automaton i, with the same numbers for its states. `result` names the steps. */
export function networkOf(
  program: Program,
  limits: Limits,
  result = (step: Step): string => labelOf(program, step),
): AutomataNetwork {
  const labels = new Map<Move, number>();
  const names = program.map(() => [INTERNAL]);
  const vectors: SynchronisationVector[] = [];
  for (const members of movesByTeam(program).values()) {
    const options = members.map((_, place) =>
      alikeMoves(members, place, limits).map((alike) => {
        const own = names[alike[0].component];
        for (const move of alike) labels.set(move, own.length);
        own.push(`move${own.length}`);
        return alike[0];
      }),
    );
    combine(options, limits, (step) => {
      const parts = step.map((move) => ({ component: move.component, label: labels.get(move)! }));
      if (vectors.push({ parts, result: result(step) }) > MAX_VECTORS)
        throw new TooManyWays(`the moves combine in more than ${withCommas(MAX_VECTORS)} ways`);
    });
  }
  const chooses = choosesStart(program);
  if (chooses)
    vectors.push({
      parts: names.map((own, component) => ({ component, label: own.push('start') - 1 })),
      result: INTERNAL,
    });
  return { components: program.map((automaton, i) => ltsOf(automaton, names[i], labels, chooses)), vectors };
}

/** One member's moves, in groups that no partner and no label can tell apart. A group needs only one label. */
function alikeMoves(members: readonly (readonly Move[])[], place: number, limits: Limits): Move[][] {
  const numbers = new Map<Guard, number>();
  const number = (guard: Guard): number => numbers.get(guard) ?? numbers.set(guard, numbers.size).get(guard)!;
  const keyOf = ({ before, after }: Condition): string => `${number(before)}:${number(after)}`;
  const asked = members.flatMap((moves, other) =>
    other === place ? [] : moves.map(({ conditions }) => conditions[other < place ? place - 1 : place]),
  );
  const demands = [...new Map(asked.map((condition) => [keyOf(condition), condition])).values()];
  const groups = new Map<string, Move[]>();
  for (const move of members[place]) {
    limits.work(1 + demands.length);
    const met = demands.flatMap((condition, index) => (meets(move, condition) ? index : []));
    const key = [move.conditions.map(keyOf), met, move.event && move.rule, move.event].join(';');
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(move);
  }
  return [...groups.values()];
}

function ltsOf(
  { states, initial, moves }: Automaton,
  names: readonly string[],
  labels: ReadonlyMap<Move, number>,
  chooses: boolean,
): Lts {
  const outgoing = states.map((): Move[] => []);
  for (const move of moves) outgoing[move.from].push(move);
  return buildLts(
    { initial: chooses ? states.length : initial[0], labels: names },
    () => states.length + Number(chooses),
    (state, transitions) => {
      if (state === states.length) for (const start of initial) transitions.add(names.length - 1, start);
      else for (const move of outgoing[state]) transitions.add(labels.get(move)!, move.to);
    },
  );
}
