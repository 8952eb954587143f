// The way from one event to another, as an automaton whose delays are parameters.
import { allOf, compare, TRUE, type Guard } from '../../spec/timed/guard.js';
import { Linear, type Valuation } from '../../spec/timed/linear.js';
import { CLOCK, edgesFrom, TAU, type Ptia, type PtiaEdge } from '../../spec/timed/ptia.js';
import { Rational } from '../../spec/timed/rational.js';
import { postorder, reachablePart } from '../../spec/timed/reshape-ptia.js';
import type { Span } from '../../spec/source.js';

export interface Budget {
  readonly name: string;
  readonly meaning: string;
  /** What the model gives when nothing is in the way. Absent if the data decide. */
  readonly nominal?: Rational;
  readonly isCount: boolean;
}

export interface Duration {
  readonly least?: Linear;
  readonly most: Linear;
}

export interface Leg extends PtiaEdge {
  /** The upper bound of the guard. */
  readonly most: Linear;
}

export interface Journey {
  /** It has no loops but counted ones. Its parameters are the budgets. */
  readonly automaton: Ptia & { readonly edges: readonly Leg[] };
  /** The actions that begin and end it. */
  readonly ends: readonly [string, string];
  readonly budgets: readonly Budget[];
  /** Such as "A packet of 4 flits from 0,0 to 3,3, in cycles". */
  readonly title: string;
  /** What the automaton leaves out or rounds up, in sentences. */
  readonly notes: readonly string[];
  /** If the model has one. */
  readonly deadline?: Rational;
}

const [IDLE, DONE] = [0, 1];

export class JourneyBuilder {
  readonly done = DONE;
  private readonly states = ['idle', 'done'];
  private readonly legs: Leg[] = [];
  private readonly budgets = new Map<string, Budget>();
  private readonly names = new Set<string>();

  constructor(private readonly ends: readonly [string, string]) {}

  /** One parameter for each meaning. */
  budget(stem: string, meaning: string, nominal?: Rational, isCount = false): Linear {
    if (!this.budgets.has(meaning)) {
      let name = identifier(stem);
      for (let use = 2; this.names.has(name); use++) name = `${identifier(stem)}_${use}`;
      this.names.add(name);
      this.budgets.set(meaning, { name, meaning, nominal, isCount });
    }
    return Linear.of(this.budgets.get(meaning)!.name);
  }

  state(name: string): number {
    return this.states.push(identifier(name)) - 1;
  }

  /** The first action leads to this state, at any time. */
  begin(to: number, span?: Span): void {
    this.legs.push({ from: IDLE, to, action: this.ends[0], guard: TRUE, most: Linear.of(0), span });
  }

  /** Internal, unless it leads to `done`. */
  leg(from: number, to: number, duration: Duration, span?: Span): void {
    const action = to === DONE ? this.ends[1] : TAU;
    this.legs.push({ from, to, action, guard: guardOf(duration), most: duration.most, span });
  }

  loop(state: number, rounds: Linear, duration: Duration, span?: Span): void {
    const [guard, repeat] = [guardOf(duration), { rounds, isExact: false }];
    this.legs.push({ from: state, to: state, action: TAU, guard, repeat, most: duration.most, span });
  }

  /** Attempts that fail, each of which costs up to `time` before the next begins in the same state. */
  retry(state: number, time: Rational): void {
    const rounds = this.budget('retries', `attempts that fail, at ${time} each`, Rational.ZERO, true);
    this.loop(state, rounds, { most: Linear.of(time) });
  }

  finish(name: string, about: Pick<Journey, 'title' | 'notes' | 'deadline'>): Journey {
    const budgets = [...this.budgets.values()].sort((a, b) => Number(a.isCount) - Number(b.isCount));
    const automaton = reachablePart({
      name: identifier(name),
      parameters: budgets.map((budget) => budget.name),
      counts: budgets.flatMap((budget) => (budget.isCount ? budget.name : [])),
      assumption: TRUE,
      states: this.states,
      initial: IDLE,
      accepting: [DONE],
      edges: this.legs,
    }) as Journey['automaton'];
    return { automaton, ends: this.ends, budgets, ...about };
  }
}

function identifier(text: string): string {
  return text.replace(/[^\p{L}\p{N}_]+/gu, '_').replace(/^(?=\p{N}|$)/u, '_');
}

function guardOf({ least, most }: Duration): Guard {
  if (least && String(least) === String(most)) return compare(CLOCK, '=', most);
  return allOf([least ? compare(least, '<=', CLOCK) : TRUE, compare(CLOCK, '<=', most)]);
}

export function nominalValues({ budgets }: Journey): Map<string, Rational> {
  return new Map(budgets.map(({ name, nominal = Rational.ZERO }) => [name, nominal]));
}

/** The longest time from the first action to the last, by adding up the bounds along each path. */
export function worstLatency({ automaton }: Journey, values: Valuation): Rational {
  const leaving = edgesFrom<Leg>(automaton);
  const rest = automaton.states.map(() => Rational.ZERO);
  for (const state of postorder(automaton.initial, leaving)) {
    let [onward, looping] = [Rational.ZERO, Rational.ZERO];
    for (const { to, most, repeat } of leaving[state]) {
      const time = most.valueAt(values);
      if (repeat) looping = looping.plus(time.times(repeat.rounds.valueAt(values)));
      else if (time.plus(rest[to]).compare(onward) > 0) onward = time.plus(rest[to]);
    }
    rest[state] = onward.plus(looping);
  }
  return rest[automaton.initial];
}
