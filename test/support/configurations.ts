// Random small networks, and an exhaustive search of their packet configurations that shares nothing with the prover.
import { routingLookup } from '../../spec/network/routing/lookup.js';
import { workingPorts } from '../../spec/network/topology.js';
import { Random } from '../../spec/random.js';
import { network } from './network.js';

/** A custom graph with a table: mostly shortest paths, with some detours, holes, escapes and drops. */
export async function randomNetwork(seed) {
  const random = new Random(seed);
  const nodes = [...Array(3 + random.below(3)).keys()];
  const links = new Set(nodes.map((node) => `${node}>${(node + 1) % nodes.length}`));
  for (let more = random.below(2 * nodes.length); more > 0; more--) {
    const [from, to] = [random.pick(nodes), random.pick(nodes)];
    if (from !== to) links.add(`${from}>${to}`);
  }
  const next = (node) => nodes.filter((to) => links.has(`${node}>${to}`));
  const style = random.pick(['plain', 'plain', 'adaptive', 'escape', 'wild']);
  const vcs = style === 'escape' ? 2 : random.pick([1, 1, 2]);
  const rows = ['node,dst,next,vcs,escape,drop-if-busy'];
  for (const dest of nodes) {
    const hops = nodes.map((node) => (node === dest ? 0 : 9));
    nodes.forEach(() => {
      for (const node of nodes) hops[node] = Math.min(hops[node], ...next(node).map((to) => hops[to] + 1));
    });
    for (const node of nodes.filter((each) => each !== dest)) {
      const closer = next(node).filter((to) => hops[to] < hops[node]);
      const some = () => random.pick(style === 'wild' && random.chance(0.1) ? next(node) : closer);
      const add = (to, on, escape = false) =>
        rows.push([node, dest, to, on, escape, style === 'wild' && random.chance(0.1)].join());
      if (style === 'wild' && random.chance(0.03)) continue;
      if (style === 'escape') add(closer[0], random.chance(0.7) ? Number(node < dest) : 0, true);
      for (let offers = style === 'plain' ? 1 : 1 + random.below(2); offers > 0; offers--)
        add(some(), vcs === 1 ? '' : random.pick(style === 'escape' ? [1] : ['', 0, 1]));
    }
  }
  const buffer = random.pick([1, 2, 4]);
  const description = {
    topology: { kind: 'custom', links: [...links] },
    table: 'routes.csv',
    router: { vcs, buffer, 'wait-for-tail-credit': random.chance(0.3) },
    traffic: { packet: 1 + random.below(buffer) },
    faults: style === 'wild' && random.chance(0.3) ? [random.pick([...links])] : [],
  };
  const files = { 'routes.csv': rows.join('\n') };
  return { description, files, model: await network(description, files) };
}

/** The pairs that can get stuck and those that can loop, and whether packets can be placed to block each other. */
export function exhaust({ topology, routing, router, faults }) {
  const { nodes, ports, links, outLink } = topology;
  const lookup = routingLookup(routing, topology);
  const working = workingPorts(
    topology,
    faults.map(({ link }) => link),
  );
  const hasEscape = routing.choices.flat().some((offer) => offer.escape);
  const offersAt = (dest, node, port, vc) =>
    lookup({ node, dest, port, vc, vcs: router.vcs }, working).flatMap((offer) =>
      Array.from({ length: offer.lastVc - offer.firstVc + 1 }, (_, index) => ({
        channel: outLink[node * ports + offer.port] * router.vcs + offer.firstVc + index,
        drops: offer.dropIfBusy,
        queues: !offer.dropIfBusy && !router.waitForTailCredit && (offer.escape || !hasEscape),
      })),
    );
  const offersIn = (dest, channel) => {
    const { to, toPort } = links[Math.floor(channel / router.vcs)];
    return to === dest ? undefined : offersAt(dest, to, toPort, channel % router.vcs);
  };

  const found = { stuck: 0, looping: 0 };
  const worms = new Map();
  for (let dest = 0; dest < nodes; dest++) {
    for (let source = 0; source < nodes; source++) {
      if (source === dest) continue;
      const fates = new Set();
      // Every path is followed. `tail` is the first of its channels that the packet can still hold.
      const follow = (path, tail, offers) => {
        if (offers.length === 0) fates.add('stuck');
        for (let from = tail; from < path.length; from++)
          worms.set(`${dest} ${path.slice(from)}`, { holds: path.slice(from), offers });
        for (const { channel, drops } of offers) {
          const after = offersIn(dest, channel);
          if (path.includes(channel)) fates.add('looping');
          else if (after) follow([...path, channel], drops ? path.length : tail, after);
        }
      };
      for (let vc = 0; vc < router.vcs; vc++) follow([], 0, offersAt(dest, source, ports - 1, vc));
      if (fates.size > 0) found[fates.has('looping') ? 'looping' : 'stuck']++;
    }
  }

  // A worm is blocked if all its offers are taken, or if it was granted a channel behind another worm's tail.
  const blocked = [...worms.values()].flatMap(({ holds, offers }) => [
    ...(offers.length > 0 && !offers.some((offer) => offer.drops) ? [{ holds, needs: offers }] : []),
    ...offers
      .filter((offer) => offer.queues)
      .map((offer) => ({ holds, needs: [{ ...offer, isTail: true }] })),
  ]);
  const completes = (placed, candidates) => {
    const isMet = ({ channel, isTail }, { holds }) =>
      isTail ? holds[0] === channel : holds.includes(channel);
    const open = placed
      .flatMap((worm) => worm.needs)
      .find((need) => !placed.some((worm) => isMet(need, worm)));
    if (!open) return true;
    const fitting = candidates.filter(
      ({ holds }) => !holds.some((each) => placed.at(-1).holds.includes(each)),
    );
    return fitting.some((worm) => isMet(open, worm) && completes([...placed, worm], fitting));
  };
  return { ...found, deadlock: blocked.some((worm, index) => completes([worm], blocked.slice(index + 1))) };
}
