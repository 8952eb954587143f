// Where packets can get to by the routers' decisions, and the routers for packets that carry no destination.
import {
  decisionKey,
  distinct,
  DIVERTED,
  PLAIN,
  waitFor,
  type Architecture,
  type Decision,
  type Packet,
  type Unit,
} from './architecture.js';
import { lossLabel } from './names.js';

export type PacketKind = 'concrete' | 'abstract' | 'hybrid' | 'first-abstract';

export interface Arrival {
  readonly router: number;
  readonly packet: Packet;
  readonly isDiverted: boolean;
  readonly decisions: readonly Decision[];
  /** The nearest node from which it can have come. */
  readonly source: number;
}

/** Every way in which a packet can be in a router, if any arbiter may refuse it. */
function arrivalsOf({ routers, arbiters }: Architecture): Arrival[] {
  const found = new Map<string, Arrival>();
  const reach = (router: number, own: Packet, isDiverted: boolean, source: number): void => {
    const packet = own < 0 && isDiverted ? DIVERTED : own;
    const key = `${router} ${packet} ${isDiverted}`;
    if (!found.has(key))
      found.set(key, {
        router,
        packet,
        isDiverted,
        source,
        decisions: routers[router].decisions.get(packet)!,
      });
  };
  routers.forEach(({ node, link, decisions }, router) => {
    if (link < 0) for (const packet of decisions.keys()) reach(router, packet, false, node);
  });
  for (const { packet, isDiverted, decisions, source } of found.values()) {
    for (const { arbiter, diverts } of decisions.flatMap(({ bids }) => bids))
      if (arbiters[arbiter].next >= 0) reach(arbiters[arbiter].next, packet, isDiverted || diverts, source);
  }
  return [...found.values()];
}

/**
 * A router may deliver an abstract packet, or treat it as it does any concrete one that gets there as diverted as
 * this one is. So every run of concrete packets is a run of abstract ones. `first-abstract` lacks that property:
 * in place of a route failure it takes any other link that the router uses.
 */
export function withPackets(concrete: Architecture, kind: PacketKind): Architecture {
  if (kind === 'concrete') return concrete;
  const { routers, arbiters } = concrete;
  const abstract = routers.map(({ node, link, decisions }) => {
    const packets = link < 0 ? [PLAIN] : [PLAIN, DIVERTED];
    return new Map(packets.map((packet) => [packet, [...(decisions.get(node) ?? [])]]));
  });
  for (const { router, isDiverted, decisions } of arrivalsOf(concrete))
    abstract[router].get(isDiverted ? DIVERTED : PLAIN)!.push(...decisions);

  return {
    ...concrete,
    routers: routers.map((router, index) => {
      const alternatives = [...router.decisions.values()]
        .flatMap((decisions) => decisions.flatMap(({ bids }) => bids))
        .flatMap(({ arbiter }) => (arbiters[arbiter].link < 0 ? [] : waitFor(arbiter, true)));
      const hidesFailures = kind === 'first-abstract' && alternatives.length > 0;
      const decisions = new Map(kind === 'hybrid' ? router.decisions : []);
      for (const [packet, own] of abstract[index]) {
        const chosen = own.flatMap((each) => (hidesFailures && each.bids.length === 0 ? alternatives : each));
        decisions.set(packet, distinct(chosen, decisionKey));
      }
      return { ...router, decisions };
    }),
  };
}

/** Each unit that a packet can pass, with the one that it may go to next. */
export function handovers(architecture: Architecture): [from: Unit, to: Unit][] {
  const { routers, arbiters } = architecture;
  const bids = arrivalsOf(architecture).flatMap(({ router, decisions }) =>
    decisions.flatMap(({ bids }) => bids.map(({ arbiter }) => ({ router, arbiter }))),
  );
  return [
    ...distinct(bids, ({ router, arbiter }) => `${router} ${arbiter}`).map(
      ({ router, arbiter }): [Unit, Unit] => [routers[router], arbiters[arbiter]],
    ),
    ...arbiters.flatMap((arbiter): [Unit, Unit][] =>
      arbiter.next < 0 ? [] : [[arbiter, routers[arbiter.next]]],
    ),
  ];
}

export interface Loss extends Arrival {
  readonly label: string;
}

/** Where the routing itself says that a packet may be dropped, or has no route. Concrete packets come first. */
export function lossesOf(architecture: Architecture, gate: 'drop' | 'fail'): Loss[] {
  const loses = ({ bids, dropsIfBusy }: Decision): boolean =>
    gate === 'drop' ? dropsIfBusy : bids.length === 0;
  const losses = arrivalsOf(architecture)
    .filter(({ decisions }) => decisions.some(loses))
    .map((arrival) => ({
      ...arrival,
      label: lossLabel(architecture, gate, architecture.routers[arrival.router], arrival.packet),
    }));
  return distinct(losses, ({ label }) => label).sort((a, b) => Number(a.packet < 0) - Number(b.packet < 0));
}

/** Whether some packet takes another way only if it is refused. */
export function hasDetours(architecture: Architecture): boolean {
  return arrivalsOf(architecture).some(({ decisions }) =>
    decisions.some(({ bids }) => bids.some(({ rank }) => rank > 0)),
  );
}

/** Whether some packet has more to do than wait for one arbiter. If none has, its length makes no new deadlock. */
export function hasWaysOut(architecture: Architecture): boolean {
  return arrivalsOf(architecture).some(({ decisions }) =>
    decisions.some(({ bids, dropsIfBusy }) => dropsIfBusy || bids.length > 1),
  );
}
