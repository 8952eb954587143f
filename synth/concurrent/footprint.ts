// Where the text of a network's part touches the rest: its events on the network's channels, and its exit.
import type { Behaviour, BehaviourOf, Offer, Variable } from '../../spec/process/model.js';
import { childrenOf } from '../../spec/process/syntax.js';
import type { Span } from '../../spec/source.js';
import type { Channel, Network, Task } from './network.js';

/**
 * What runs in parallel with an event inside its own controller: nothing; plain sequences of events; processes
 * that take turns, whose inputs are polled; or decisions, which wait for the events before them.
 */
export type Company = 'alone' | 'straight' | 'polled' | 'deciding';

export interface Use {
  readonly action: Pick<BehaviourOf<'action'>, 'offers' | 'predicate' | 'span'>;
  readonly company: Company;
  /** It is on the left of a `[>`. */
  readonly interruptible: boolean;
}

export interface Footprint {
  readonly uses: ReadonlyMap<Channel, readonly Use[]>;
  /** The values of an exit that would end it. Absent if it surely never exits. */
  readonly exit?: BehaviourOf<'exit'>['offers'];
  /** It is a task whose exits have no values, and stand under no parallel operator and no `[>`. */
  readonly exitsPlainly?: boolean;
  /** A parallel operator between processes that is not part of the network. */
  readonly nested?: Span;
}

const known = new WeakMap<Network, Footprint>();

export function footprintOf(network: Network): Footprint {
  if (!known.has(network)) known.set(network, find(network));
  return known.get(network)!;
}

type Side = 'send' | 'receive';

export function offersOf(variables: readonly Variable[], side: Side): Offer[] {
  return variables.map((variable) => {
    const { type, span } = variable;
    return side === 'send'
      ? { type, span, send: { kind: 'variable', variable, type, span } }
      : { type, span, receive: variable };
  });
}

function loneUse(variables: readonly Variable[], side: Side, span: Span): Use[] {
  return [{ action: { offers: offersOf(variables, side), span }, company: 'alone', interruptible: false }];
}

function find(network: Network): Footprint {
  switch (network.kind) {
    case 'task':
      return walk(network);
    case 'scope':
      return footprintOf(network.body);
    case 'queue': {
      const { from, to, types } = network;
      const { span } = to;
      const variables = types.map((type, slot) => ({ name: 'item', type, slot, span }));
      const use = (side: Side): Use[] => loneUse(variables, side, span);
      // An empty queue joins in any exit.
      return {
        uses: new Map([
          [from, use('receive')],
          [to, use('send')],
        ]),
        exit: [],
      };
    }
    case 'group': {
      const { uses, exit } = footprintOf(network.body);
      const polled = (use: Use): Use => ({ ...use, company: 'polled' });
      return { uses: new Map([...uses].map(([channel, all]) => [channel, all.map(polled)])), exit };
    }
    case 'parallel': {
      const [left, right] = [footprintOf(network.left), footprintOf(network.right)];
      const uses = new Map(left.uses);
      for (const [channel, all] of right.uses) uses.set(channel, [...(uses.get(channel) ?? []), ...all]);
      return { uses, exit: left.exit && right.exit && (left.exit.length > 0 ? left.exit : right.exit) };
    }
  }
}

interface Place extends Pick<Use, 'company' | 'interruptible'> {
  readonly node: Behaviour;
  readonly gates: readonly (Channel | undefined)[];
  /** No `>>` catches an exit here. */
  readonly outermost: boolean;
}

function walk(task: Task): Footprint {
  const uses = new Map<Channel, Use[]>();
  let exit: Footprint['exit'];
  let nested: Span | undefined;
  const { awaits, launches, joins } = task;
  let exitsPlainly = !joins;
  if (awaits) uses.set(awaits.channel, loneUse(awaits.variables, 'receive', awaits.at.span));
  if (launches) uses.set(launches.channel, loneUse(launches.variables, 'send', launches.at.span));
  // What comes after a task exits without it.
  if (launches || joins) exit = [];
  const entered = new Set<string>();
  const pending: Place[] = [{ ...task, company: 'alone', interruptible: false, outermost: true }];
  for (const place of pending) {
    const { node, gates, interruptible, outermost } = place;
    if (node === launches?.at) continue;
    const channel = node.kind === 'action' ? gates[node.gate] : undefined;
    if (node.kind === 'action' && channel) {
      if (!uses.has(channel)) uses.set(channel, []);
      uses.get(channel)!.push({ action: node, company: place.company, interruptible });
    }
    if (node.kind === 'exit' && outermost) {
      exit ??= node.offers;
      exitsPlainly &&= node.offers.length === 0 && place.company === 'alone' && !interruptible;
      if (joins) uses.set(joins, loneUse([], 'receive', node.span));
    }
    if (node.kind === 'call') {
      const actuals = node.actuals.map((slot) => gates[slot]);
      const slots = actuals.map((actual) => actual && task.gates.indexOf(actual));
      const key = [node.callee.body.id, place.company, interruptible, outermost, ...slots].join();
      if (!entered.has(key)) pending.push({ ...place, node: node.callee.body, gates: actuals });
      entered.add(key);
    }
    const company = node.kind === 'parallel' && place.company === 'alone' ? companyIn(node) : place.company;
    if (company === 'polled') nested ??= node.span;
    childrenOf<Behaviour>(node).forEach((child, i) =>
      pending.push({
        node: child,
        gates,
        company,
        interruptible: interruptible || (node.kind === 'disable' && i === 0),
        outermost: outermost && !(node.kind === 'enable' && i === 0),
      }),
    );
  }
  return { uses, exit, exitsPlainly, nested };
}

function companyIn(parallel: Behaviour): Company {
  const nodes = [parallel];
  for (const node of nodes) nodes.push(...childrenOf<Behaviour>(node));
  if (nodes.some(({ kind }) => kind === 'call')) return 'polled';
  const isStraight = (node: Behaviour): boolean => {
    if (node.kind === 'parallel') return node.sync !== 'all' && node.sync.length === 0;
    if (node.kind === 'action') return !node.predicate;
    return ['let', 'internal', 'wait', 'exit', 'stop'].includes(node.kind);
  };
  return nodes.every(isStraight) ? 'straight' : 'deciding';
}
