// Gives each process of a network a circuit of its own, and regroups the network until that is sound.
import { Diagnostics, InputError } from '../../spec/diagnostics.js';
import { CombinationalLoop, flatten } from '../../spec/netlist/flatten.js';
import type { System } from '../../spec/process/model.js';
import { Usage } from '../../spec/process/usage.js';
import { inWords } from '../../spec/words.js';
import type { Design, Link } from '../design.js';
import { CallGraph } from '../flow/calls.js';
import { elaborate } from '../flow/elaborate.js';
import type { Flow } from '../flow/flow.js';
import { checkSubset } from '../flow/subset.js';
import { withStrobePorts } from '../hierarchy.js';
import type { Obstacle } from '../pipeline/plan.js';
import { buildSubcircuit, type Job, type Subcircuit } from '../subcircuit.js';
import { buildFifo } from './fifo.js';
import { footprintOf } from './footprint.js';
import { withLaunches } from './launch.js';
import { findHoldUp, type Manner, type Member } from './member.js';
import {
  channelsOf,
  isLeaf,
  leavesOf,
  mapNetwork,
  nameOf,
  nodesOf,
  taskOf,
  unfold,
  type Channel,
  type Leaf,
  type Network,
} from './network.js';
import { planNetwork, type MemberPlan } from './plan.js';
import { withFifos } from './queues.js';
import { withLag } from './reference.js';
import { Conflict, regroup, usersOf } from './regroup.js';
import { tapsOf } from './taps.js';
import { wireNetwork, type Component } from './wiring.js';

export interface Draft extends Pick<Design, 'rtl' | 'parts' | 'loops' | 'network' | 'notes'> {
  /** What the circuit does, with its queues. */
  readonly tree: Network;
  /** Those of the top's gates. */
  readonly channels: readonly Channel[];
}

type Veto = Omit<Obstacle, 'span'>;
type Built = Subcircuit & { readonly flow: Flow; readonly warnings: Diagnostics };

/** If one controller must do it all, returns the sentences that say why. */
export function splitSystem(system: System, job: Job): Draft | string[] {
  const { diagnostics, options, memo } = job;
  // The one controller reports what breaks a rule.
  const subset = new Diagnostics(diagnostics.source);
  const gates = checkSubset(system, new CallGraph(), subset);
  if (subset.failed) return [];
  const channels = memo.of(system, ['channels'], () => channelsOf(gates));
  let network = memo.of(system, ['network'], () =>
    withFifos(
      withLaunches(unfold(taskOf(system, channels)), new Usage(system.specification)),
      options.fifos ?? new Map(),
    ),
  );
  const splitter = new Splitter(system, channels, job, footprintOf(network).exit !== undefined);
  const notes = leavesOf(network).flatMap((leaf) => {
    const { nested } = footprintOf(leaf);
    const line = nested && diagnostics.source.position(nested.start).line;
    return line
      ? `The parallel processes on line ${line} share the controller of ${nameOf(leaf)}, since the text starts, ends or interrupts them together.`
      : [];
  });
  while (!isLeaf(network)) {
    try {
      const draft = splitter.build(network);
      if (!draft) continue;
      for (const { location, message, hint } of subset.all)
        if (gates.some(({ span }) => span.start === location!.start))
          diagnostics.warning(location!, message, hint);
      return { ...draft, notes: [...new Set(notes)] };
    } catch (error) {
      if (!(error instanceof Conflict)) throw error;
      const nodes = nodesOf(network);
      const places = [error.at, ...error.leaves].map((node) => nodes.indexOf(node));
      const regrouped = memo.of(network, ['regrouped', places], () => regroup(network, error));
      const queue = regrouped.members.find((leaf) => leaf.kind === 'queue');
      if (queue)
        throw InputError.of(
          `--fifo: '${queue.name}' would be inside one controller, since ${error.message}`,
          `leave ${queue.name} out of --fifo`,
        );
      notes.push(`${listed(regrouped.members)} share a controller, since ${error.message}.`);
      network = regrouped.network;
    }
  }
  return [...new Set(notes)];
}

function listed(leaves: readonly Leaf[]): string {
  const within = (leaf: Leaf): string[] =>
    leaf.kind === 'group' ? leavesOf(leaf.body).flatMap(within) : [nameOf(leaf)];
  const names = [...new Set(leaves.flatMap(within))];
  return names.length > 1 ? inWords(names) : `The parallel parts of ${names[0]}`;
}

