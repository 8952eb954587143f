// A controller hands a pipelined loop over on one hidden gate, and gets its results back on another.
import { Diagnostics } from '../../spec/diagnostics.js';
import { ModuleBuilder } from '../../spec/netlist/builder.js';
import type { Net, Signal } from '../../spec/netlist/netlist.js';
import { and, mux, not, or } from '../../spec/netlist/nets.js';
import type { GatePort } from '../../spec/netlist/ports.js';
import { freshGateName, plainGate } from '../../spec/process/assembler.js';
import { BOOL } from '../../spec/process/types.js';
import type { Source } from '../../spec/source.js';
import type { DesignRtl } from '../design.js';
import {
  jumpsOf,
  preorder,
  type Block,
  type Event,
  type Flow,
  type Jump,
  type Region,
  type VisibleGate,
} from '../flow/flow.js';
import { Graph, type Value } from '../flow/values.js';
import { finishWith, Socket, withStrobePorts } from '../hierarchy.js';
import type { RtlOptions } from '../rtl/generate.js';
import { declarePorts, fixedPortNames } from '../rtl/ports.js';
import type { Body } from './body.js';

/** Each loop's two gates come after those of the flow, and those of the loops before it. */
export const startGate = ({ gates }: Flow, loop: number): number => gates.length + 2 * loop;

/** The flow with a start and a finish in place of each loop, given by its header. */
export function withoutLoops(flow: Flow, bodies: ReadonlyMap<Region, Body>, source: Source): Flow {
  const graph = new Graph(new Diagnostics(source));
  const gates = [...flow.gates];
  const stubs = new Map([...bodies].map(([header, body]) => [header, stubOf(body, gates, graph)]));
  const copies = new Map(flow.regions.map((region) => [region, { ...region }]));
  const redirected = (jump: Jump): Jump => ({ ...jump, target: jump.target && copies.get(jump.target) });
  for (const [region, copy] of copies) {
    const root = stubs.get(region) ?? region.root;
    const blocks = new Map<Block, Block>();
    for (const block of preorder(root).reverse()) {
      const { end } = block;
      const outcomes = end.kind === 'jump' ? [] : end.outcomes.map((outcome) => blocks.get(outcome)!);
      blocks.set(block, {
        ...block,
        end: end.kind === 'jump' ? redirected(end) : ({ ...end, outcomes } as Block['end']),
      });
    }
    copy.root = blocks.get(root)!;
    copy.interrupts = region.interrupts.map(({ event, jump }) => ({ event, jump: redirected(jump) }));
  }
  const start = redirected(flow.start);
  const regions = new Set([start.target!]);
  for (const region of regions) for (const { target } of jumpsOf(region)) if (target) regions.add(target);
  return { ...flow, gates, start, regions: [...regions] };
}

/** Adds the loop's two gates to `gates`. */
function stubOf({ name, span, parameters, exits }: Body, gates: VisibleGate[], graph: Graph): Block {
  const event = (kind: 'input' | 'output', values: readonly Value[], after: readonly Event[]): Event => {
    const gate = plainGate(freshGateName(`${name}_${kind === 'output' ? 'start' : 'finish'}`, gates), span);
    gates.push({ ...gate, direction: kind, types: values.map(({ type }) => type), interrupts: false });
    return { id: graph.nextId(), kind, gate: gates.length - 1, values, after, span };
  };
  const received = (like: Pick<Value, 'type' | 'names'>): Value => {
    const value = graph.leaf('input', like.type, span);
    value.names.push(...like.names);
    return value;
  };
  const start = event(
    'output',
    parameters.map(({ value }) => value),
    [],
  );
  const flags = exits.slice(1).map((_, i) => received({ type: BOOL, names: [`exit${i + 1}`] }));
  const results: Value[] = [];
  const ends = exits.map(({ jump, known }): Block['end'] => {
    const args = jump.args.map((arg, i) => known[i] ?? results[results.push(received(arg)) - 1]);
    return { ...jump, args };
  });
  const finish = event('input', [...flags, ...results], [start]);
  const block = (end: Block['end']): Block => ({ events: [], horizon: 0, end });
  const end = flags.reduceRight<Block['end']>(
    (rest, condition, i) => ({ kind: 'branch', condition, outcomes: [block(ends[i]), block(rest)], span }),
    ends.at(-1) ?? { kind: 'jump', args: [], span },
  );
  return { ...block(end), events: [start, finish] };
}

