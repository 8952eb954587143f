// The transition rules of ISO 8807 on symbolic data: the counterpart of simulators/process/interpreter.ts.
// It shares no logic with the synthesiser.
import { EXIT_GATE, INTERNAL_GATE } from '../../../simulators/process/interpreter.js';
import type { Words } from '../../../solvers/words/store.js';
import type { Word } from '../../../solvers/words/word.js';
import { LimitError } from '../../../spec/diagnostics.js';
import { bind, type Frame } from '../../../spec/process/evaluate.js';
import type { Behaviour, BehaviourOf } from '../../../spec/process/model.js';
import type { Type } from '../../../spec/process/types.js';
import { equationsOf, hasSlot, type SlotSet } from '../../../spec/process/usage.js';
import { STOP, type Configuration, type Configurations, type Scope, type Thread } from './configuration.js';
import type { Value } from './formula.js';

type OpenValues = readonly (Value | undefined)[];

/**
 * An event that is possible if its guard holds. One round of a loop that has no event counts as an internal move.
 * That gives up the loop's rivals, and so it never adds a trace.
 */
export interface Move {
  readonly gate: number;
  readonly guard: Word;
  readonly types: readonly Type[];
  readonly values: OpenValues;
  readonly predicates: readonly { readonly node: BehaviourOf<'action'>; readonly frame: Frame<Value> }[];
  /** The threads that take part, each with its alternative's place in the text. */
  readonly claims: readonly { readonly thread: Thread; readonly rank: number }[];
  /** The actions that take part, each with the place of a `Tap`. */
  readonly actions: readonly { readonly node: Behaviour; readonly place: string }[];
  /** When it gives up other alternatives, and when one of those is not an input. */
  readonly contested: Word;
  readonly outweighed: Word;
  /** Whether it is a round of a loop that has no event. */
  readonly isRound?: boolean;
  /** Whether it starts the handler of a `[>`. */
  readonly interrupts: boolean;
  /** The gates of the bodies that it thereby ends. */
  readonly abandons: SlotSet;
  /** The `wait` that it begins or ends. */
  readonly wait?: { readonly node: Behaviour; readonly begins?: Word };
  /** A `wait` that it begins has already lasted `waited` cycles. */
  next(values: readonly Value[], waited: number): Configuration;
}

/** A move with all its values. */
export interface Completed {
  readonly guard: Word;
  readonly values: readonly Value[];
}

export class Moves {
  private readonly known = new WeakMap<Configuration, readonly Move[]>();

  constructor(
    private readonly words: Words,
    private readonly configurations: Configurations,
    private readonly isInput: (gate: number) => boolean,
  ) {}

  of(configuration: Configuration): readonly Move[] {
    let moves = this.known.get(configuration);
    if (!moves) this.known.set(configuration, (moves = this.derive(configuration)));
    return moves;
  }

  /** Fixes the open values: from `given`, or else by equations. One that nothing constrains is 0. */
  complete(move: Move, given: OpenValues = []): Completed {
    const { formulas } = this.configurations;
    const values = move.values.map((value, i) => value ?? given[i]);
    for (let round = 0; round < values.length && values.includes(undefined); round++)
      for (const { node, frame } of move.predicates)
        for (const { offer, needs, value } of equationsOf(node))
          if (!values[offer] && needs.every((needed) => values[needed]))
            values[offer] = formulas.evaluate(value, receive(node, frame, values));
    if (move.predicates.length > 0 && values.includes(undefined))
      throw new LimitError('a predicate constrains a value that no equation gives');
    const closed = values.map((value, i) => value ?? formulas.constant(move.types[i], 0n));
    const predicates = move.predicates.map(({ node, frame }) =>
      formulas.scalar(node.predicate!, receive(node, frame, closed)),
    );
    return { guard: this.words.all([move.guard, ...predicates]), values: closed };
  }

  /** `opened` holds the choices and guards that were passed on the way here, with no event between. */
  private derive(whole: Configuration, opened: readonly Behaviour[] = []): readonly Move[] {
    const { configurations, words } = this;
    const movesOf = (part: Configuration): readonly Move[] =>
      opened.length > 0 ? this.derive(part, opened) : this.of(part);
    switch (whole.kind) {
      case 'stop':
        return [];
      case 'thread':
        return this.ofThread(whole, opened);
      case 'hide':
        return movesOf(whole.left).map((move) => ({
          ...within(move, (left) => configurations.hide(whole.hidden, left)),
          gate: move.gate >= 0 && hasSlot(whole.hidden, move.gate) ? INTERNAL_GATE : move.gate,
        }));
      case 'disable': {
        const body = movesOf(whole.left).map((move) =>
          move.gate === EXIT_GATE
            ? { ...move, contested: words.true }
            : within(move, (left) => configurations.join({ ...whole, left })),
        );
        return [
          ...movesOf(whole.right).map((move) => ({
            ...move,
            contested: words.true,
            interrupts: true,
            abandons: move.abandons | configurations.gatesOf(whole.left),
          })),
          ...body,
        ];
      }
      case 'enable':
        return movesOf(whole.left).map((move) => {
          if (move.gate !== EXIT_GATE) return within(move, (left) => configurations.join({ ...whole, left }));
          const { node, scope } = whole;
          const next = (values: readonly Value[]): Configuration =>
            configurations.enter(node.right, { ...scope, frame: bind(scope.frame, node.accepted, values) });
          return { ...move, gate: INTERNAL_GATE, next };
        });
      case 'parallel': {
        const isShared = ({ gate }: Move): boolean =>
          gate === EXIT_GATE || (gate >= 0 && hasSlot(whole.sync, gate));
        const others = placed('r', movesOf(whole.right));
        const led = placed('l', movesOf(whole.left)).flatMap((move) =>
          isShared(move)
            ? others.flatMap((partner) => this.meet(whole, move, partner))
            : within(move, (left) => configurations.join({ ...whole, left })),
        );
        const alone = others.filter((move) => !isShared(move));
        return [
          ...led,
          ...alone.map((move) => within(move, (right) => configurations.join({ ...whole, right }))),
        ];
      }
    }
  }

