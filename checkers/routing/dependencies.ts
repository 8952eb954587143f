// The channel dependency graph of Dally and Seitz, "Deadlock-Free Message Routing in Multiprocessor
// Interconnection Networks", over the moves that packets can really make. Turns that never wait are left out.
import { lowestBit } from '../../simulators/kernel/bits.js';
import type { Digraph } from '../../solvers/scc.js';
import { IntList } from '../../spec/int-list.js';
import { GRANT, type RouteGraph } from './route-graph.js';

export class Dependencies {
  /** At `channel * ports + port`: the channels behind that output which the channel's packets can wait for. */
  private readonly waits: Int32Array;
  /** Whether some offer is granted only into an empty buffer, without which no cycle is harmless. */
  hasAtomicGrants = false;

  constructor(private readonly graph: RouteGraph) {
    const { router, topology } = graph.network;
    this.waits = new Int32Array(graph.buffers.count * router.vcs * topology.ports);
  }

  /** Adds those of the graph's present destination. */
  look(): void {
    const { graph, waits } = this;
    const { vcs } = graph.network.router;
    const { ports } = graph.network.topology;
    for (let index = 0; index < graph.reachedCount; index++) {
      const position = graph.reached[index];
      const first = graph.bufferOf(position) * vcs;
      for (let offer = graph.firstOffer[position]; offer < graph.endOffer[position]; offer++) {
        const grant = graph.offerGrant.items[offer];
        if (grant === GRANT.WHOLE) continue;
        if (grant === GRANT.ATOMIC) this.hasAtomicGrants = true;
        const port = graph.offerPort.items[offer];
        for (let rest = graph.held[position]; rest !== 0; rest &= rest - 1)
          waits[(first + lowestBit(rest)) * ports + port] |= graph.offerVcs.items[offer];
      }
    }
  }

  /** An edge leads from a channel to one that it waits for. */
  digraph(): Digraph {
    const { buffers, network } = this.graph;
    const [{ vcs }, { ports }] = [network.router, network.topology];
    const first = new Int32Array(buffers.count * vcs + 1);
    const target = new IntList();
    for (let channel = 0; channel < buffers.count * vcs; channel++) {
      for (let port = 0; port < ports; port++) {
        const waits = this.waits[channel * ports + port];
        if (waits === 0) continue;
        const behind = buffers.behind((channel / vcs) | 0, port) * vcs;
        for (let rest = waits; rest !== 0; rest &= rest - 1) target.push(behind + lowestBit(rest));
      }
      first[channel + 1] = target.length;
    }
    return { first, target: target.view() };
  }
}