/** A pipeline's module, and the controller's number for each of its gates. */
export interface Attached {
  readonly name: string;
  readonly rtl: DesignRtl;
  readonly gates: readonly number[];
}

/** One module around a controller and its pipelines. Only one of them is at work at a time, so offers are merged. */
export function attach(
  name: string,
  gates: readonly VisibleGate[],
  controller: DesignRtl,
  pipelines: readonly Attached[],
  options: RtlOptions,
): { rtl: DesignRtl; instances: string[] } {
  const builder = new ModuleBuilder(name, options.reset, fixedPortNames(gates, options.ports));
  const { done, gates: ports } = declarePorts(builder, gates, options.ports);
  const members = [
    { name: 'control', rtl: controller, gates: [...controller.gates.keys()] },
    ...pipelines,
  ].map((member) => {
    const socket = new Socket(builder, member.name);
    socket.module = withStrobePorts(member.rtl);
    return { ...member, socket };
  });
  const usersOf = (gate: number): { socket: Socket; port: GatePort }[] =>
    members.flatMap(({ socket, rtl, gates }) =>
      gates.includes(gate) ? { socket, port: rtl.gates[gates.indexOf(gate)] } : [],
    );

  const outer = ports.map((port, gate): GatePort => {
    const { direction, handshake, data } = port;
    const users = usersOf(gate);
    const [own, other] =
      direction === 'output' ? (['valid', 'ready'] as const) : (['ready', 'valid'] as const);
    const offers = users.map((user) => user.socket.output(user.port.handshake?.[own] ?? user.port.strobe!));
    if (handshake) builder.assign(handshake[own], or(...offers));
    for (const { socket, port: inner } of users) {
      if (handshake) socket.input(inner.handshake![other], handshake[other]);
      if (data && direction === 'input') socket.input(inner.data!, data);
    }
    if (data && direction === 'output') {
      const sent = users.map(({ socket, port: inner }): Net => socket.output(inner.data!));
      const value = sent.reduce((rest, net, i) => mux(offers[i], net, rest));
      if (handshake) builder.assign(data, value);
      else builder.write(builder.register(data, gates[gate].initial), offers[0], value);
    }
    return handshake ? port : { ...port, strobe: builder.wire(`${port.name}_fires`, offers[0]) };
  });
  const handovers = controller.gates.slice(gates.length).map(({ direction }, i) => {
    const users = usersOf(gates.length + i);
    const [sender, receiver] = direction === 'output' ? users : users.reverse();
    const [valid, ready] = [
      sender.socket.output(sender.port.handshake!.valid),
      receiver.socket.output(receiver.port.handshake!.ready),
    ];
    receiver.socket.input(receiver.port.handshake!.valid, valid);
    sender.socket.input(sender.port.handshake!.ready, ready);
    if (sender.port.data) receiver.socket.input(receiver.port.data!, sender.socket.output(sender.port.data));
    return and(valid, ready);
  });
  builder.assign(done, members[0].socket.output(controller.done));
  let resting: Signal | undefined;
  if (options.resting) {
    resting = builder.port('output', builder.signal('resting', 1));
    const all = members.map(({ socket, rtl }) => socket.output(rtl.resting!));
    builder.assign(resting, and(...all, not(or(...handovers))));
  }
  const sockets = members.map(({ socket }) => socket);
  const module = finishWith(
    builder,
    sockets,
    outer.flatMap(({ strobe }) => strobe ?? []),
  );
  const { timingSensitive } = controller;
  const rtl = { module, gates: outer, done, timingSensitive, resting, renamings: builder.renamings };
  return { rtl, instances: sockets.map((socket) => socket.name) };
}
