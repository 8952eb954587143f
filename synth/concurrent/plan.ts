// Can handshakes stand for a network's rendezvous? An output cannot be taken back, so whoever offers one must
// have nothing else to do. A sender that has a choice waits until its receiver is ready, and only then commits.
import type { Source, Span } from '../../spec/source.js';
import { footprintOf } from './footprint.js';
import { directionOf, Member, type Manner, type MemberPort } from './member.js';
import {
  leavesOf,
  nameOf,
  type Channel,
  type Group,
  type Leaf,
  type Network,
  type Parallel,
  type Task,
} from './network.js';
import { Conflict, usersOf } from './regroup.js';

export interface MemberPlan {
  readonly member: Member;
  /** The ports on which it waits for the receiver before it sends. */
  readonly asking: number[];
  /** Whether a sender relies on its `ready` staying high. */
  keepsReady: boolean;
}

/** One side of a channel: all its users within a part of the network. */
interface Side extends Pick<MemberPort, 'direction' | 'types'> {
  readonly plans: readonly MemberPlan[];
  /** Once ready, it stays so until the event happens. */
  readonly steady: boolean;
  readonly fleeting: boolean;
  /** It may offer any of several values. */
  readonly several: boolean;
  readonly interruptible: boolean;
  /** A sender with a choice, and whether it could wait for its receiver. */
  readonly undecided?: { readonly plan: MemberPlan; readonly port: number; readonly canAsk: boolean };
}

type Sides = Map<Channel, Side>;

/** Throws a `Conflict` for the first processes that cannot be split. */
export function planNetwork(
  root: Network,
  source: Source,
  mannersOf: (member: Member) => readonly Manner[] | undefined,
): Map<Leaf, MemberPlan> {
  const planner = new Planner(root, source, mannersOf);
  planner.visit(root, new Map());
  return planner.plans;
}

class Planner {
  readonly plans = new Map<Leaf, MemberPlan>();

  constructor(
    private readonly root: Network,
    private readonly source: Source,
    private readonly mannersOf: (member: Member) => readonly Manner[] | undefined,
  ) {}

  /** `meetings` holds the nearest operator above that synchronises each channel. */
  visit(network: Network, meetings: ReadonlyMap<Channel, Parallel>): Sides {
    if (network.kind === 'scope') return this.visit(network.body, meetings);
    if (network.kind === 'parallel') return this.parallel(network, meetings);
    if (network.kind !== 'queue') return this.leaf(network, meetings);
    const { from, to, types } = network;
    const side = { types, plans: [], steady: true, fleeting: false, several: false, interruptible: false };
    return new Map([
      [from, { ...side, direction: 'input' }],
      [to, { ...side, direction: 'output' }],
    ]);
  }

  private leaf(leaf: Task | Group, meetings: ReadonlyMap<Channel, Parallel>): Sides {
    const name = nameOf(leaf);
    const refuse = (channel: Channel, reason: string): never =>
      conflict(meetings.get(channel)!, channel, reason);
    const ports = [...footprintOf(leaf).uses].flatMap(([channel, uses]): MemberPort | [] => {
      const linked = meetings.has(channel);
      if (!linked && !channel.visible) return [];
      const direction = directionOf(channel, uses);
      const types = uses[0].action.offers.map(({ type }) => type);
      if (!direction) return refuse(channel, `${name} both sends and receives on '${channel.name}'`);
      for (const { action, company } of linked ? uses : []) {
        const event = `the event on '${channel.name}' on ${this.line(action.span)}`;
        if (channel.visible?.level)
          refuse(channel, `level gate '${channel.name}' has no handshake to meet by`);
        if (action.predicate) refuse(channel, `${event} has a predicate`);
        if (action.offers.length !== types.length) refuse(channel, `${event} has another number of values`);
        if (company === 'deciding') refuse(channel, `${event} would hold up a decision in parallel with it`);
      }
      return { channel, direction, types, uses, linked };
    });
    const plan: MemberPlan = { member: new Member(leaf, ports, this.source), asking: [], keepsReady: false };
    this.plans.set(leaf, plan);
    const manners = this.mannersOf(plan.member);
    const whole = (reason: string): never => {
      throw new Conflict(this.root, leavesOf(this.root), reason);
    };
    const link = ports.find(({ linked }) => linked)?.channel;
    if (!manners)
      return (link ? refuse.bind(undefined, link) : whole)(`${name} cannot be synthesised on its own`);
    const exit = manners.at(ports.length);
    if (exit && (exit.chooses || exit.interrupted))
      whole(`${name} chooses between an event and an exit, for which it needs all the others`);

    return new Map(
      ports.map(({ channel, direction, types, uses, linked }, port) => {
        const { chooses, fleeting, interrupted } = manners[port];
        const interruptible = uses.some((use) => use.interruptible);
        const polled = uses.some(({ company }) => company === 'polled');
        const isUndecided = linked && direction === 'output' && (chooses || polled);
        const side: Side = {
          direction,
          types,
          plans: [plan],
          steady: !chooses && !interrupted,
          fleeting: fleeting && direction === 'input',
          several: uses.some(({ company }) => company !== 'alone'),
          interruptible,
          undecided: isUndecided ? { plan, port, canAsk: !interruptible } : undefined,
        };
        return [channel, side];
      }),
    );
  }

