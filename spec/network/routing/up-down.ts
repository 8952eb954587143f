// Up*/down* routing, from Schroeder and others, "Autonet: A High-Speed, Self-Configuring Local Area Network
// Using Point-to-Point Links". Nodes are ranked, and no path climbs to a lower rank once it has descended.
import type { Refuse } from '../names.js';
import { MAX_VCS } from '../network.js';
import { hopsFrom, linksBetween, type Link, type Topology } from '../topology.js';
import type { Offer, TableRelation } from './relation.js';
import { TableBuilder } from './table-builder.js';

/** Offers every shortest legal path over the links that are not `faulty`. */
export function upDownTable(topology: Topology, faulty: readonly number[], refuse: Refuse): TableRelation {
  const { nodes, ports, links } = topology;
  const broken = new Set(faulty);
  const rank = ranks(topology, broken);
  const descends = (link: Link): boolean => rank[link.to] > rank[link.from];

  // A router has two rows: 2n for packets that may still climb, and 2n + 1 for those that have descended.
  const rowOf = Int32Array.from(topology.inLink, (link, index) => {
    return 2 * Math.floor(index / ports) + Number(link >= 0 && descends(links[link]));
  });
  const movesInto = Array.from({ length: 2 * nodes }, () => [] as { row: number; port: number }[]);
  links.forEach((link, index) => {
    if (broken.has(index)) return;
    const [row, port] = [2 * link.from, link.fromPort];
    if (descends(link)) movesInto[2 * link.to + 1].push({ row, port }, { row: row + 1, port });
    else movesInto[2 * link.to].push({ row, port });
  });

  const table = new TableBuilder(2 * nodes, nodes, refuse);
  const hops = new Int32Array(2 * nodes);
  const shortestPorts = new Int32Array(2 * nodes);
  for (let dest = 0; dest < nodes; dest++) {
    hops.fill(-1).fill(0, 2 * dest, 2 * dest + 2);
    shortestPorts.fill(0);
    const queue = [2 * dest, 2 * dest + 1];
    for (const next of queue) {
      for (const { row, port } of movesInto[next]) {
        if (hops[row] < 0) {
          hops[row] = hops[next] + 1;
          queue.push(row);
        }
        if (hops[row] === hops[next] + 1) shortestPorts[row] |= 1 << port;
      }
    }
    shortestPorts.forEach((mask, row) => mask && table.set(row, dest, mask, () => offersOf(mask, ports)));
  }
  return { kind: 'table', name: 'up-down', rowOf, vcs: 1, entries: table.entries, choices: table.choices };
}

/** Breadth-first order over the links that work both ways, so each ranked node can reach its root and back. */
function ranks(topology: Topology, broken: ReadonlySet<number>): Int32Array {
  const { nodes, links } = topology;
  const twoWay = (link: number): boolean =>
    !broken.has(link) &&
    linksBetween(topology, links[link].to, links[link].from).some((back) => !broken.has(back));
  const rank = new Int32Array(nodes).fill(-1);
  let ranked = 0;
  for (let root = 0; root < nodes; root++) {
    if (rank[root] >= 0) continue;
    const hops = hopsFrom(topology, root, twoWay);
    const reached = [...hops.keys()].filter((node) => hops[node] >= 0);
    for (const node of reached.sort((a, b) => hops[a] - hops[b])) rank[node] = ranked++;
  }
  return rank;
}

function offersOf(mask: number, ports: number): Offer[] {
  return Array.from({ length: ports }, (_, port) => port)
    .filter((port) => (mask >> port) & 1)
    .map((port) => ({ port, firstVc: 0, lastVc: MAX_VCS - 1, escape: false, dropIfBusy: false }));
}
