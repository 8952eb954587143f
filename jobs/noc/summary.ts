// What `weft noc sim --json` prints. Its keys are a promise, so they are listed here one by one.
import { stallCycles } from '../../figures/network/sections.js';
import type { BlockedPacket } from '../../simulators/network/deadlock.js';
import type { OutputLoad, Simulation, Stalls } from '../../simulators/network/simulate.js';
import { linkName, nodeName } from '../../spec/network/names.js';
import type { Activity, Network } from '../../spec/network/network.js';
import { coordinatesOf, type Topology } from '../../spec/network/topology.js';

type Coordinates = readonly number[];

export interface NamedOutput extends OutputLoad {
  /** `x,y>x,y`, or `source x,y` or `sink x,y`. */
  readonly link: string;
}

export interface SimulationSummary {
  readonly status: Simulation['status'];
  readonly saturation?: Simulation['saturation'];
  readonly latency: number | null;
  readonly latencyMargin: number | null;
  readonly percentiles: NonNullable<Simulation['latency']>['percentiles'] | null;
  readonly networkLatency: number | null;
  readonly hops: number | null;
  readonly offered: number | null;
  readonly injected: number;
  readonly accepted: number;
  readonly cycles: number;
  readonly measuredCycles: number;
  readonly flitHops: number;
  readonly packets: { readonly delivered: number; readonly dropped: number; readonly unroutable: number };
  readonly classes: readonly {
    readonly name: string;
    readonly packets: number;
    readonly latency: number | null;
  }[];
  readonly flows: readonly FlowSummary[];
  readonly links: readonly NamedOutput[];
  readonly stalls: Stalls & { readonly worst: readonly NamedOutput[] };
  /** A custom graph's names for its nodes, by number. */
  readonly names?: readonly string[];
  readonly activity: Simulation['activity'];
  readonly energy?: Readonly<Record<Activity | 'total' | 'perFlit' | 'perCycle', number>>;
  readonly deadlock?: { readonly cycle: readonly BlockedSummary[]; readonly stuckBuffers: number };
  readonly livelock?: {
    readonly source: Coordinates;
    readonly destination: Coordinates;
    readonly hops: number;
  };
}

export interface FlowSummary {
  readonly source: Coordinates;
  readonly destination: Coordinates;
  readonly packets: number;
  readonly throughput: number;
  readonly latency: number;
  readonly maxLatency: number;
}

export interface BlockedSummary {
  readonly packet: number;
  readonly source: Coordinates;
  readonly destination: Coordinates;
  readonly class: string;
  readonly link: string;
  readonly vc: number | null;
  readonly waitsFor: BlockedPacket['waitsFor'];
}

/** Every link, then every source, then every sink. */
export function namedOutputs(
  { links, injections, ejections }: Simulation,
  topology: Topology,
): NamedOutput[] {
  return [
    ...links.map((output, link) => ({ link: linkName(topology, link), ...output })),
    ...injections.map((output, node) => ({ link: `source ${nodeName(topology, node)}`, ...output })),
    ...ejections.map((output, node) => ({ link: `sink ${nodeName(topology, node)}`, ...output })),
  ];
}

export function slowestFlows(
  { flows, measuredCycles }: Simulation,
  topology: Topology,
  limit: number,
): FlowSummary[] {
  return flows.slowest(limit).map(({ source, destination, packets, flits, latency, maxLatency }) => ({
    source: coordinatesOf(topology, source),
    destination: coordinatesOf(topology, destination),
    packets,
    throughput: flits / Math.max(1, measuredCycles),
    latency,
    maxLatency,
  }));
}

/** The link at whose end a blocked packet's buffer is, or -1 at a terminal. */
export function linkOf({ node, place }: BlockedPacket, { inLink, ports }: Topology): number {
  return typeof place === 'number' ? inLink[node * ports + place] : -1;
}

export function blockedSummary(blocked: BlockedPacket, { topology, classes }: Network): BlockedSummary {
  const link = linkOf(blocked, topology);
  const terminal = typeof blocked.place === 'number' ? 'local port of' : blocked.place;
  return {
    packet: blocked.packet,
    source: coordinatesOf(topology, blocked.source),
    destination: coordinatesOf(topology, blocked.destination),
    class: classes[blocked.class].name,
    link: link < 0 ? `${terminal} ${nodeName(topology, blocked.node)}` : linkName(topology, link),
    vc: blocked.vc < 0 ? null : blocked.vc,
    waitsFor: blocked.waitsFor,
  };
}

export function summarise(simulation: Simulation, network: Network, top: number): SimulationSummary {
  const { status, saturation, latency, injected, accepted, cycles, measuredCycles, flitHops } = simulation;
  const { deadlock, livelock, energy, activity } = simulation;
  const { delivered, dropped, unroutable } = simulation.packets;
  const { topology, traffic } = network;
  const outputs = namedOutputs(simulation, topology);
  const highest = (score: (output: NamedOutput) => number): NamedOutput[] =>
    outputs
      .filter((output) => score(output) > 0)
      .sort((a, b) => score(b) - score(a))
      .slice(0, top);
  const stalled = (cause: keyof Stalls): number =>
    outputs.reduce((sum, output) => sum + output.stalls[cause], 0);
  const total = Object.values(energy ?? {}).reduce((sum, picojoules) => sum + picojoules, 0);
  const flits = Math.round(accepted * topology.nodes * measuredCycles);
  return {
    status,
    saturation,
    latency: latency?.mean ?? null,
    latencyMargin: latency?.margin ?? null,
    percentiles: latency?.percentiles ?? null,
    networkLatency: latency?.network ?? null,
    hops: latency?.hops ?? null,
    offered: traffic.load.kind === 'trace' ? null : traffic.load.rate,
    injected,
    accepted,
    cycles,
    measuredCycles,
    flitHops,
    packets: { delivered, dropped, unroutable },
    classes: simulation.classes.map((each) => ({ ...each, latency: each.latency ?? null })),
    flows: slowestFlows(simulation, topology, top),
    links: highest((output) => output.load),
    stalls: {
      noChannel: stalled('noChannel'),
      lostChannel: stalled('lostChannel'),
      noCredit: stalled('noCredit'),
      lostSwitch: stalled('lostSwitch'),
      worst: highest(stallCycles),
    },
    names: topology.names,
    activity,
    energy: energy && {
      ...energy,
      total,
      perFlit: total / Math.max(1, flits),
      perCycle: total / Math.max(1, measuredCycles),
    },
    deadlock: deadlock && {
      cycle: deadlock.cycle.map((each) => blockedSummary(each, network)),
      stuckBuffers: deadlock.stuckBuffers,
    },
    livelock: livelock && {
      source: coordinatesOf(topology, livelock.source),
      destination: coordinatesOf(topology, livelock.destination),
      hops: livelock.hops,
    },
  };
}
