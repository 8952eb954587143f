// Sync-programs, after Drábik, Maggiolo-Schettini and Milazzo: automata whose moves name their partners.
import type { Span } from '../source.js';

export interface Literal {
  readonly proposition: string;
  readonly positive: boolean;
}

/** A conjunction of literals about one automaton. */
export interface Guard {
  readonly literals: readonly Literal[];
  /** By state: 1 if it satisfies them. */
  readonly states: Uint8Array;
}

/** The partner must move at the same time, from a state that satisfies `before` to one that satisfies `after`. */
export interface Condition {
  readonly partner: number;
  readonly before: Guard;
  readonly after: Guard;
}

export interface Move {
  readonly component: number;
  readonly from: number;
  readonly to: number;
  /** One for each partner, in rising order. */
  readonly conditions: readonly Condition[];
  /** `membersOf` it, as a key. Only moves of one team can make a step together. */
  readonly team: string;
  readonly event?: string;
  /** The place of its declaration among those of the text. A family's members share it. */
  readonly rule: number;
  readonly span: Span;
}

export interface LocalState {
  readonly name: string;
  /** Those that are true in it, which include its own name. */
  readonly propositions: ReadonlySet<string>;
}

export interface Automaton {
  /** Such as `Station[3]`. */
  readonly name: string;
  readonly states: readonly LocalState[];
  /** All that it declares, even one that is true in none of its states. */
  readonly propositions: ReadonlySet<string>;
  readonly initial: readonly number[];
  readonly moves: readonly Move[];
  readonly span: Span;
}

export type Program = readonly Automaton[];

/** Each automaton's state. */
export type Locals = ArrayLike<number>;

/** One move for each member of a team, in rising order. */
export type Step = readonly Move[];

export const rising = (numbers: Iterable<number>): number[] => [...new Set(numbers)].sort((a, b) => a - b);

/** The automaton and its partners, in rising order. */
export function membersOf({ component, conditions }: Pick<Move, 'component' | 'conditions'>): number[] {
  return rising([component, ...conditions.map(({ partner }) => partner)]);
}

export function moveOf(move: Omit<Move, 'team'>): Move {
  const { component, from, to, conditions, event, rule, span } = move;
  return { component, from, to, conditions, team: membersOf(move).join(), event, rule, span };
}

export function meets({ from, to }: Move, { before, after }: Condition): boolean {
  return before.states[from] === 1 && after.states[to] === 1;
}

/** Whether two moves of one team meet each other's conditions. `low` and `high` are their places in it. */
export function agree(first: Move, low: number, second: Move, high: number): boolean {
  return meets(second, first.conditions[high - 1]) && meets(first, second.conditions[low]);
}

/** For each team, each member's moves. */
export function movesByTeam(program: Program): Map<string, Move[][]> {
  const teams = new Map<string, Move[][]>();
  for (const { moves } of program) {
    for (const move of moves) {
      const members = membersOf(move);
      if (!teams.has(move.team))
        teams.set(
          move.team,
          members.map(() => []),
        );
      teams.get(move.team)![members.indexOf(move.component)].push(move);
    }
  }
  return teams;
}

/** The given automata, in rising order and numbered anew, without their conditions on any others. */
export function project(program: Program, kept: readonly number[]): Program {
  const places = new Map(kept.map((component, place) => [component, place]));
  return kept.map((old, component) => ({
    ...program[old],
    moves: program[old].moves.map((move) => {
      const inside = move.conditions.filter(({ partner }) => places.has(partner));
      const conditions = inside.map((condition) => ({
        ...condition,
        partner: places.get(condition.partner)!,
      }));
      return moveOf({ ...move, component, conditions });
    }),
  }));
}

/** The gate of a step in which no move names an event. */
const UNNAMED = 'step';

/** The move that names a step: the first in the text that has an event. */
export function namer(step: Step): Move | undefined {
  return step.reduce<Move | undefined>(
    (first, move) => (move.event !== undefined && move.rule < (first?.rule ?? Infinity) ? move : first),
    undefined,
  );
}

/** Its event, or else its members, as in `step !Bus !Station(3)`. */
export function labelOf(program: Program, step: Step): string {
  const value = ({ component }: Move): string =>
    program[component].name.replace('[', '(').replace(']', ')').replaceAll(',', ', ');
  return namer(step)?.event ?? [UNNAMED, ...step.map(value)].join(' !');
}
