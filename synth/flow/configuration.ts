// A configuration is a state of the specification whose data is symbolic: values of the dataflow graph.
import type { Frame } from '../../spec/process/evaluate.js';
import type { Behaviour, BehaviourOf, Process, System } from '../../spec/process/model.js';
import { hideGates, slotSet, Usage, type SlotSet } from '../../spec/process/usage.js';
import type { Span } from '../../spec/source.js';
import { define, lower } from './lower.js';
import { joinTimings, type Timing } from './timing.js';
import type { Bundle, Graph } from './values.js';

export interface Surroundings {
  readonly frame: Frame<Bundle>;
  readonly gates: readonly number[];
}

type Shape = Readonly<
  | { kind: 'stop'; timing: Timing; span: Span }
  | { kind: 'exit'; timing: Timing; span: Span; results: readonly (Bundle | undefined)[] }
  /** At an event or a decision; or, if `fresh`, anywhere and not yet looked at. If `parked`, it waits as a call does. */
  | ({ kind: 'thread'; timing: Timing; node: Behaviour; fresh: boolean; parked?: boolean } & Surroundings)
  /** A call ends a region's steps. It is `released` once every other thread has had its turn. */
  | ({ kind: 'call'; timing: Timing; span: Span; callee: Process; released: boolean } & Surroundings)
  /** `independent` if it holds calls, and so may be processes that loop at their own pace. */
  | { kind: 'parallel'; sync: SlotSet; independent: boolean; left: Configuration; right: Configuration }
  | { kind: 'disable'; left: Configuration; right: Configuration }
  | ({ kind: 'enable'; left: Configuration; node: BehaviourOf<'enable'> } & Surroundings)
  | { kind: 'hide'; hidden: SlotSet; left: Configuration }
>;

/** `uses` holds the numbers of the gates on which it may still act. */
export type Configuration = Shape & { readonly uses: SlotSet };
export type ConfigurationOf<Kind extends Shape['kind']> = Configuration & { readonly kind: Kind };
export type Leaf = ConfigurationOf<'stop' | 'exit' | 'thread' | 'call'>;

export const isWaitingItsTurn = (part: Configuration): boolean =>
  part.kind === 'call' || (part.kind === 'thread' && part.parked === true);

/** A configuration's parts, in the order of the text, without its interrupt handlers. */
export function partsOf(root: Configuration): Configuration[] {
  const parts: Configuration[] = [];
  const visit = (part: Configuration): void => {
    parts.push(part);
    if ('left' in part) visit(part.left);
    if (part.kind === 'parallel') visit(part.right);
  };
  visit(root);
  return parts;
}

export function leavesOf(root: Configuration): Leaf[] {
  return partsOf(root).filter((part) => 'timing' in part);
}

export class Configurations {
  readonly usage: Usage;

  constructor(
    readonly graph: Graph,
    private readonly system: System,
  ) {
    this.usage = new Usage(system.specification);
  }

  make(shape: Shape): Configuration {
    switch (shape.kind) {
      case 'stop':
      case 'exit':
        return { ...shape, uses: 0n };
      case 'thread':
        return { ...shape, uses: this.usage.gateSet(shape.node, shape.gates) };
      case 'call':
        return { ...shape, uses: slotSet(shape.gates) };
      case 'parallel': {
        const { left, right } = shape;
        if (left.kind === 'stop' && right.kind === 'stop')
          return { ...left, timing: joinTimings(this.graph, left.timing, right.timing) };
        return { ...shape, uses: left.uses | right.uses };
      }
      case 'disable':
        return { ...shape, uses: shape.left.uses | shape.right.uses };
      case 'enable':
        return shape.left.kind === 'stop'
          ? shape.left
          : { ...shape, uses: shape.left.uses | this.usage.gateSet(shape.node.right, shape.gates) };
      case 'hide':
        return (shape.left.uses & shape.hidden) === 0n
          ? shape.left
          : { ...shape, uses: shape.left.uses & ~shape.hidden };
    }
  }

  /** Goes into a behaviour as far as its first events, decisions and calls. */
  enter(node: Behaviour, { frame, gates }: Surroundings, timing: Timing): Configuration {
    const { graph } = this;
    for (; node.kind === 'let'; node = node.next) frame = define(graph, node.definitions, frame);
    const inner = (part: Behaviour): Configuration => this.enter(part, { frame, gates }, timing);
    const { kind, span } = node;
    switch (kind) {
      case 'stop':
        return this.make({ kind, timing, span });
      case 'exit':
        return this.make({
          kind,
          timing,
          span,
          results: node.offers.map(({ send }) => send && lower(graph, send, frame)),
        });
      case 'call': {
        const args = node.args.map((arg) => lower(graph, arg, frame));
        return this.make({
          kind,
          timing,
          span,
          callee: node.callee,
          released: false,
          frame: args,
          gates: node.actuals.map((slot) => gates[slot]),
        });
      }
      case 'hide': {
        const numbers = hideGates(node, gates, this.system.top.gates.length, this.usage);
        const hidden = slotSet(node.hidden.map((slot) => numbers[slot]));
        return this.make({ kind, hidden, left: this.enter(node.next, { frame, gates: numbers }, timing) });
      }
      case 'parallel': {
        const sync = node.sync === 'all' ? -1n : slotSet(node.sync.map((slot) => gates[slot]));
        return this.make({
          kind,
          sync,
          independent: this.usage.containsCall(node),
          left: inner(node.left),
          right: inner(node.right),
        });
      }
      case 'disable':
        return this.make({ kind, left: inner(node.left), right: this.unfold(inner(node.right)) });
      case 'enable':
        return this.make({ kind, left: inner(node.left), node, frame, gates });
      default:
        return this.make({ kind: 'thread', timing, node, fresh: false, frame, gates });
    }
  }

  /** Replaces calls with the processes' bodies until none is left in front. */
  unfold(configuration: Configuration): Configuration {
    return this.mapLeaves(configuration, (leaf) =>
      leaf.kind === 'call' ? this.unfold(this.enter(leaf.callee.body, leaf, leaf.timing)) : leaf,
    );
  }

  /** Ends the turn of threads that passed a call on the way to an event. */
  park(configuration: Configuration): Configuration {
    return this.mapLeaves(configuration, (leaf) =>
      leaf.kind === 'thread' ? { ...leaf, parked: true } : leaf,
    );
  }

  release(configuration: Configuration): Configuration {
    return this.mapLeaves(configuration, (leaf) =>
      leaf.kind === 'call'
        ? { ...leaf, released: true }
        : isWaitingItsTurn(leaf)
          ? { ...leaf, parked: false }
          : leaf,
    );
  }

  /** What a region starts with: released calls and fresh threads are entered. */
  resume(configuration: Configuration): Configuration {
    return this.mapLeaves(configuration, (leaf) => {
      if (leaf.kind === 'call' && leaf.released) return this.enter(leaf.callee.body, leaf, leaf.timing);
      return leaf.kind === 'thread' && leaf.fresh ? this.enter(leaf.node, leaf, leaf.timing) : leaf;
    });
  }

  private mapLeaves(part: Configuration, change: (leaf: Leaf) => Configuration): Configuration {
    if ('timing' in part) return change(part);
    const left = this.mapLeaves(part.left, change);
    return this.make(
      part.kind === 'parallel'
        ? { ...part, left, right: this.mapLeaves(part.right, change) }
        : { ...part, left },
    );
  }
}