  private meet(whole: Configuration & { kind: 'parallel' }, a: Move, b: Move): Move[] {
    if (a.gate !== b.gate || a.values.length !== b.values.length) return [];
    const { configurations, words } = this;
    const agreed = a.values.flatMap((value, i) =>
      value && b.values[i] ? configurations.formulas.equal(value, b.values[i]) : [],
    );
    return [
      {
        ...a,
        guard: words.all([a.guard, b.guard, ...agreed]),
        values: a.values.map((value, i) => value ?? b.values[i]),
        predicates: [...a.predicates, ...b.predicates],
        claims: [...a.claims, ...b.claims],
        actions: [...a.actions, ...b.actions],
        contested: words.any([a.contested, b.contested]),
        outweighed: words.any([a.outweighed, b.outweighed]),
        interrupts: a.interrupts || b.interrupts,
        abandons: a.abandons | b.abandons,
        next: (values) =>
          configurations.join({ ...whole, left: a.next(values, 0), right: b.next(values, 0) }),
      },
    ];
  }

  private ofThread(thread: Thread, opened: readonly Behaviour[]): Move[] {
    const { configurations, words } = this;
    const { formulas } = configurations;
    const { node, scope, remaining } = thread;
    const { frame, gates } = scope;
    const step = (next: Move['next'], details?: Partial<Move>): Move[] => [
      {
        gate: INTERNAL_GATE,
        guard: words.true,
        types: [],
        values: [],
        predicates: [],
        claims: [{ thread, rank: 0 }],
        actions: [],
        contested: words.false,
        outweighed: words.false,
        interrupts: false,
        abandons: 0n,
        next,
        ...details,
      },
    ];
    if (opened.includes(node)) return step(() => thread, { isRound: true });
    switch (node.kind) {
      case 'call':
        return step(() => configurations.enter(node, scope), { isRound: true });
      case 'internal':
        return step(() => configurations.enter(node.next, scope));
      case 'wait': {
        if (remaining)
          return step(() => configurations.enter(node.next, scope), {
            guard: words.is(remaining, 0),
            wait: { node },
          });
        const cycles = formulas.scalar(node.cycles, frame);
        const none = words.constant(0, cycles.width);
        const begins = node.cycles.type.signed ? words.mux(words.sign(cycles), none, cycles) : cycles;
        const after = (waited: number): Word => {
          const past = words.constant(waited < 2 ** cycles.width ? waited : -1, cycles.width);
          return words.mux(words.binary('ult', begins, past), none, words.binary('sub', begins, past));
        };
        return step((_, waited) => ({ ...thread, remaining: after(waited) }), { wait: { node, begins } });
      }
      case 'exit':
      case 'action': {
        const types = node.offers.map(({ type }) => type);
        const values = node.offers.map(({ send }) => send && formulas.evaluate(send, frame));
        if (node.kind === 'exit') return step(() => STOP, { gate: EXIT_GATE, types, values });
        const next: Move['next'] = (given) =>
          configurations.enter(node.next, { gates, frame: receive(node, frame, given) });
        return step(next, {
          gate: gates[node.gate],
          types,
          values,
          actions: [{ node, place: '' }],
          predicates: node.predicate ? [{ node, frame }] : [],
        });
      }
      case 'guard':
        return this.choose(thread, [node.next], formulas.scalar(node.condition, frame), [...opened, node]);
      case 'choice':
        return this.choose(thread, node.alternatives, words.true, [...opened, node]);
      default:
        throw new LimitError("'choice x:T' has no symbolic moves");
    }
  }

  private choose(
    thread: Thread,
    alternatives: readonly Behaviour[],
    condition: Word,
    opened: readonly Behaviour[],
  ): Move[] {
    const { words } = this;
    if (condition === words.false) return [];
    const scope: Scope = thread.scope;
    const groups = alternatives.map((node) => this.derive(this.configurations.enter(node, scope), opened));
    const possible = (moves: readonly Move[]): Word => words.any(moves.map(({ guard }) => guard));
    const any = groups.map(possible);
    const firm = groups.map((moves) => possible(moves.filter(({ gate }) => !this.isInput(gate))));
    let rank = 0;
    return groups.flatMap((moves, i) =>
      moves.map((move) => ({
        ...move,
        guard: words.all([condition, move.guard]),
        claims: [{ thread, rank: rank++ }],
        contested: words.any(any.with(i, move.contested)),
        outweighed: words.any(firm.with(i, move.outweighed)),
      })),
    );
  }
}

function placed(side: 'l' | 'r', moves: readonly Move[]): Move[] {
  return moves.map((move) => ({
    ...move,
    actions: move.actions.map(({ node, place }) => ({ node, place: side + place })),
  }));
}

function within(move: Move, context: (after: Configuration) => Configuration): Move {
  return { ...move, next: (values, waited) => context(move.next(values, waited)) };
}

function receive({ offers }: BehaviourOf<'action'>, frame: Frame<Value>, values: OpenValues): Frame<Value> {
  const variables = offers.map((offer) => offer.receive);
  return bind(frame, variables, values as readonly Value[]);
}
