// The events that a configuration offers, each with the condition under which it can happen.
import type { Diagnostics } from '../../spec/diagnostics.js';
import { bind, type Frame } from '../../spec/process/evaluate.js';
import type { Behaviour, BehaviourOf } from '../../spec/process/model.js';
import { equationsOf, hasSlot } from '../../spec/process/usage.js';
import type { Span } from '../../spec/source.js';
import type { CallGraph } from './calls.js';
import {
  leavesOf,
  type Configuration,
  type ConfigurationOf,
  type Configurations,
  type Surroundings,
} from './configuration.js';
import { Facts } from './facts.js';
import { lazyList } from './lazy-list.js';
import { bindNamed, bundlesEqual, lower } from './lower.js';
import { refuse } from './subset.js';
import { afterWaiting, joinTimings, type Timing } from './timing.js';
import type { Bundle, Graph, Value } from './values.js';

const INTERNAL = -1;
export const EXIT = -2;

type OpenValues = readonly (Bundle | undefined)[];

/** A move's place in a choice. Under `[>` the handler has rank 0 and the body rank 1. */
export interface Claim {
  readonly choice: Configuration;
  readonly rank: number;
}

/** What happens, as told to those who take part. */
export interface Outcome {
  readonly values: OpenValues;
  readonly timing: Timing;
  /** Leave the threads fresh, so that going on computes nothing yet. */
  readonly lazily?: boolean;
  /** Other processes wait for their turn. */
  readonly polled?: boolean;
}

export interface Move {
  readonly gate: number;
  readonly span: Span;
  readonly guard: Value;
  /** Undefined where a value is still to come from a partner, an equation or the port. */
  readonly values: OpenValues;
  readonly actions: readonly { readonly node: BehaviourOf<'action'>; readonly frame: Frame<Bundle> }[];
  readonly timing: Timing;
  /** The choices that taking it decides, outermost first. */
  readonly claims: readonly Claim[];
  /** It belongs to one of several independent processes, so waiting for it must not hold up the others. */
  readonly polled: boolean;
  /** It is the first event of a called process, which a choice had to look into. */
  readonly entersCall?: boolean;
  /** The `>>` that it passes. */
  readonly passes?: Behaviour;
  readonly next: (outcome: Outcome) => Configuration;
}

export class Moves {
  private readonly graph: Graph;
  private readonly known = new WeakMap<Configuration, Iterable<Move>>();

  constructor(
    private readonly configurations: Configurations,
    private readonly calls: CallGraph,
    private readonly diagnostics: Diagnostics,
  ) {
    this.graph = configurations.graph;
  }

  /**
   * `nested` is for a configuration that is one alternative of a larger choice. Moves are derived as they are
   * asked for: the first nearly always serves, and listing all of a thousand threads at each event is quadratic.
   */
  of(configuration: Configuration, nested = false): Iterable<Move> {
    let moves = this.known.get(configuration);
    if (moves) return moves;
    moves =
      configuration.kind === 'thread'
        ? this.ofThread(configuration, nested)
        : lazyList(this.derive(configuration, nested));
    this.known.set(configuration, moves);
    return moves;
  }

  /** Solves a move's equations, and adds what is left of its predicates to its guard. */
  settle(move: Move): Move {
    const { graph, diagnostics } = this;
    const constrained = move.actions.filter(({ node }) => node.predicate);
    if (constrained.length === 0) return move;
    const values = [...move.values];
    const frameOf = ({ node, frame }: Move['actions'][number]): Frame<Bundle> =>
      bind(
        frame,
        node.offers.map(({ receive }) => receive),
        values as Bundle[],
      );
    const solved = new Set<unknown>();
    for (let before = -1; before < solved.size;) {
      before = solved.size;
      for (const action of constrained) {
        for (const { offer, needs, value } of equationsOf(action.node)) {
          if (values[offer] || needs.some((needed) => !values[needed])) continue;
          values[offer] = lower(graph, value, needs.length > 0 ? frameOf(action) : action.frame);
          solved.add(value);
        }
      }
    }
    const tests = constrained.map((action) => {
      const { offers, predicate } = action.node;
      const open = offers.find(({ receive }, i) => receive && !values[i])?.receive;
      if (open) this.undefinedValue(open.span, open.name, true);
      const [test] = lower(graph, predicate!, frameOf(action), 'test');
      if (test !== graph.true && equationsOf(action.node).some(({ value }) => !solved.has(value)))
        this.mayDisagree(action.node.span);
      return test;
    });
    diagnostics.stopIfFailed();
    return { ...move, values, guard: graph.all([move.guard, ...tests]) };
  }

