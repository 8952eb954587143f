// The packets of a stretch of a simulation. A run is the same every time, so it is simply run again.
import type { Journey, PacketsView } from '../../figures/network/view.js';
import type { FlitEvent } from '../../simulators/network/fabric.js';
import { simulate } from '../../simulators/network/simulate.js';
import type { Topology } from '../../spec/network/topology.js';
import { networkToSimulate } from '../noc/load.js';
import { NOC_SIM } from '../noc/schema.js';
import { resolveOptions } from '../options.js';
import type { Service } from './worker.js';

export interface PacketsQuestion {
  readonly from: number;
  readonly rate?: unknown;
  readonly seed?: unknown;
  readonly replay?: unknown;
}

/** The stretch ends after this many cycles or hops. Its packets are then followed a while longer, to their ends. */
const STRETCH = { cycles: 500, hops: 150_000, followed: 2000 };

class StretchOver extends Error {}

type Draft = { -readonly [Key in keyof Journey]: Journey[Key] } & { hops: Journey['hops'][number][] };

class JourneyRecorder {
  readonly journeys: Draft[] = [];
  until: number;
  private readonly travelling = new Map<number, Draft>();
  private hops = 0;

  constructor(
    private readonly topology: Topology,
    private readonly from: number,
  ) {
    this.until = from + STRETCH.cycles;
  }

  readonly add = ({
    cycle,
    event,
    packet,
    flit,
    flits,
    source,
    destination,
    node,
    port,
    vc,
  }: FlitEvent): void => {
    if (cycle >= this.until && (this.travelling.size === 0 || cycle >= this.until + STRETCH.followed))
      throw new StretchOver();
    if (event === 'inject' && flit === 0 && cycle < this.until)
      this.travelling.set(packet, { packet, source, destination, flits, injected: cycle, hops: [] });
    const journey = this.travelling.get(packet);
    if (!journey) return;
    if (event === 'switch' && flit === 0) {
      journey.hops.push({
        cycle,
        node,
        link: this.topology.outLink[node * this.topology.ports + port] ?? -1,
        vc,
      });
      if (cycle >= this.from && ++this.hops === STRETCH.hops) this.until = Math.min(this.until, cycle + 1);
    } else if (event === 'drop' || (event === 'eject' && flit === flits - 1)) {
      journey.end = { cycle, fate: event === 'drop' ? 'dropped' : 'delivered', node };
      this.travelling.delete(packet);
      if (cycle >= this.from) this.journeys.push(journey);
    }
  };

  finish(): Journey[] {
    return [...this.journeys, ...this.travelling.values()].sort((a, b) => a.packet - b.packet);
  }
}

export const packets: Service<PacketsQuestion, PacketsView> = async (inputs, { from, ...given }, context) => {
  const { network } = await networkToSimulate(inputs, resolveOptions(NOC_SIM.options, given), context);
  const recorder = new JourneyRecorder(network.topology, from);
  let last = Infinity;
  try {
    last = simulate(network, {
      onFlit: recorder.add,
    }).cycles;
  } catch (error) {
    if (!(error instanceof StretchOver)) throw error;
  }
  return {
    view: { from: Math.min(from, last), until: Math.min(recorder.until, last), journeys: recorder.finish() },
  };
};
