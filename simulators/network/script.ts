// Drives a network from reset through its ports alone: packets at given cycles, and sinks that stall.
import { routerDelay, type Network } from '../../spec/network/network.js';
import { firstReply, longestPacket, type SinkStall, type TracedPacket } from '../../spec/network/traffic.js';
import { NEVER } from '../traffic/sources.js';
import { findDeadlock, type Deadlock } from './deadlock.js';
import { Endpoints } from './endpoints.js';
import { Fabric, type FabricOptions } from './fabric.js';

export interface Script {
  /** In the order of their cycles. */
  readonly packets: readonly TracedPacket[];
  readonly stalls: readonly SinkStall[];
}

export interface Ending {
  /** Packets that wait for each other. One that waits for a faulty link does not count. */
  readonly deadlock?: Deadlock;
  readonly cycles: number;
}

const LEAST_SEARCH_INTERVAL = 16;

/** The network with a script for its traffic. */
export function scripted(network: Network, { packets, stalls }: Script): Network {
  const load = { kind: 'trace', packets, reply: firstReply(network.traffic) } as const;
  return {
    ...network,
    traffic: { ...network.traffic, load, stalls, countsQueueing: true },
    run: { ...network.run, schedule: { kind: 'whole' } },
  };
}

/** The cycles from one router to the next in an idle network, over the slowest link. */
export function hopCycles({ router, topology }: Network): number {
  return routerDelay(router) + topology.links.reduce((most, link) => Math.max(most, link.delay), 1);
}

/** Plays one script after another on the same routers. The networks' faults must not change during a run. */
export class ScriptPlayer {
  private readonly fabric: Fabric;
  private readonly restart: (network: Network) => void;
  private readonly hop: number;

  constructor(network: Network, longestFlits: number, options?: FabricOptions) {
    const roomy = {
      packets: [{ cycle: 0, source: 0, destination: 0, flits: longestFlits }],
      stalls: [{ nodes: [], probability: 1, from: 0, until: 1 }],
    };
    this.fabric = new Fabric(scripted(network, roomy), options);
    this.restart = this.fabric.restarter();
    this.hop = hopCycles(network) + network.router.delays.credit;
  }

  /** Runs until a deadlock, or until packets have stopped arriving. With `settles` it runs on past a deadlock. */
  play(network: Network, script: Script, settles = false): Ending {
    const { fabric } = this;
    this.restart(scripted(network, script));
    const { traffic, topology } = fabric.network;
    const patience =
      this.hop * (16 + 2 * longestPacket(traffic) + Math.min(topology.nodes, 128)) +
      (traffic.replies?.delay ?? 0);
    let lastEvent = script.stalls.reduce(
      (last, stall) => Math.max(last, stall.until),
      script.packets.at(-1)?.cycle ?? 0,
    );
    const endpoints = new Endpoints(fabric, () => (lastEvent = Math.max(lastEvent, fabric.now)));
    endpoints.measureBefore = Infinity;
    for (let nextSearch = LEAST_SEARCH_INTERVAL; ;) {
      endpoints.step();
      const cycles = fabric.now;
      if (endpoints.measuredUnderway === 0 && endpoints.sources.earliestUndrawn() >= NEVER) return { cycles };
      const isOver = cycles > lastEvent + patience;
      if (!isOver && (settles || cycles < nextSearch)) continue;
      const deadlock = findDeadlock(fabric, (node, kind) => endpoints.refusesClass(node, kind));
      if (deadlock && deadlock.cycle[0].waitsFor !== 'faulty-link') return { deadlock, cycles };
      if (isOver) return { cycles };
      nextSearch = cycles + Math.max(LEAST_SEARCH_INTERVAL, cycles >> 1);
    }
  }
}
