// What must change before any table can work.
import { stronglyConnected } from '../../../solvers/scc.js';
import { liveNodes, routerFaults } from '../../../spec/network/faults.js';
import { nodeName } from '../../../spec/network/names.js';
import type { Network } from '../../../spec/network/network.js';
import { linksFrom } from '../../../spec/network/topology.js';
import type { Survivor } from '../../../synth/routing/trees.js';

export interface Premises {
  /** The largest part in which every node reaches every other, over links that never fail. */
  readonly survivor: Survivor;
  /** The working routers outside it. */
  readonly cutOff: readonly number[];
  /** Whether requests wait for replies on the same channels, which deadlocks under any routing. */
  readonly sharesChannels: boolean;
  /** The classes that then have channels of their own. */
  readonly classes: number;
  readonly overrides: readonly string[];
}

export function premisesOf(network: Network): Premises {
  const { topology, traffic, classes, failedRouters = [] } = network;
  const faulty = new Set(network.faults.map((fault) => fault.link));
  const linksOut = Array.from({ length: topology.nodes }, (_, node) =>
    linksFrom(topology, node).filter((link) => !faulty.has(link)),
  );
  const first = new Int32Array(topology.nodes + 1);
  linksOut.forEach((links, node) => (first[node + 1] = first[node] + links.length));
  const target = Int32Array.from(linksOut.flat(), (link) => topology.links[link].to);
  const { component, count } = stronglyConnected({ first, target });
  const live = liveNodes(network);
  const sizes = new Int32Array(count);
  for (const node of live) sizes[component[node]]++;
  const largest = live.reduce(
    (best, node) => (sizes[component[node]] > sizes[best] ? component[node] : best),
    component[live[0]],
  );
  const cutOff = live.filter((node) => component[node] !== largest);
  const broken = new Set([...faulty, ...routerFaults(topology, cutOff).map((fault) => fault.link)]);

  const isShared = classes[0].firstVc === classes.at(-1)!.firstVc;
  const sharesChannels = isShared && (traffic.replies?.queue ?? Infinity) < Infinity;
  const givenUp = [...failedRouters, ...cutOff].map((node) => nodeName(topology, node));
  return {
    survivor: { topology, broken, nodes: live.filter((node) => component[node] === largest) },
    cutOff,
    sharesChannels,
    classes: isShared && !sharesChannels ? 1 : classes.length,
    overrides: [
      ...(cutOff.length > 0 ? [`failed-routers=${JSON.stringify(givenUp)}`] : []),
      ...(sharesChannels ? ['traffic.replies.vcs=separate'] : []),
    ],
  };
}
