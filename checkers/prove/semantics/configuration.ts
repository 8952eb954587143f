// The states of a specification whose data is symbolic: the counterpart of simulators/process/term.ts.
import { limitDepth } from '../../../simulators/process/term.js';
import type { Word } from '../../../solvers/words/word.js';
import { bind, type Frame } from '../../../spec/process/evaluate.js';
import type { Behaviour, BehaviourOf, System } from '../../../spec/process/model.js';
import { hideGates, slotSet, Usage, type SlotSet } from '../../../spec/process/usage.js';
import type { Formulas, Value } from './formula.js';

export interface Scope {
  readonly frame: Frame<Value>;
  /** The number of the gate in each slot. The visible ones come first. */
  readonly gates: readonly number[];
}

export type Configuration = Readonly<
  | { kind: 'stop' }
  /** A `wait` that has begun has the cycles that are `remaining`. */
  | { kind: 'thread'; node: Behaviour; scope: Scope; remaining?: Word }
  | { kind: 'parallel'; sync: SlotSet; left: Configuration; right: Configuration }
  | { kind: 'disable'; left: Configuration; right: Configuration }
  | { kind: 'enable'; left: Configuration; node: BehaviourOf<'enable'>; scope: Scope }
  | { kind: 'hide'; hidden: SlotSet; left: Configuration }
>;
export type Thread = Configuration & { kind: 'thread' };

export interface Narrowing {
  readonly guard: Word;
  readonly next: () => Configuration;
}

export const STOP: Configuration = { kind: 'stop' };

/** A configuration and those inside it. */
export function partsOf(whole: Configuration): Configuration[] {
  const parts = [whole];
  for (const part of parts) {
    if ('left' in part) parts.push(part.left);
    if ('right' in part) parts.push(part.right);
  }
  return parts;
}

export class Configurations {
  private readonly usage: Usage;
  private readonly entries: Set<Behaviour>;

  constructor(
    readonly system: System,
    readonly formulas: Formulas,
  ) {
    this.usage = new Usage(system.specification);
    this.entries = new Set(system.specification.processes.map(({ body }) => body));
    for (const node of this.entries) {
      if (node.kind === 'let' || node.kind === 'hide') this.entries.add(node.next);
      if ('left' in node) this.entries.add(node.left);
      if (node.kind === 'parallel') this.entries.add(node.right);
    }
  }

  initial(): Configuration {
    const { top, args } = this.system;
    const frame = args.map((value, i) => this.formulas.constant(top.parameters[i].type, value));
    return this.enter(top.body, { frame, gates: [...top.gates.keys()] });
  }

  /** Unfolds whatever needs no decision. A call that is in `passed` is left as it is, since it may loop. */
  enter(node: Behaviour, scope: Scope, passed: readonly Behaviour[] = []): Configuration {
    const { formulas } = this;
    const { frame, gates } = scope;
    const inside = (part: Behaviour, inner = scope): Configuration => this.enter(part, inner, passed);
    switch (node.kind) {
      case 'stop':
        return STOP;
      case 'guard': {
        const { value } = formulas.scalar(node.condition, frame);
        return value === undefined ? { kind: 'thread', node, scope } : value ? inside(node.next) : STOP;
      }
      case 'let': {
        const variables = node.definitions.map(({ variable }) => variable);
        const values = node.definitions.map(({ value }) => formulas.evaluate(value, frame));
        return inside(node.next, { gates, frame: bind(frame, variables, values) });
      }
      case 'call':
        if (passed.includes(node)) return { kind: 'thread', node, scope };
        return this.enter(node.callee.body, this.calleeScope(node, scope), [...passed, node]);
      case 'hide': {
        const inner = hideGates(node, gates, this.system.top.gates.length, this.usage);
        return this.hide(
          slotSet(node.hidden.map((slot) => inner[slot])),
          inside(node.next, { frame, gates: inner }),
        );
      }
      case 'parallel': {
        const sync = node.sync === 'all' ? -1n : slotSet(node.sync.map((slot) => gates[slot]));
        return this.join({ kind: 'parallel', sync, left: inside(node.left), right: inside(node.right) });
      }
      case 'disable':
        return this.join({ kind: 'disable', left: inside(node.left), right: inside(node.right) });
      case 'enable':
        return this.join({ kind: 'enable', left: inside(node.left), node, scope });
      default:
        return { kind: 'thread', node, scope };
    }
  }

  /** Whether some thread has yet to do the first thing in its process. */
  isAtEntry(whole: Configuration): boolean {
    return partsOf(whole).some(
      (part) => part.kind === 'thread' && !part.remaining && this.entries.has(part.node),
    );
  }

  calleeScope({ args, actuals }: BehaviourOf<'call'>, { frame, gates }: Scope): Scope {
    return {
      frame: args.map((arg) => this.formulas.evaluate(arg, frame)),
      gates: actuals.map((slot) => gates[slot]),
    };
  }

