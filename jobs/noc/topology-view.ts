import type { FaultView, TopologyView } from '../../figures/network/view.js';
import { nodeName } from '../../spec/network/names.js';
import type { Network } from '../../spec/network/network.js';
import type { Topology } from '../../spec/network/topology.js';

export function topologyView(topology: Topology, faulty: ReadonlySet<number>): TopologyView {
  return {
    kind: topology.kind,
    size: topology.size,
    names: topology.names ?? Array.from({ length: topology.nodes }, (_, node) => nodeName(topology, node)),
    links: topology.links.map(({ from, to, fromPort }, link) => ({
      from,
      to,
      port: fromPort,
      faulty: faulty.has(link),
    })),
  };
}

/** The faults under the key `faults`, so without those of failed routers. */
export function faultViews({ topology, faults, failedRouters }: Network): FaultView[] {
  const failed = new Set(failedRouters);
  return faults
    .filter(({ link }) => !failed.has(topology.links[link].from) && !failed.has(topology.links[link].to))
    .map(({ link, from, until }) => ({ link, from, until: until < Infinity ? until : undefined }));
}
