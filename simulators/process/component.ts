// One of a specification's parallel processes, as an automaton whose states are worked out on demand.
import { StateTable } from '../../solvers/state-table.js';
import type { Type } from '../../spec/process/types.js';
import { EXIT_GATE, INTERNAL_GATE, solveEquations, type Interpreter, type Move } from './interpreter.js';
import { eventLabel } from './state-space.js';
import { STOP, type Term } from './term.js';

/** The values of one event. */
export interface Message {
  readonly values: readonly bigint[];
  /** As in a label: ` !3 !true`. */
  readonly text: string;
}

/** Makes equal messages the same object. */
export class Messages {
  private readonly known = new Map<string, Message>();

  of(types: readonly Type[], values: readonly bigint[]): Message {
    const text = eventLabel('', types, values);
    const key = `${values.join()}${text}`;
    if (!this.known.has(key)) this.known.set(key, { values, text });
    return this.known.get(key)!;
  }
}

/** An internal move has no values of its own. `carried` shows those of the hidden event that it is. */
export type LocalMove = Move & { readonly carried?: string };

/** What a component offers on one gate in one state. */
export interface Offers {
  readonly moves: LocalMove[];
  /** The moves with a value that is left to a partner or to the environment. */
  readonly open: Move[];
  /** The messages of the other moves. */
  readonly sent: Set<Message>;
  readonly targets: Map<Message, readonly number[]>;
}

/** States whose offers are remembered at one time. */
const MAX_REMEMBERED = 20_000;
const TERMINATED = new Uint32Array(0);

/** State 0 is the initial one. */
export class Component {
  readonly states = new StateTable();
  private readonly remembered = new Map<number, ReadonlyMap<number, Offers>>();

  constructor(
    private readonly interpreter: Interpreter,
    private readonly messages: Messages,
    readonly start: Term,
  ) {
    this.states.add(interpreter.codec.encode(start));
  }

  terminated(state: number): boolean {
    return this.states.get(state).length === 0;
  }

  term(state: number): Term {
    return this.terminated(state) ? STOP : this.interpreter.codec.decode(this.states.get(state));
  }

  /** By gate. */
  offers(state: number): ReadonlyMap<number, Offers> {
    let offers = this.remembered.get(state);
    if (offers) return offers;
    if (this.remembered.size === MAX_REMEMBERED) this.remembered.clear();
    this.remembered.set(state, (offers = this.derive(state)));
    return offers;
  }

  /** The states that an event with this message leads to. */
  targets(offers: Offers, message: Message): readonly number[] {
    let targets = offers.targets.get(message);
    if (!targets) {
      targets = [...new Set(offers.moves.flatMap((move) => this.after(move, message) ?? []))];
      offers.targets.set(message, targets);
    }
    return targets;
  }

  /** The state after a move with this message, unless the move refuses it. */
  after(move: Move, { values }: Message): number | undefined {
    if (values.length !== move.values.length) return undefined;
    if (move.values.some((value, i) => value !== undefined && value !== values[i])) return undefined;
    if (move.predicates.length > 0 && this.interpreter.completions({ ...move, values }).next().done)
      return undefined;
    return this.states.add(
      move.gate === EXIT_GATE ? TERMINATED : this.interpreter.codec.encode(move.next(values)),
    );
  }

  private derive(state: number): Map<number, Offers> {
    const { interpreter, messages } = this;
    const byGate = new Map<number, Offers>();
    if (this.terminated(state)) return byGate;
    const add = (move: LocalMove): void => {
      if (!byGate.has(move.gate))
        byGate.set(move.gate, { moves: [], open: [], sent: new Set(), targets: new Map() });
      const { moves, open, sent } = byGate.get(move.gate)!;
      const values = solveEquations(move);
      moves.push(move);
      if (values.includes(undefined)) open.push(move);
      else sent.add(messages.of(move.types, values as bigint[]));
    };
    for (const move of interpreter.moves(this.term(state))) {
      if (move.gate !== INTERNAL_GATE) add(move);
      // What an internal event carries is the component's own affair.
      else
        for (const values of interpreter.completions(move))
          add({
            ...move,
            carried: eventLabel('', move.types, values),
            types: [],
            values: [],
            predicates: [],
            next: () => move.next(values),
          });
    }
    return byGate;
  }
}
