// A specification as a network of finite automata. Each process is explored alone, and receives on a gate only
// what a partner there can ever send, so a wide type costs nothing if few of its values are used.
import type { Limits } from '../../solvers/limits.js';
import { LimitError } from '../../spec/diagnostics.js';
import type { AutomataNetwork } from '../../spec/lts/automata.js';
import { buildLts, type Lts } from '../../spec/lts/lts.js';
import { INTERNAL } from '../../spec/lts/state-space.js';
import type { Message, Offers } from './component.js';
import type { Composition, Rule } from './composition.js';
import { INTERNAL_GATE } from './interpreter.js';

/** One gate of one component. */
interface Port {
  readonly component: number;
  readonly rules: Rule[];
  readonly labels: Map<Message, number>;
  /** The states that can receive here, and what they may be sent. */
  readonly listeners: { state: number; offers: Offers }[];
  readonly incoming: Set<Message>;
  /** Whether some move here fixes a value. */
  sends: boolean;
}

/** The automata keep the components' state numbers. Throws a `LimitError` past `maxTransitions` in all. */
export function automataOf(
  composition: Composition,
  limits: Limits,
  maxTransitions: number,
): AutomataNetwork {
  return new Closure(composition, limits, { left: maxTransitions }).network();
}

class Closure {
  private readonly ports: Map<number, Port>[];
  private readonly labels: string[][];
  /** By component and state: labels and targets in turn. */
  private readonly edges: number[][][];
  private readonly carried = new Map<Rule, Set<Message>>();
  /** How many listeners of a rule's first port have had their values tried. */
  private readonly tried = new Map<Rule, number>();

  constructor(
    private readonly composition: Composition,
    private readonly limits: Limits,
    private readonly budget: { left: number },
  ) {
    const { components, rules } = composition;
    this.ports = components.map(() => new Map());
    this.labels = components.map(() => [INTERNAL]);
    this.edges = components.map(() => []);
    for (const rule of rules) {
      this.carried.set(rule, new Set());
      for (const component of rule.parts) {
        const fresh = {
          component,
          rules: [],
          labels: new Map(),
          listeners: [],
          incoming: new Set<Message>(),
          sends: false,
        };
        if (!this.ports[component].has(rule.gate)) this.ports[component].set(rule.gate, fresh);
        this.ports[component].get(rule.gate)!.rules.push(rule);
      }
    }
  }

  network(): AutomataNetwork {
    const { components, rules } = this.composition;
    const unexplored = (component: number): boolean =>
      this.edges[component].length < components[component].states.size;
    do {
      for (const component of components.keys()) while (unexplored(component)) this.explore(component);
      for (const rule of rules) this.tryOpenValues(rule);
    } while (components.some((_, component) => unexplored(component)));

    const vectors = rules.flatMap((rule) =>
      [...this.carried.get(rule)!].flatMap((message) => {
        const parts = this.portsOf(rule).map(({ component, labels }) => ({
          component,
          label: labels.get(message)!,
        }));
        return parts.every(({ label }) => label > 0)
          ? [{ parts, result: this.composition.label(rule, message) }]
          : [];
      }),
    );
    return { components: components.map((_, component) => this.automaton(component)), vectors };
  }

  private explore(component: number): void {
    const state = this.edges[component].push([]) - 1;
    this.spend();
    for (const [gate, offers] of this.composition.components[component].offers(state)) {
      const port = this.ports[component].get(gate);
      if (!port) continue;
      const [rule] = port.rules;
      if (rule.parts.length === 1) {
        const locals = { length: 0, [component]: state };
        const add = (message: Message, [targets]: (readonly number[])[]): void => {
          this.carried.get(rule)!.add(message);
          this.addEdges(port, gate, state, message, targets);
        };
        this.composition.fire(rule, locals, add, this.budget);
        continue;
      }
      port.sends ||= offers.moves.some(({ values }) => values.some((value) => value !== undefined));
      port.sends ||= offers.sent.size > 0;
      if (offers.open.length > 0) port.listeners.push({ state, offers });
      for (const message of offers.open.length > 0 ? port.incoming : offers.sent)
        this.take(port, gate, state, offers, message);
      for (const message of offers.sent) for (const other of port.rules) this.carry(other, message);
    }
  }

  /** Where every participant may be receiving at once, any value that the first accepts can be agreed on. */
  private tryOpenValues(rule: Rule): void {
    const ports = this.portsOf(rule);
    if (ports.length === 1 || ports.some(({ listeners }) => listeners.length === 0)) return;
    // A range bounds only the values that nobody fixes, which a set of messages cannot express.
    if (this.composition.range(rule) && ports.some(({ sends }) => sends))
      throw new LimitError('a gate with a range is shared by processes that both send and receive on it');
    const { listeners } = ports[0];
    for (const { offers } of listeners.slice(this.tried.get(rule) ?? 0)) {
      for (const move of offers.open)
        for (const message of this.composition.messagesOf(rule, move, this.budget)) this.carry(rule, message);
    }
    this.tried.set(rule, listeners.length);
  }

  private carry(rule: Rule, message: Message): void {
    const carried = this.carried.get(rule)!;
    if (carried.has(message)) return;
    carried.add(message);
    this.spend();
    for (const port of this.portsOf(rule)) {
      if (port.incoming.has(message)) continue;
      port.incoming.add(message);
      for (const { state, offers } of port.listeners) this.take(port, rule.gate, state, offers, message);
    }
  }

  private take(port: Port, gate: number, state: number, offers: Offers, message: Message): void {
    this.addEdges(
      port,
      gate,
      state,
      message,
      this.composition.components[port.component].targets(offers, message),
    );
  }

  private addEdges(
    port: Port,
    gate: number,
    state: number,
    message: Message,
    targets: readonly number[],
  ): void {
    this.spend();
    if (targets.length === 0) return;
    if (!port.labels.has(message))
      port.labels.set(
        message,
        gate === INTERNAL_GATE ? 0 : this.labels[port.component].push(`g${gate}${message.text}`) - 1,
      );
    for (const target of targets) this.edges[port.component][state].push(port.labels.get(message)!, target);
  }

  private automaton(component: number): Lts {
    const edges = this.edges[component];
    return buildLts(
      { initial: 0, labels: this.labels[component] },
      () => edges.length,
      (state, transitions) => {
        for (let at = 0; at < edges[state].length; at += 2)
          transitions.add(edges[state][at], edges[state][at + 1]);
      },
    );
  }

  private portsOf({ parts, gate }: Rule): Port[] {
    return parts.map((component) => this.ports[component].get(gate)!);
  }

  private spend(): void {
    this.limits.work(16);
    if (--this.budget.left < 0) throw new LimitError('the processes, each taken alone, have too many states');
  }
}