  private *derive(configuration: Configuration, nested: boolean): Generator<Move> {
    const { configurations } = this;
    const onLeft = (move: Move, changes?: Partial<Move>): Move =>
      within(move, (left) => configurations.make({ ...configuration, left } as Configuration), changes);
    switch (configuration.kind) {
      case 'stop':
      case 'call':
        return;
      case 'exit': {
        const { span, timing, results } = configuration;
        const next: Move['next'] = (outcome) =>
          configurations.make({ kind: 'stop', span, timing: outcome.timing });
        return yield { ...this.silent(span, timing, next), gate: EXIT, values: results };
      }
      case 'hide':
        for (const move of this.of(configuration.left, nested)) {
          const hidden = move.gate >= 0 && hasSlot(configuration.hidden, move.gate);
          yield onLeft(move, { gate: hidden ? INTERNAL : move.gate });
        }
        return;
      case 'disable': {
        const claimed = (move: Move, rank: number): Move => ({
          ...move,
          claims: [{ choice: configuration, rank }, ...move.claims],
        });
        for (const move of this.of(configuration.right, true)) yield claimed(move, 0);
        for (const move of this.of(configuration.left, nested))
          yield claimed(move.gate === EXIT ? move : onLeft(move), 1);
        return;
      }
      case 'enable': {
        const { node } = configuration;
        const next: Move['next'] = (outcome) => this.goOn(node.right, node.accepted, configuration, outcome);
        for (const move of this.of(configuration.left, nested))
          yield move.gate === EXIT ? { ...move, gate: INTERNAL, passes: node, next } : onLeft(move);
        return;
      }
      case 'parallel': {
        const { sync, independent } = configuration;
        const shared = ({ gate }: Move): boolean =>
          gate === EXIT || (gate >= 0 && sync !== 0n && hasSlot(sync, gate));
        const rights = this.of(configuration.right, nested);
        const meetings = (move: Move): Move[] =>
          [...rights].flatMap((partner) => this.rendezvous(configuration, move, partner));
        const changes = independent ? { polled: true } : undefined;
        // A finished left side has no rival, so its search for a partner can wait.
        const finished: Move[] = [];
        for (const move of this.of(configuration.left, nested)) {
          if (move.gate === EXIT && move.claims.length === 0) finished.push(move);
          else yield* shared(move) ? meetings(move) : [onLeft(move, changes)];
        }
        for (const move of rights) {
          if (!shared(move))
            yield within(move, (right) => configurations.make({ ...configuration, right }), changes);
          else for (const exit of finished) yield* this.rendezvous(configuration, exit, move);
        }
      }
    }
  }

  private ofThread(thread: ConfigurationOf<'thread'>, nested: boolean): readonly Move[] {
    const { graph, configurations } = this;
    const { node, frame, gates, timing } = thread;
    if (thread.fresh || thread.parked) return [];
    switch (node.kind) {
      case 'internal':
        return [
          this.silent(node.span, timing, (outcome) =>
            configurations.enter(node.next, thread, outcome.timing),
          ),
        ];
      case 'wait': {
        const [cycles] = lower(graph, node.cycles, frame, 'delay');
        return [
          this.silent(node.span, timing, (outcome) =>
            configurations.enter(node.next, thread, afterWaiting(graph, outcome.timing, cycles)),
          ),
        ];
      }
      case 'action': {
        const received = node.offers.map(({ receive }) => receive);
        const move = this.silent(node.span, timing, (outcome) =>
          this.goOn(node.next, received, thread, outcome),
        );
        return [
          {
            ...move,
            gate: gates[node.gate],
            values: node.offers.map(({ send }) => send && lower(graph, send, frame)),
            actions: [{ node, frame }],
          },
        ];
      }
      default:
        return this.ofChoice(thread, node.kind === 'choice' ? node.alternatives : [node], nested);
    }
  }

