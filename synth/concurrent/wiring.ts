// A network as a hierarchy of modules: one for each process that is itself a network.
import { ModuleBuilder } from '../../spec/netlist/builder.js';
import type { Module, Net, Signal } from '../../spec/netlist/netlist.js';
import { and, constant, HIGH, LOW, not } from '../../spec/netlist/nets.js';
import type { Circuit, GatePort } from '../../spec/netlist/ports.js';
import { plainGate } from '../../spec/process/assembler.js';
import { totalWidth } from '../../spec/process/types.js';
import type { DesignRtl } from '../design.js';
import type { VisibleGate } from '../flow/flow.js';
import { finishWith, Socket } from '../hierarchy.js';
import type { RtlOptions } from '../rtl/generate.js';
import { declarePorts, fixedPortNames } from '../rtl/ports.js';
import { arbiter, rendezvous, type End } from './junctions.js';
import { nameOf, type Channel, type Leaf, type Network, type Scope } from './network.js';

/** A module with the channel of each of its gates. */
export interface Component extends Pick<Circuit, 'module' | 'gates'> {
  readonly channels: readonly Channel[];
  /** The gates that follow those of the channels: each is told when the receiver of one of these is ready. */
  readonly asking?: readonly number[];
  /** The outputs that have a queue in the reference, which could go on where the circuit waits. */
  readonly lagging?: readonly number[];
  /** High while only a handshake can move it. Absent if that is always so. */
  readonly resting?: Signal;
}

export interface Wired extends Omit<DesignRtl, 'timingSensitive'> {
  /** The instances that lead to each leaf. */
  readonly paths: ReadonlyMap<Leaf, readonly string[]>;
  /** Whether processes compete for some gate. */
  readonly arbitrates: boolean;
}

interface Shared {
  readonly options: RtlOptions;
  readonly componentOf: (leaf: Leaf) => Component;
  readonly paths: Map<Leaf, readonly string[]>;
  arbitrates: boolean;
}

/** `channels` are those of the top's gates. */
export function wireNetwork(
  name: string,
  root: Network,
  channels: readonly Channel[],
  options: RtlOptions,
  componentOf: Shared['componentOf'],
): Wired {
  const shared: Shared = { options, componentOf, paths: new Map(), arbitrates: false };
  const visible = channels.map((channel) => channel.visible!);
  const builder = new ModuleBuilder(name, options.reset, fixedPortNames(visible, options.ports));
  const { done, gates: ports } = declarePorts(builder, visible, options.ports);
  const wiring = new Wiring(builder, shared, [], new Map());
  let body = root;
  // A specification whose behaviour is just a call needs no module around it.
  while (body.kind === 'scope') body = body.body;
  const ends = wiring.visit(body, new Set(channels));
  const gates = ports.map((port, i) => wiring.expose(port, ends.get(channels[i]), visible[i].initial));
  const offers = channels.flatMap((channel) => ends.get(channel)?.offer ?? []);
  const stuck = builder.wire(
    'stuck',
    and(wiring.resting(), not(builder.any('offered', offers))),
    'nothing can happen any more',
  );
  builder.write(builder.register(done), stuck, HIGH);
  const module = wiring.finish(gates.flatMap(({ strobe }) => strobe ?? []));
  return {
    module,
    gates,
    done,
    renamings: builder.renamings,
    paths: shared.paths,
    arbitrates: shared.arbitrates,
  };
}

type Ends = Map<Channel, End>;

/** The inside of one module. */
class Wiring {
  private readonly sockets: Socket[] = [];
  private readonly busy: Net[] = [];

  constructor(
    private readonly builder: ModuleBuilder,
    private readonly shared: Shared,
    private readonly path: readonly string[],
    /** What this module's process calls the channels that it was given. */
    private readonly formals: ReadonlyMap<Channel, string>,
  ) {}

  /** Returns the ends of those channels that are `open` to the rest of the network. */
  visit(network: Network, open: ReadonlySet<Channel>): Ends {
    if (network.kind !== 'parallel') return this.place(network, open);
    const { builder } = this;
    const inner = new Set([...open, ...network.sync]);
    const [left, right] = [network.left, network.right].map((side) => this.visit(side, inner));
    const ends: Ends = new Map();
    for (const channel of new Set([...left.keys(), ...right.keys()])) {
      const [a, b] = [left.get(channel), right.get(channel)];
      const name = this.nameOf(channel);
      const meets = network.sync.has(channel);
      this.shared.arbitrates ||= Boolean(a && b && !meets);
      const end = a && b ? (meets ? rendezvous : arbiter)(builder, name, a, b) : (a ?? b)!;
      if (meets && !(a && b)) end.answer(LOW, zeros(end));
      else if (open.has(channel)) ends.set(channel, end);
      else {
        end.answer(HIGH);
        this.busy.push(end.offer);
      }
    }
    return ends;
  }

