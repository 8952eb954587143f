import { BatchMeans } from '../statistics/batch-means.js';
import { FlowTable } from '../statistics/flows.js';
import { Histogram } from '../statistics/histogram.js';
import type { Fabric } from './fabric.js';
import { FATE } from './kernel/state.js';

/** What became of the measured packets. */
export class PacketStatistics {
  readonly latencies = new Histogram();
  readonly batches = new BatchMeans();
  readonly flows: FlowTable;
  readonly classLatency: Float64Array;
  readonly classPackets: Float64Array;
  networkLatency = 0;
  hops = 0;
  dropped = 0;
  unroutable = 0;
  /** The first packet that had no route. */
  unroutablePair?: readonly [source: number, destination: number];

  constructor(
    private readonly fabric: Fabric,
    private readonly start: number,
  ) {
    this.flows = new FlowTable(fabric.state.nodes);
    this.classLatency = new Float64Array(fabric.network.classes.length);
    this.classPackets = this.classLatency.slice();
  }

  record(slot: number, created: number, ended: number): void {
    const { state, packetSource } = this.fabric;
    if (state.packetFate[slot] === FATE.DROPPED) {
      this.dropped++;
    } else if (state.packetFate[slot] === FATE.UNROUTABLE) {
      this.unroutable++;
      this.unroutablePair ??= [packetSource[slot], state.packetDest[slot]];
    } else {
      const latency = ended - created;
      this.latencies.add(latency);
      this.batches.add(created - this.start, latency);
      this.flows.add(packetSource[slot], state.packetDest[slot], state.packetFlits[slot], latency);
      this.classLatency[state.packetClass[slot]] += latency;
      this.classPackets[state.packetClass[slot]]++;
      this.networkLatency += ended - state.packetInjected[slot];
      this.hops += state.packetHops[slot];
    }
  }
}