class Splitter {
  private readonly manners = new Map<unknown, readonly Manner[] | undefined>();
  private readonly circuits = new Map<string, Built>();
  private readonly vetoes = new Map<Leaf, Veto>();
  private readonly groups: Leaf[] = [];

  /** Unless all processes `canExit`, none does. */
  constructor(
    private readonly system: System,
    private readonly channels: readonly Channel[],
    private readonly job: Job,
    private readonly canExit: boolean,
  ) {}

  /** Throws a `Conflict`. Undefined if a process must first do without its pipelines. */
  build(network: Network): Omit<Draft, 'notes'> | undefined {
    const { channels, job } = this;
    const plans = planNetwork(network, job.diagnostics.source, (member) => this.mannersOf(member));
    const built = new Map([...plans].map(([leaf, plan]) => [leaf, this.circuitOf(plan)]));
    const pipelined = (leaf: Leaf): boolean =>
      built.get(leaf)?.parts.some(({ kind }) => kind === 'pipeline') ?? false;
    for (const [leaf, plan] of plans) {
      const channel = heldUpBy(plan, built.get(leaf)!);
      if (!channel) continue;
      const cause = `would wait on '${channel.name}' before events that are parallel to it`;
      if (pipelined(leaf))
        return void this.vetoes.set(leaf, { cause, advice: 'put those events in sequence' });
      const meeting = nodesOf(network).findLast(
        (node) => node.kind === 'parallel' && node.sync.has(channel) && leavesOf(node).includes(leaf),
      )!;
      throw new Conflict(meeting, usersOf(meeting, channel), `${nameOf(leaf)} ${cause}`);
    }

    const componentOf = (leaf: Leaf): Component => {
      if (leaf.kind === 'queue')
        return { ...buildFifo(leaf, job.options.reset), channels: [leaf.from, leaf.to] };
      const [{ rtl, lag }, { member, asking }] = [built.get(leaf)!, plans.get(leaf)!];
      const channels = member.ports.map(({ channel }) => channel);
      return { ...rtl, module: withStrobePorts(rtl), channels, asking, lagging: [...lag.keys()] };
    };
    const { paths, arbitrates, ...wired } = wireNetwork(
      this.system.top.name,
      network,
      channels,
      job.options,
      componentOf,
    );
    try {
      flatten(wired.module);
    } catch (error) {
      if (!(error instanceof CombinationalLoop)) throw error;
      const onLoop = [...paths].flatMap(([leaf, path]) =>
        error.path.some((name) => name.startsWith(`${path.join('.')}.`)) ? [leaf] : [],
      );
      const veto = {
        cause: 'would close a combinational loop of ready signals',
        advice: 'put a FIFO into the ring, with --fifo',
      };
      if (onLoop.some(pipelined)) return void this.vetoes.set(onLoop.findLast(pipelined)!, veto);
      const above = nodesOf(network).findLast(
        (node) => node.kind === 'parallel' && onLoop.every((leaf) => leavesOf(node).includes(leaf)),
      )!;
      throw new Conflict(above, onLoop, 'their choices depend on each other within a cycle');
    }

    for (const { warnings } of built.values())
      for (const { location, message, hint } of warnings.all)
        job.diagnostics.warning(location!, message, hint);
    const all = [...built.values()];
    const tree = mapNetwork(network, (node) => {
      if (!isLeaf(node) || node.kind === 'queue') return undefined;
      return withLag(node, componentOf(node).channels, built.get(node)!.lag);
    });
    const hasQueues = leavesOf(tree).some(({ kind }) => kind === 'queue');
    return {
      rtl: { ...wired, timingSensitive: arbitrates || all.some(({ rtl }) => rtl.timingSensitive) },
      parts: [...built].flatMap(([leaf, { parts }]) =>
        parts.map((part) => ({ ...part, path: [...paths.get(leaf)!, ...part.path] })),
      ),
      loops: [
        ...new Map(
          all.flatMap(({ loops }) =>
            loops.map((loop) => [[loop.name, loop.span.start, loop.ii, loop.steps].join(), loop]),
          ),
        ).values(),
      ],
      network: { ...describe(paths, plans), taps: tapsOf(network, paths, componentOf, hasQueues) },
      channels,
      tree,
    };
  }