  /** Connects an end to a port of this module. */
  expose(port: GatePort, end: End | undefined, initial = 0n): GatePort {
    const { builder } = this;
    const { direction, handshake, data } = port;
    const [own, other] =
      direction === 'output' ? (['valid', 'ready'] as const) : (['ready', 'valid'] as const);
    if (handshake) builder.assign(handshake[own], end?.offer ?? LOW);
    const sent = data && direction === 'output' && (end?.data ?? constant(0, data.width));
    if (sent && (handshake || this.path.length > 0)) builder.assign(data, sent);
    else if (sent) builder.write(builder.register(data, initial), end?.offer ?? LOW, sent);
    end?.answer(handshake?.[other] ?? HIGH, direction === 'input' ? data : undefined);
    return handshake || !end ? port : { ...port, strobe: builder.wire(`${port.name}_fires`, end.offer) };
  }

  resting(): Net {
    return not(this.builder.any('busy', this.busy));
  }

  finish(observed: readonly Signal[] = []): Module {
    return finishWith(this.builder, this.sockets, observed);
  }

  private nameOf(channel: Channel): string {
    return this.formals.get(channel) ?? channel.name;
  }

  private place(network: Leaf | Scope, open: ReadonlySet<Channel>): Ends {
    const { builder, shared } = this;
    const stem = network.kind === 'scope' ? network.process.name : nameOf(network);
    const instance = new Socket(builder, stem);
    const path = [...this.path, instance.name];
    if (network.kind !== 'scope') shared.paths.set(network, path);
    const component =
      network.kind === 'scope' ? this.enclose(network, open, path) : shared.componentOf(network);
    const { module, gates, channels, asking = [], resting } = component;
    instance.module = module;
    this.sockets.push(instance);
    for (const gate of component.lagging ?? []) this.busy.push(instance.output(gates[gate].handshake!.valid));
    if (resting) this.busy.push(not(instance.output(resting)));

    const endOf = (i: number): End => {
      const { direction, types, handshake, data, strobe } = gates[i];
      const sends = direction === 'output';
      const request = asking.includes(i) ? gates[channels.length + asking.indexOf(i)].handshake : undefined;
      return {
        direction,
        types,
        offer: instance.output(handshake?.[sends ? 'valid' : 'ready'] ?? strobe!),
        data: sends && data ? instance.output(data) : undefined,
        answer(offer, given) {
          if (handshake) instance.input(handshake[sends ? 'ready' : 'valid'], offer);
          if (request) instance.input(request.valid, offer);
          if (data && !sends) instance.input(data, given!);
        },
      };
    };
    return new Map(channels.map((channel, i) => [channel, endOf(i)]));
  }

  private enclose(scope: Scope, open: ReadonlySet<Channel>, path: readonly string[]): Component {
    const { process } = scope;
    const builder = new ModuleBuilder(process.name, this.shared.options.reset);
    const formals = new Map(scope.gates.map((channel, i) => [channel, process.gates[i].name]));
    const wiring = new Wiring(builder, this.shared, path, formals);
    const ends = wiring.visit(scope.body, open);
    const channels = [...ends.keys()];
    const described = [...ends].map(([channel, { direction, types }]): VisibleGate => {
      const gate = plainGate(wiring.nameOf(channel), channel.span);
      return { ...gate, level: channel.visible?.level ?? false, direction, types, interrupts: false };
    });
    const { done, gates: ports } = declarePorts(builder, described, 'plain');
    const gates = ports.map((port, i) => wiring.expose(port, ends.get(channels[i])));
    for (const { strobe } of gates) if (strobe) builder.port('output', strobe);
    const resting = builder.port('output', builder.signal('resting', 1, 'only a handshake can move it'));
    builder.assign(resting, wiring.resting());
    const module = wiring.finish();
    const withoutDone = { ...module, ports: module.ports.filter(({ signal }) => signal !== done) };
    return { module: withoutDone, gates, channels, resting };
  }
}

function zeros({ types }: End): Net | undefined {
  return types.length > 0 ? constant(0, totalWidth(types)) : undefined;
}