  private ofChoice(thread: ConfigurationOf<'thread'>, nodes: readonly Behaviour[], nested: boolean): Move[] {
    const { graph, configurations } = this;
    const alternatives = nodes.map((node) => {
      let surroundings: Surroundings = thread;
      const guards: Value[] = [];
      for (let next = node; ;) {
        const body = configurations.enter(next, surroundings, thread.timing);
        if (body.kind !== 'thread' || body.node.kind !== 'guard')
          return { span: node.span, guard: graph.all(guards), guarded: guards.length > 0, body };
        guards.push(lower(graph, body.node.condition, body.frame, 'test')[0]);
        [next, surroundings] = [body.node.next, body];
      }
    });
    const possible = alternatives.filter(({ guard }) => guard !== graph.false);
    return possible.flatMap(({ span, guard, guarded, body }, rank): Move[] => {
      const claims = possible.length > 1 ? [{ choice: thread, rank }] : [];
      const facts = new Facts().assuming(guard, true);
      const alone = !nested && possible.every((other, i) => i === rank || facts.truth(other.guard) === false);
      const loop = leavesOf(body).find(
        (leaf) => leaf.kind === 'call' && this.calls.loopsSilently(leaf.callee),
      );
      // Taking an alternative on its guard alone is exact if it has no rival. For a silent loop it is all one can do.
      if (alone || (loop && guarded))
        return [{ ...this.silent(span, thread.timing, () => body), guard, claims }];
      if (loop) {
        refuse(
          this.diagnostics,
          span,
          'decided choice',
          'this alternative loops with no event and has no guard',
          "give it a guard: '[condition] -> …'",
        );
        this.diagnostics.stopIfFailed();
      }
      const entersCall = leavesOf(body).some(({ kind }) => kind === 'call');
      return Array.from(this.of(configurations.unfold(body), true), (move) => ({
        ...move,
        guard: graph.all([guard, move.guard]),
        claims: [...claims, ...move.claims],
        entersCall: entersCall || move.entersCall,
        next: (outcome) =>
          entersCall && outcome.polled && !outcome.lazily
            ? configurations.park(move.next(outcome))
            : move.next(outcome),
      }));
    });
  }

  private rendezvous(parallel: ConfigurationOf<'parallel'>, a: Move, b: Move): Move[] {
    const { graph } = this;
    if (a.gate !== b.gate || a.values.length !== b.values.length) return [];
    const agreed = graph.all(
      a.values.map((bundle, i) =>
        bundle && b.values[i] ? bundlesEqual(graph, bundle, b.values[i]) : graph.true,
      ),
    );
    if (agreed.kind !== 'constant' && a.claims.length + b.claims.length === 0) this.mayDisagree(b.span);
    const move: Move = {
      ...a,
      guard: graph.all([a.guard, b.guard, agreed]),
      values: a.values.map((bundle, i) => bundle ?? b.values[i]),
      actions: [...a.actions, ...b.actions],
      timing: joinTimings(graph, a.timing, b.timing),
      claims: [...a.claims, ...b.claims],
      entersCall: a.entersCall || b.entersCall,
      polled: a.polled || b.polled || parallel.independent,
      next: (outcome) =>
        this.configurations.make({ ...parallel, left: a.next(outcome), right: b.next(outcome) }),
    };
    return [move];
  }

  private goOn(
    node: Behaviour,
    variables: Parameters<typeof bindNamed>[1],
    { frame, gates }: Surroundings,
    outcome: Outcome,
  ): Configuration {
    const { values, timing, lazily } = outcome;
    const bound = variables.map((variable, i) => {
      if (variable && !values[i] && this.configurations.usage.reads(node, variable))
        this.undefinedValue(variable.span, variable.name, false);
      return values[i] && variable;
    });
    const surroundings = { frame: bindNamed(frame, bound, values as Bundle[]), gates };
    if (lazily)
      return this.configurations.make({ kind: 'thread', node, timing, fresh: true, ...surroundings });
    return this.configurations.enter(node, surroundings, timing);
  }

  private silent(span: Span, timing: Timing, next: Move['next']): Move {
    return {
      gate: INTERNAL,
      span,
      guard: this.graph.true,
      values: [],
      actions: [],
      timing,
      claims: [],
      polled: false,
      next,
    };
  }

  private undefinedValue(span: Span, name: string, hasPredicate: boolean): void {
    const hint = hasPredicate
      ? `make the predicate an equation: '[${name} = …]'`
      : `let a partner send it, or define it: 'g ?${name}:T [${name} = …]'`;
    refuse(this.diagnostics, span, 'defined values', `nothing gives '${name}' its value`, hint);
    this.diagnostics.stopIfFailed();
  }

  private mayDisagree(span: Span): void {
    const hint =
      'the circuit compares them and, like the specification, blocks if they differ; let one side compute and the other receive';
    this.diagnostics.warning(span, 'synchronised events compute their value in different ways', hint);
  }
}

function within(move: Move, context: (after: Configuration) => Configuration, changes?: Partial<Move>): Move {
  return { ...move, ...changes, next: (outcome) => context(move.next(outcome)) };
}