  /** Takes out an operator whose left side has stopped, where that changes nothing. */
  join(whole: Configuration & { kind: 'parallel' | 'disable' | 'enable' }): Configuration {
    if (whole.left !== STOP) return whole;
    if (whole.kind === 'parallel') return whole.right === STOP ? STOP : whole;
    return whole.kind === 'disable' ? whole.right : STOP;
  }

  hide(hidden: SlotSet, left: Configuration): Configuration {
    return (this.gatesOf(left) & hidden) === 0n ? left : { kind: 'hide', hidden, left };
  }

  /** The same for configurations that differ only in their data. */
  key(part: Configuration, depth = 0): string {
    limitDepth(depth);
    const inner = (child: Configuration): string => this.key(child, depth + 1);
    const place = (node: Behaviour, { gates }: Scope): string =>
      `${node.id}[${this.usage.gates(node).map((slot) => gates[slot])}]`;
    switch (part.kind) {
      case 'stop':
        return 'stop';
      case 'thread':
        return place(part.node, part.scope) + (part.remaining ? 'w' : '');
      case 'parallel':
        return `(${inner(part.left)}|${part.sync}|${inner(part.right)})`;
      case 'disable':
        return `(${inner(part.left)}[>${inner(part.right)})`;
      case 'enable':
        return `(${inner(part.left)}>>${place(part.node.right, part.scope)})`;
      case 'hide':
        return `hide${part.hidden}(${inner(part.left)})`;
    }
  }

  /** The data that its future depends on, in an order that its key fixes. */
  dataOf(whole: Configuration): Word[] {
    const data: Word[] = [];
    this.mapData(whole, (word) => (data.push(word), word));
    return data;
  }

  mapData(part: Configuration, replace: (word: Word) => Word): Configuration {
    const within = ({ frame, gates }: Scope, slots: readonly number[]): Scope => {
      const live: Value[] = [];
      for (const slot of slots) live[slot] = frame[slot].map((word) => replace(word));
      return { frame: live, gates };
    };
    if (part.kind === 'stop') return part;
    if (part.kind === 'thread') {
      const slots = this.usage.variables(part.remaining && 'next' in part.node ? part.node.next : part.node);
      return {
        ...part,
        scope: within(part.scope, slots),
        remaining: part.remaining && replace(part.remaining),
      };
    }
    const left = this.mapData(part.left, replace);
    if (part.kind === 'hide') return { ...part, left };
    if (part.kind === 'enable')
      return { ...part, left, scope: within(part.scope, this.usage.variablesAfter(part.node)) };
    return { ...part, left, right: this.mapData(part.right, replace) };
  }

  /** For each alternative of each choice: when its guard alone is open, and the configuration that is then the same. */
  narrowings(whole: Configuration): Narrowing[] {
    const { words } = this.formulas;
    const around = (part: Configuration, context: (inner: Configuration) => Configuration): Narrowing[] =>
      this.narrowings(part).map(({ guard, next }) => ({ guard, next: () => context(next()) }));
    if (whole.kind === 'stop') return [];
    if (whole.kind === 'hide') return around(whole.left, (left) => this.hide(whole.hidden, left));
    if (whole.kind !== 'thread') {
      const others = 'right' in whole ? around(whole.right, (right) => this.join({ ...whole, right })) : [];
      return [...around(whole.left, (left) => this.join({ ...whole, left })), ...others];
    }
    const { node, scope } = whole;
    const alternatives = node.kind === 'choice' ? node.alternatives : node.kind === 'guard' ? [node] : [];
    const open = alternatives.map((part) =>
      part.kind === 'guard' ? this.formulas.scalar(part.condition, scope.frame) : words.true,
    );
    return alternatives
      .map((part, i) => ({
        guard: words.all(open.map((condition, j) => (i === j ? condition : words.not(condition)))),
        next: () => this.enter(part.kind === 'guard' ? part.next : part, scope),
      }))
      .filter(({ guard }) => guard !== words.false);
  }

  /** One clock cycle later. `less` gives what then remains of a `wait`. */
  tick(part: Configuration, less: (remaining: Word) => Word): Configuration {
    if (part.kind === 'thread') return part.remaining ? { ...part, remaining: less(part.remaining) } : part;
    if (part.kind === 'stop') return part;
    const left = this.tick(part.left, less);
    return left === part.left && !('right' in part)
      ? part
      : { ...part, left, ...('right' in part && { right: this.tick(part.right, less) }) };
  }

  gatesOf(part: Configuration): SlotSet {
    if (part.kind === 'stop') return 0n;
    if (part.kind === 'thread') return this.usage.gateSet(part.node, part.scope.gates);
    const left = this.gatesOf(part.left);
    if (part.kind === 'hide') return left & ~part.hidden;
    return (
      left |
      (part.kind === 'enable'
        ? this.usage.gateSet(part.node.right, part.scope.gates)
        : this.gatesOf(part.right))
    );
  }
}
