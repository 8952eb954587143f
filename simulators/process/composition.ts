// A specification as the processes that run in parallel from its start, and the rules by which they meet.
import { EXIT, INTERNAL, type StateSpace } from '../../spec/lts/state-space.js';
import type { System } from '../../spec/process/model.js';
import { hasSlot, slotsIn } from '../../spec/process/usage.js';
import type { Watched } from './codec.js';
import { Component, Messages, type Message, type Offers } from './component.js';
import { EXIT_GATE, INTERNAL_GATE, Interpreter, rendezvous, type Move, type Range } from './interpreter.js';
import { STOP, type Hiding, type Term } from './term.js';

/** The components that meet on a gate. */
export interface Rule {
  readonly gate: number;
  readonly parts: readonly number[];
  readonly hidden: boolean;
  readonly hiding?: Hiding;
}

const MAX_RULES = 50_000;

export class Composition {
  readonly components: Component[] = [];
  readonly rules: readonly Rule[];
  private readonly interpreter: Interpreter;
  private readonly messages = new Messages();

  /** `ranges` bounds the integers received on visible gates, by name. */
  constructor(
    readonly system: System,
    readonly ranges: ReadonlyMap<string, Range> = new Map(),
    readonly watched?: Watched,
  ) {
    this.interpreter = new Interpreter(system, watched);
    const start = this.interpreter.terms.initial();
    const rules = this.split(start);
    if (!rules) this.components.length = 0;
    this.rules = rules ?? this.leaf(start);
  }

  label({ gate, hidden }: Rule, { text }: Message): string {
    return hidden ? INTERNAL : (gate === EXIT_GATE ? EXIT : this.system.top.gates[gate].name) + text;
  }

  range({ gate, hidden }: Rule): Range | undefined {
    return hidden || gate < 0 ? undefined : this.ranges.get(this.system.top.gates[gate].name);
  }

  /** The messages that a move can carry when nothing but the rule's range bounds them. */
  *messagesOf(rule: Rule, move: Move, budget?: { left: number }): Generator<Message> {
    for (const values of this.interpreter.completions(move, this.range(rule), budget))
      yield this.messages.of(move.types, values);
  }

  /** Calls `visit` for each event of a rule, with every participant's possible next states. */
  fire(
    rule: Rule,
    locals: ArrayLike<number>,
    visit: (message: Message, targets: (readonly number[])[]) => void,
    budget?: { left: number },
  ): void {
    const offers: Offers[] = [];
    for (const part of rule.parts) {
      const found = this.components[part].offers(locals[part]).get(rule.gate);
      if (!found) return;
      offers.push(found);
    }
    const sender = offers.find(({ open }) => open.length === 0);
    if (sender) {
      for (const message of sender.sent) {
        const targets = offers.map((offer, i) => this.components[rule.parts[i]].targets(offer, message));
        if (targets.every(({ length }) => length > 0)) visit(message, targets);
      }
      return;
    }
    // Everyone may leave a value open, so the moves are combined as the interpreter would.
    let combinations = offers[0].moves.map((move) => ({ joint: move, moves: [move] }));
    for (const { moves: partners } of offers.slice(1)) {
      combinations = combinations.flatMap(({ joint, moves }) =>
        partners.flatMap((partner) =>
          rendezvous(joint, partner, () => STOP).map((met) => ({ joint: met, moves: [...moves, partner] })),
        ),
      );
    }
    for (const { joint, moves } of combinations) {
      for (const message of this.messagesOf(rule, joint, budget)) {
        visit(
          message,
          moves.map((move, i) => {
            const component = this.components[rule.parts[i]];
            const alone = offers[i].moves.length === 1;
            return alone ? component.targets(offers[i], message) : [component.after(move, message)!];
          }),
        );
      }
    }
  }

  /** The product, with one word for each component. */
  space(): StateSpace {
    const { components, rules } = this;
    const next = new Uint32Array(components.length);
    const labels = rules.map(() => new Map<Message, string>());
    return {
      width: components.length,
      initial: () => new Uint32Array(components.length),
      terminated: (state) => components[0].terminated(state[0]),
      successors: (state, visit) => {
        next.set(state);
        rules.forEach((rule, index) =>
          this.fire(rule, state, (message, targets) => {
            if (!labels[index].has(message)) labels[index].set(message, this.label(rule, message));
            const choose = (part: number): void => {
              if (part === targets.length) return visit(labels[index].get(message)!, next);
              const component = rule.parts[part];
              for (next[component] of targets[part]) choose(part + 1);
              next[component] = state[component];
            };
            choose(0);
          }),
        );
      },
    };
  }

  /** Undefined if there would be too many rules. */
  private split(term: Term): Rule[] | undefined {
    // A lone process keeps its `hide`, or its first round would differ from those after a recursive call.
    if (!isParallel(term)) return this.leaf(term);
    if (term.kind === 'hide') {
      return this.split(term.left)?.map((rule) =>
        !rule.hidden && rule.gate >= 0 && hasSlot(term.hidden, rule.gate)
          ? { ...rule, hidden: true, hiding: term.origin }
          : rule,
      );
    }
    const [left, right] = [this.split(term.left), this.split(term.right)];
    if (!left || !right) return undefined;
    const shared = ({ gate, hidden }: Rule): boolean =>
      !hidden && (gate === EXIT_GATE || hasSlot(term.sync, gate));
    const rules = [...left, ...right].filter((rule) => !shared(rule));
    const partners = right.filter(shared);
    for (const rule of left.filter(shared)) {
      for (const { gate, parts } of partners)
        if (gate === rule.gate) rules.push({ ...rule, parts: [...rule.parts, ...parts] });
      if (rules.length > MAX_RULES) return undefined;
    }
    return rules;
  }

  private leaf(term: Term): Rule[] {
    const parts = [this.components.push(new Component(this.interpreter, this.messages, term)) - 1];
    const gates = [INTERNAL_GATE, ...slotsIn(term.uses), EXIT_GATE];
    return gates.map((gate) => ({ gate, parts, hidden: gate === INTERNAL_GATE }));
  }
}

function isParallel(term: Term): term is Term & { kind: 'parallel' | 'hide' } {
  return term.kind === 'parallel' || (term.kind === 'hide' && isParallel(term.left));
}