  private keyOf({ key, leaf, ports }: Member): string {
    if (key === undefined && !this.groups.includes(leaf)) this.groups.push(leaf);
    return key ?? `group ${this.groups.indexOf(leaf)} ${ports.map(({ linked }) => linked).join()}`;
  }

  private mannersOf(member: Member): readonly Manner[] | undefined {
    const key = this.keyOf(member);
    const { checkpoint, options } = this.job;
    const find = (): Manner[] | undefined =>
      member.manners(this.canExit, (system, found) =>
        elaborate(system, found, checkpoint, options.resources.ramWords),
      );
    if (!this.manners.has(key)) this.manners.set(key, this.kept(member, ['manners'], find));
    return this.manners.get(key);
  }

  private kept<Result>({ leaf, ports }: Member, key: readonly unknown[], make: () => Result): Result {
    const { memo, options } = this.job;
    return memo.of(leaf, [key, ports.map(({ linked }) => linked), options.resources.ramWords], make);
  }

  private circuitOf({ member, asking, keepsReady }: MemberPlan): Built {
    const { options, diagnostics, checkpoint, memo } = this.job;
    const relied = {
      cause: 'must keep its ready steady for a sender that has a choice',
      advice: 'put a FIFO between them, with --fifo',
    };
    const veto = options.ii === undefined ? undefined : keepsReady ? relied : this.vetoes.get(member.leaf);
    const key = [this.keyOf(member), asking.join(), veto?.cause].join(' ');
    if (!this.circuits.has(key)) {
      const warnings = new Diagnostics(diagnostics.source);
      const { system, flow, found } = this.kept(member, ['flow', asking], () => {
        const system = member.system(asking, this.canExit ? undefined : 'stop');
        const flow = elaborate(system, warnings, checkpoint, options.resources.ramWords);
        return { system, flow, found: [...warnings.all] };
      });
      for (const { location, message, hint } of found) warnings.warning(location!, message, hint);
      const job = {
        options: { ...options, ports: 'plain', resting: true },
        diagnostics: warnings,
        checkpoint,
        memo,
      } as const;
      this.circuits.set(key, { ...buildSubcircuit(system, flow, job, veto), flow, warnings });
    }
    return this.circuits.get(key)!;
  }
}

/** A channel whose partner might never come, and on which the schedule makes parallel events wait. */
function heldUpBy({ member, asking }: MemberPlan, { flow, steps }: Built): Channel | undefined {
  const { ports } = member;
  // Once a request is granted, the event itself is sure to happen.
  const risky = ports.flatMap(({ linked, uses }, i) => {
    if (!linked || uses.every(({ company }) => company === 'alone')) return [];
    return [[asking.includes(i) ? ports.length + asking.indexOf(i) : i, i] as const];
  });
  const event = findHoldUp(
    flow,
    risky.map(([gate]) => gate),
    (other) => steps.get(other)!,
  );
  return event && ports[new Map(risky).get(event.gate)!].channel;
}

function describe(
  paths: ReadonlyMap<Leaf, readonly string[]>,
  plans: ReadonlyMap<Leaf, MemberPlan>,
): Omit<NonNullable<Design['network']>, 'taps'> {
  const links = new Map<Channel, Link & Record<'senders' | 'receivers', (readonly string[])[]>>();
  for (const [leaf, path] of paths) {
    const ports =
      leaf.kind === 'queue'
        ? [
            { channel: leaf.from, direction: 'input' },
            { channel: leaf.to, direction: 'output' },
          ]
        : plans.get(leaf)!.member.ports;
    for (const { channel, direction } of ports) {
      const gate = channel.name;
      if (!links.has(channel))
        links.set(channel, { gate, visible: channel.visible !== undefined, senders: [], receivers: [] });
      links.get(channel)![direction === 'output' ? 'senders' : 'receivers'].push(path);
    }
  }
  const members = [...paths].map(([leaf, path]) => ({
    path,
    name: nameOf(leaf),
    fifo: leaf.kind === 'queue' ? leaf.depth : undefined,
  }));
  return { members, links: [...links.values()] };
}
