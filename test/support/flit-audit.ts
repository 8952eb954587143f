// An independent reading of a flit log. It knows the wiring and the routing relation, and nothing of the kernel.
import { faultyLinksAt } from '../../spec/network/network.js';
import { routingLookup } from '../../spec/network/routing/lookup.js';
import { workingPorts } from '../../spec/network/topology.js';

/** Throws at the first event that a wormhole network with credits could not have produced. */
export function auditFlits(network, log) {
  const { topology, router } = network;
  const local = topology.ports - 1;
  const buffers = new Map();
  const whereIs = new Map();
  const lastOnChannel = new Map();
  const lastOnWire = new Map();
  const ended = new Map();
  const buffer = (place) => buffers.get(place.key) ?? buffers.set(place.key, []).get(place.key);
  const placeOf = (node, port, vc) => ({ node, port, vc, key: `${node}/${port}/${vc}` });
  const mayTake = routeChecker(network);

  for (const event of log) {
    const { cycle, packet, flit, node, port, vc } = event;
    const name = `${packet}.${flit}`;
    const require = (holds, fault) => {
      if (!holds) throw new Error(`${fault}: ${JSON.stringify(event)}`);
    };
    const from = whereIs.get(name);
    if (event.event === 'inject') {
      require(!from && flit >= (ended.get(packet) ?? 0), 'repeated');
    } else {
      require(from?.node === node, 'repeated or out of nowhere');
      require(buffer(from).shift() === name, 'overtook within a buffer');
      whereIs.delete(name);
    }
    if (event.event === 'eject' || event.event === 'drop') {
      require(flit === (ended.get(packet) ?? 0), 'reordered');
      require(event.event === 'drop' || (from.port === 'sink' && node === event.destination), 'misdelivered');
      ended.set(packet, flit + 1);
      continue;
    }

    const wire = `${event.event} ${node}/${port}`;
    require(lastOnWire.get(wire) !== cycle, 'two flits on one link');
    lastOnWire.set(wire, cycle);
    const before = lastOnChannel.get(`${wire}/${vc}`);
    const follows =
      flit === 0
        ? !before || before.flit === before.flits - 1
        : before?.packet === packet && before.flit === flit - 1;
    require(follows, 'interleaved or reordered on a channel');
    lastOnChannel.set(`${wire}/${vc}`, event);

    const link = topology.links[topology.outLink[node * topology.ports + port]];
    if (link && flit === 0) require(mayTake(from, event), 'left its route');
    const to = link
      ? placeOf(link.to, link.toPort, vc)
      : placeOf(node, event.event === 'inject' ? local : 'sink', vc);
    require(buffer(to).push(name) <= router.buffer, 'sent without a credit');
    whereIs.set(name, to);
  }
  if (whereIs.size > 0) throw new Error(`lost: flit ${[...whereIs.keys()][0]}`);
  for (const { packet, flits } of log)
    if (ended.get(packet) !== flits) throw new Error(`lost: part of packet ${packet}`);
  return ended.size;
}

/** A head may have been routed at any earlier time, with either coin and as either class. */
function routeChecker({ routing, topology, classes, faults }) {
  const lookUp = routingLookup(routing, topology);
  const times = [0, ...faults.flatMap((fault) => [fault.from, fault.until])];
  const states = times.map((time) => ({
    time,
    working: workingPorts(topology, faultyLinksAt(faults, time)),
  }));
  return (from, { cycle, node, destination, port, vc }) =>
    classes.some(({ firstVc, vcs }) =>
      states.some(({ time, working }) =>
        [false, true].some((coin) => {
          if (time > cycle || from.vc < firstVc || from.vc >= firstVc + vcs) return false;
          const offers = lookUp(
            { node, dest: destination, port: from.port, vc: from.vc - firstVc, vcs, coin },
            working,
          );
          return offers.some(
            (offer) => offer.port === port && offer.firstVc <= vc - firstVc && vc - firstVc <= offer.lastVc,
          );
        }),
      ),
    );
}
