// Follows a witness's walk through the routing relation, hop by hop, before anyone sees it.
import { faultyLinksAt, type Network } from '../../spec/network/network.js';
import { routingLookup } from '../../spec/network/routing/lookup.js';
import type { Offer } from '../../spec/network/routing/relation.js';
import { localPort, workingPorts } from '../../spec/network/topology.js';
import type { Delivery, Walk } from './delivery.js';

export class WalkChecker {
  private routing?: Network['routing'];
  private lookup!: ReturnType<typeof routingLookup>;

  /** Throws if a walk is not one that the relation allows, or does not end as it says. Faults must not change. */
  check(network: Network, { unroutable, livelock, drops }: Delivery): void {
    if (!unroutable && !livelock && !drops) return;
    if (network.routing !== this.routing) this.lookup = routingLookup(network.routing, network.topology);
    this.routing = network.routing;
    const isStuck = (offers: Offer[]): boolean =>
      unroutable!.cause === 'no-route' ? offers.length === 0 : offers.every((offer) => offer.dropIfBusy);
    const twice = livelock && {
      ...livelock,
      hops: [...livelock.hops, ...livelock.hops.slice(livelock.loopStart)],
    };
    const isReal =
      (!unroutable || this.follows(network, unroutable, isStuck)) &&
      (!twice || this.follows(network, twice, () => true)) &&
      (!drops || this.follows(network, drops, (offers) => offers.some((offer) => offer.dropIfBusy)));
    if (!isReal) throw new Error('a witness does not follow the routing relation');
  }

  private follows(
    { topology, classes, faults }: Network,
    walk: Walk,
    ends: (offers: Offer[]) => boolean,
  ): boolean {
    const { firstVc, vcs } = classes[walk.class];
    const working = workingPorts(topology, faultyLinksAt(faults, 0));
    let heads = Array.from({ length: vcs }, (_, vc) => ({
      node: walk.source,
      port: localPort(topology),
      vc,
    }));
    const decisions = (): Offer[][] =>
      heads
        .filter(({ node }) => node !== walk.destination)
        .flatMap((head) =>
          [false, true].map((coin) => this.lookup({ ...head, dest: walk.destination, vcs, coin }, working)),
        );
    for (const hop of walk.hops) {
      const [{ from, to, fromPort, toPort }, vc] = [topology.links[hop.link], hop.vc - firstVc];
      const isOffered = decisions()
        .flat()
        .some((offer) => offer.port === fromPort && offer.firstVc <= vc && vc <= offer.lastVc);
      if (from !== heads[0].node || !isOffered) return false;
      heads = [{ node: to, port: toPort, vc }];
    }
    return decisions().some(ends);
  }
}
