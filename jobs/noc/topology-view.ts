import type { TopologyView } from '../../figures/network/view.js';
import { nodeName } from '../../spec/network/names.js';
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