  private parallel(node: Parallel, meetings: ReadonlyMap<Channel, Parallel>): Sides {
    const inner = new Map(meetings);
    for (const channel of node.sync) inner.set(channel, node);
    const [left, right] = [node.left, node.right].map((side) => this.visit(side, inner));
    const sides: Sides = new Map();
    for (const channel of new Set([...left.keys(), ...right.keys()])) {
      const [a, b] = [left.get(channel), right.get(channel)];
      const goesOn = meetings.has(channel) || channel.visible !== undefined;
      const fail = (reason: string): never => conflict(node, channel, reason);
      if (a && b && a.types.length !== b.types.length)
        fail(`'${channel.name}' carries different numbers of values`);
      if (a && b && channel.visible?.level) fail(`they share level gate '${channel.name}'`);
      const side = node.sync.has(channel)
        ? meet(channel, a, b, goesOn, fail)
        : a && b
          ? interleave(channel, a, b, fail)
          : (a ?? b);
      if (side && goesOn) sides.set(channel, side);
    }
    return sides;
  }

  private line(span: Span): string {
    return `line ${this.source.position(span.start).line}`;
  }
}

function conflict(at: Parallel, channel: Channel, reason: string): never {
  throw new Conflict(at, usersOf(at, channel), reason);
}

function joined(a: Side, b: Side): Side {
  return {
    direction: a.direction === b.direction ? a.direction : 'output',
    types: a.types,
    plans: [...a.plans, ...b.plans],
    steady: a.steady && b.steady,
    fleeting: a.fleeting || b.fleeting,
    several: [a, b].some(({ several, direction }) => several && direction === 'output'),
    interruptible: a.interruptible || b.interruptible,
  };
}

const hasChoice = ({ name }: Channel, { plan }: NonNullable<Side['undecided']>): string =>
  `${nameOf(plan.member.leaf)} has other things to do while it offers '${name}'`;

function interleave(channel: Channel, a: Side, b: Side, fail: (reason: string) => never): Side {
  const { name, visible } = channel;
  const side = joined(a, b);
  const undecided = a.undecided ?? b.undecided;
  if (a.direction !== b.direction)
    fail(`one sends and one receives on '${name}', and they do not meet there`);
  if (undecided) fail(`${hasChoice(channel, undecided)}, and is not the only sender`);
  if (visible && side.direction === 'output' && side.interruptible)
    fail(`they share output '${name}', which an interrupt can withdraw`);
  return { ...side, several: true };
}

/** Undefined if the channel is blocked, since one side never takes part. */
function meet(
  channel: Channel,
  a: Side | undefined,
  b: Side | undefined,
  goesOn: boolean,
  fail: (reason: string) => never,
): Side | undefined {
  const { name } = channel;
  for (const [own, other] of [
    [a, b],
    [b, a],
  ]) {
    if (!own?.undecided) continue;
    const { plan, port, canAsk } = own.undecided;
    const start = hasChoice(channel, own.undecided);
    if (!canAsk) fail(`${start}, and can be interrupted`);
    if (other && (goesOn || other.direction === 'output')) fail(`${start}, on which others must agree`);
    if (other && !other.steady) fail(`${start}, and so has its receiver`);
    plan.asking.push(port);
    for (const receiver of other?.plans ?? []) receiver.keepsReady = true;
  }
  if (!a || !b) return undefined;
  const side = joined(a, b);
  const hasValues = side.types.length > 0;
  if (a.fleeting && b.fleeting) fail(`both only poll '${name}', and might never meet`);
  if (hasValues && a.direction === 'output' && b.direction === 'output' && side.several)
    fail(`the values on '${name}' decide who meets`);
  if (hasValues && !goesOn && side.direction === 'input') fail(`nobody sends on '${name}'`);
  return side;
}
