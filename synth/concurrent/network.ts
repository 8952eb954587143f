// The processes that run side by side from reset on, as a tree of the parallel operators between them.
import { bind, evaluate, type Frame } from '../../spec/process/evaluate.js';
import type { Behaviour, BehaviourOf, Process, System, Variable } from '../../spec/process/model.js';
import type { Type } from '../../spec/process/types.js';
import type { Span } from '../../spec/source.js';
import type { VisibleGate } from '../flow/flow.js';
import { footprintOf } from './footprint.js';

/** A gate of the top, or one that a `hide` makes. Each is its own object, so the tree needs no `hide`. */
export interface Channel {
  readonly name: string;
  readonly span: Span;
  readonly visible?: VisibleGate;
  /** It is not in the text. */
  readonly made?: boolean;
}

/** A behaviour of the text with its surroundings. If `node` is a process's body, it stands for a call. */
export interface Task {
  readonly kind: 'task';
  readonly node: Behaviour;
  readonly frame: Frame<bigint>;
  /** By the slots of the node's process. */
  readonly gates: readonly Channel[];
  /** In the text, as that of a `Tap`. */
  readonly place: string;
  /** It first receives this. */
  readonly awaits?: Launch;
  /** At the launch's operator it sends this and stops, instead. */
  readonly launches?: Launch;
  /** Instead of exiting, it meets the others on this channel and stops. */
  readonly joins?: Channel;
}

/** The event that starts a part which has something before it, and hands it the variables that it reads. */
export interface Launch {
  readonly channel: Channel;
  readonly at: Behaviour;
  readonly variables: readonly Variable[];
}

export interface Queue {
  readonly kind: 'queue';
  /** The name of its gate. */
  readonly name: string;
  /** A pipeline's queue is only in the reference. */
  readonly cause: 'fifo' | 'pipeline';
  readonly from: Channel;
  readonly to: Channel;
  readonly types: readonly Type[];
  readonly depth: number;
}

/** Processes that stay in one controller. */
export interface Group {
  readonly kind: 'group';
  readonly body: Network;
}

export interface Parallel {
  readonly kind: 'parallel';
  readonly sync: ReadonlySet<Channel>;
  readonly left: Network;
  readonly right: Network;
  readonly span: Span;
}

/** A call of a process that is itself a network. It becomes a module. */
export interface Scope {
  readonly kind: 'scope';
  readonly process: Process;
  readonly gates: readonly Channel[];
  readonly body: Network;
}

export type Leaf = Task | Queue | Group;
export type Network = Leaf | Parallel | Scope;

export function isLeaf(network: Network): network is Leaf {
  return network.kind !== 'parallel' && network.kind !== 'scope';
}

/** Each before those below it, in the order of the text. It does not look into groups. */
export function nodesOf(root: Network): Network[] {
  const nodes: Network[] = [];
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    nodes.push(node);
    if (node.kind === 'parallel') pending.push(node.right, node.left);
    else if (node.kind === 'scope') pending.push(node.body);
  }
  return nodes;
}

export function leavesOf(root: Network): Leaf[] {
  return nodesOf(root).filter(isLeaf);
}

export function nameOf(leaf: Leaf): string {
  if (leaf.kind === 'task')
    return (leaf.awaits && leaf.node.kind === 'call' ? leaf.node.callee : leaf.node.owner).name;
  if (leaf.kind === 'queue') return `${leaf.name}_fifo`;
  return [...new Set(leavesOf(leaf.body).map(nameOf))].slice(0, 3).join('_');
}

/** Rebuilds a tree from the root down. Where `change` gives a network, that is not looked into. */
export function mapNetwork(root: Network, change: (node: Network) => Network | undefined): Network {
  const changed = change(root);
  if (changed) return changed;
  if (root.kind === 'parallel')
    return { ...root, left: mapNetwork(root.left, change), right: mapNetwork(root.right, change) };
  return root.kind === 'scope' ? { ...root, body: mapNetwork(root.body, change) } : root;
}

export function channelsOf(gates: readonly VisibleGate[]): Channel[] {
  return gates.map((visible) => ({ name: visible.name, span: visible.span, visible }));
}

/** A whole system as one task. */
export function taskOf({ top, args }: System, channels: readonly Channel[]): Task {
  return { kind: 'task', node: top.body, frame: args, gates: channels, place: '' };
}

export function gatesUnder(
  { hidden, names, span }: BehaviourOf<'hide'>,
  gates: readonly Channel[],
): Channel[] {
  const inner = gates.slice();
  hidden.forEach((slot, i) => (inner[slot] = { name: names[i], span }));
  return inner;
}

export function synchronised({ sync }: BehaviourOf<'parallel'>, gates: readonly Channel[]): Set<Channel> {
  return new Set(sync === 'all' ? gates.flat() : sync.map((slot) => gates[slot]));
}

/** Follows calls, definitions and `hide` for as long as they lead to parallel operators with no event before them. */
export function unfold(task: Task, entered: ReadonlySet<Process> = new Set()): Network {
  const { node, frame, gates } = task;
  switch (node.kind) {
    case 'let': {
      const variables = node.definitions.map(({ variable }) => variable);
      const values = node.definitions.map(({ value }) => evaluate(value, frame));
      return unfold({ ...task, node: node.next, frame: bind(frame, variables, values) }, entered);
    }
    case 'hide':
      return unfold({ ...task, node: node.next, gates: gatesUnder(node, gates) }, entered);
    case 'parallel': {
      const sync = synchronised(node, gates);
      const [left, right] = [node.left, node.right].map((side, i) =>
        unfold({ ...task, node: side, place: task.place + 'lr'[i] }, entered),
      );
      return { kind: 'parallel', sync, left, right, span: node.span };
    }
    case 'enable': {
      const left = unfold({ ...task, node: node.left }, entered);
      const nothingFollows = node.right.kind === 'stop' || !footprintOf(left).exit;
      if (isLeaf(left)) return task;
      return nothingFollows ? left : (followedBy(left, { ...task, node: node.right }, node) ?? task);
    }
    case 'call': {
      const { callee } = node;
      const called = {
        ...task,
        node: callee.body,
        frame: node.args.map((arg) => evaluate(arg, frame)),
        gates: node.actuals.map((slot) => gates[slot]),
      };
      const body = entered.has(callee) ? called : unfold(called, new Set(entered).add(callee));
      return isLeaf(body) ? called : { kind: 'scope', process: callee, gates: called.gates, body };
    }
    default:
      return task;
  }
}

/** `network >> next`, with a rendezvous for the exit. Undefined unless each task just ends there, and does so once. */
function followedBy(network: Network, next: Task, at: Behaviour): Network | undefined {
  if (footprintOf(next).nested || !leavesOf(network).every((leaf) => footprintOf(leaf).exitsPlainly))
    return undefined;
  const channel: Channel = { name: 'ended', span: at.span, made: true };
  const joining = (node: Network): Network | undefined => {
    if (node.kind !== 'parallel') return node.kind === 'task' ? { ...node, joins: channel } : undefined;
    const [left, right] = [node.left, node.right].map((side) => mapNetwork(side, joining));
    return { ...node, sync: new Set(node.sync).add(channel), left, right };
  };
  const right = { ...next, awaits: { channel, at, variables: [] } };
  return {
    kind: 'parallel',
    sync: new Set([channel]),
    left: mapNetwork(network, joining),
    right,
    span: at.span,
  };
}
