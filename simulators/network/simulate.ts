import { ACTIVITIES, type Activity, type Network } from '../../spec/network/network.js';
import type { FlowTable } from '../statistics/flows.js';
import { total, type Counts } from './counters.js';
import type { Deadlock } from './deadlock.js';
import { Experiment, type ExperimentOptions } from './experiment.js';
import type { PacketStatistics } from './packet-statistics.js';
import { runSchedule, type Saturation } from './schedules.js';

/** Cycles that flits at the front of a buffer spent waiting for one output, by cause. */
export interface Stalls {
  /** Every virtual channel on offer was taken. */
  readonly noChannel: number;
  /** A channel was free, and another head won it. */
  readonly lostChannel: number;
  /** The next buffer was full. */
  readonly noCredit: number;
  /** Another flit won the crossbar. */
  readonly lostSwitch: number;
}

export interface OutputLoad {
  /** Flits per cycle. */
  readonly load: number;
  /** The mean share of the buffers behind the output that is in use. */
  readonly buffer: number;
  readonly stalls: Stalls;
}

export interface Latency {
  readonly mean: number;
  /** Half the width of the mean's 95% confidence interval. */
  readonly margin?: number;
  readonly percentiles: Readonly<Record<'min' | 'p50' | 'p90' | 'p95' | 'p99' | 'max', number>>;
  /** From the head's injection, so without the source's queue. */
  readonly network: number;
  /** Routers visited. */
  readonly hops: number;
}

export interface Simulation {
  readonly status: 'stable' | 'saturated' | 'deadlock';
  readonly saturation?: Saturation;
  readonly deadlock?: Deadlock;
  /** A packet that goes round in circles. */
  readonly livelock?: { readonly source: number; readonly destination: number; readonly hops: number };
  readonly cycles: number;
  readonly measuredCycles: number;
  /** Crossbar traversals in the whole run, measured or not. */
  readonly flitHops: number;
  /** Absent if no measured packet arrived. */
  readonly latency?: Latency;
  /** Flits per node per cycle. */
  readonly injected: number;
  readonly accepted: number;
  readonly packets: Pick<PacketStatistics, 'dropped' | 'unroutable' | 'unroutablePair'> & {
    readonly delivered: number;
  };
  readonly classes: readonly { readonly name: string; readonly packets: number; readonly latency?: number }[];
  readonly flows: FlowTable;
  readonly links: readonly OutputLoad[];
  /** Per node, the way from its source into its router, and from its router into its sink. */
  readonly injections: readonly OutputLoad[];
  readonly ejections: readonly OutputLoad[];
  readonly activity: Readonly<Record<Activity, number>>;
  /** Picojoules over the measured cycles, if the network has coefficients. */
  readonly energy?: Readonly<Record<Activity, number>>;
}

export function simulate(network: Network, options: ExperimentOptions = {}): Simulation {
  const experiment = new Experiment(network, options);
  const saturation = runSchedule(experiment);
  experiment.stopMeasuring();
  experiment.searchForDeadlock();
  const { fabric, packets, counters, deadlock } = experiment;
  const { nodes, ports, terminals, packetDest, packetHops } = fabric.state;
  const { measured } = counters;
  const perNodeCycle = 1 / (nodes * Math.max(1, counters.measuredCycles));
  const circling = experiment.circlingPacket();
  const links = network.topology.links.map((link) => link.from * ports + link.fromPort);
  const activity = activityOf(measured, links, terminals, nodes * counters.measuredCycles);
  const energies = network.energy && ACTIVITIES.map((name) => [name, activity[name] * network.energy![name]]);
  return {
    ...(deadlock
      ? { status: 'deadlock', deadlock }
      : { status: saturation ? 'saturated' : 'stable', saturation }),
    livelock:
      circling === undefined
        ? undefined
        : {
            source: fabric.packetSource[circling],
            destination: packetDest[circling],
            hops: packetHops[circling],
          },
    cycles: experiment.now,
    measuredCycles: counters.measuredCycles,
    flitHops: counters.flitHops,
    latency: latencyOf(packets),
    injected: total(measured.flitsSent.subarray(terminals)) * perNodeCycle,
    accepted: total(measured.flitsReceived) * perNodeCycle,
    packets: {
      delivered: packets.latencies.count,
      dropped: packets.dropped,
      unroutable: packets.unroutable,
      unroutablePair: packets.unroutablePair,
    },
    classes: network.classes.map(({ name }, index) => {
      const count = packets.classPackets[index];
      return { name, packets: count, latency: count > 0 ? packets.classLatency[index] / count : undefined };
    }),
    flows: packets.flows,
    links: links.map((port) => outputLoad(experiment, port)),
    injections: Array.from({ length: nodes }, (_, node) => outputLoad(experiment, terminals + node)),
    ejections: Array.from({ length: nodes }, (_, node) => outputLoad(experiment, node * ports + ports - 1)),
    activity,
    energy: energies && (Object.fromEntries(energies) as Simulation['energy']),
  };
}

export function latencyOf({
  latencies,
  batches,
  networkLatency,
  hops,
}: Pick<PacketStatistics, 'latencies' | 'batches' | 'networkLatency' | 'hops'>): Latency | undefined {
  const { count, max } = latencies;
  if (count === 0) return undefined;
  const [min, p50, p90, p95, p99] = [0, 0.5, 0.9, 0.95, 0.99].map((share) => latencies.quantile(share));
  return {
    mean: latencies.sum / count,
    margin: batches.margin(),
    percentiles: { min, p50, p90, p95, p99, max },
    network: networkLatency / count,
    hops: hops / count,
  };
}

function outputLoad({ fabric, counters }: Experiment, port: number): OutputLoad {
  const { downstream, terminals, vcs, depth } = fabric.state;
  const { measured } = counters;
  const cycles = Math.max(1, counters.measuredCycles);
  return {
    load: measured.flitsSent[port] / cycles,
    buffer: measured.residence[downstream[port]] / (cycles * vcs * depth),
    stalls: {
      noChannel: measured.vcBusyStalls[port],
      lostChannel: measured.vcBids[port] - measured.vcGrants[port],
      noCredit: measured.switchWaits[2 * port],
      lostSwitch: port < terminals ? measured.switchWaits[2 * port + 1] - measured.flitsSent[port] : 0,
    },
  };
}

function activityOf(
  measured: Counts,
  links: readonly number[],
  terminals: number,
  routerCycle: number,
): Simulation['activity'] {
  const link = links.reduce((sum, port) => sum + measured.flitsSent[port], 0);
  const crossbar = total(measured.flitsSent.subarray(0, terminals));
  return {
    bufferWrite: link + total(measured.flitsSent.subarray(terminals)),
    bufferRead: crossbar + total(measured.flitsDropped),
    crossbar,
    link,
    allocation: total(measured.vcBids) + total(measured.switchWaits.filter((_, index) => index % 2 === 1)),
    routerCycle,
  };
}
