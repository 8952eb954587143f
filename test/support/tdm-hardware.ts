import { NetlistSimulator } from '../../simulators/netlist/simulator.js';
import { customTopology, gridTopology } from '../../spec/network/topology.js';
import { Random } from '../../spec/random.js';
import { allToAll } from '../../spec/tdm/problem.js';
import { buildTdmNetwork } from '../../synth/noc/tdm/network.js';
import { Routes, UNREACHABLE } from '../../synth/tdm/routes.js';
import { schedule } from '../../synth/tdm/schedule.js';

const PLAIN = {
  flitBits: 16,
  style: 'plain',
  showsSource: true,
  reset: { activeLow: false, asynchronous: false },
};

function randomTopology(random) {
  const delay = random.pick([1, 1, 2, 3]);
  const kind = random.pick(['mesh', 'mesh', 'torus', 'ring', 'custom']);
  if (kind !== 'custom') {
    const size =
      kind === 'ring'
        ? [2 + random.below(5)]
        : random.pick([
            [2, 2],
            [3, 2],
            [3, 3],
            [2, 2, 2],
          ]);
    return gridTopology({ kind, size, delay, oneWay: kind !== 'mesh' && random.chance(0.4) });
  }
  const nodes = 3 + random.below(4);
  const pairs = allToAll(Array.from({ length: nodes }, (_, node) => node));
  const edges = pairs.filter(
    ({ source, destination }) => destination === (source + 1) % nodes || random.chance(0.3),
  );
  return customTopology(
    nodes,
    edges.map(({ source, destination }) => ({
      from: source,
      to: destination,
      delay: 1 + random.below(delay),
    })),
  );
}

/** A small table of any kind, and its hardware. */
export async function randomTdm(seed, options = {}) {
  const random = new Random(seed);
  const topology = randomTopology(random);
  const faulty = new Set(random.chance(0.3) ? [random.below(topology.links.length)] : []);
  const platform = { topology, faulty };
  const routes = new Routes(platform);
  const [share, mostPackets, mostFlits] = [
    random.pick([0.1, 0.4, 1]),
    random.pick([1, 1, 3, 8]),
    random.pick([1, 1, 3]),
  ];
  const channels = allToAll(Array.from({ length: topology.nodes }, (_, node) => node))
    .filter((pair) => routes.transit(pair) !== UNREACHABLE)
    .filter((_, index) => index === 0 || random.chance(share))
    .map((pair) => ({ ...pair, packets: 1 + random.below(mostPackets), flits: 1 + random.below(mostFlits) }));
  const problem = { ...platform, channels, cyclic: random.chance(0.6) };
  const { table } = await schedule(problem, routes, { seed, iterations: 300, exact: 'never' });
  const packetFlits = mostFlits > 1 ? 1 : random.pick([1, 2, 4]);
  const network = buildTdmNetwork(platform, table, { ...PLAIN, packetFlits, ...options });
  return { random, platform, table, network, packetFlits };
}

/** Packets at a random load up to far past saturation, in some cases all for one node. */
export function randomOffers({ random, platform, network }, count, flitsOf, ownShare = 0.15) {
  const hot = random.chance(0.4) ? random.pick(network.channels).destination : undefined;
  const channels = network.channels.filter(({ destination }) => destination === (hot ?? destination));
  const gap = random.pick([0, 0.3, 2, 8]);
  let time = 0;
  return Array.from({ length: count }, () => {
    const channel = random.pick(channels);
    const node = hot ?? random.below(platform.topology.nodes);
    const { source, destination } = random.chance(ownShare) ? { source: node, destination: node } : channel;
    time += 2 * gap * random.fraction();
    return {
      source,
      destination,
      flits: flitsOf(source === destination ? undefined : channel),
      created: Math.floor(time),
    };
  });
}

/**
 * Offers packets to a module `noc` in the netlist simulator. Returns, for each, the cycles in which its flits were
 * taken and left. It throws if a flit is wrong, out of order or withdrawn, or if packets mix and may not.
 */
export function drive(module, offers, { pauses = () => false, stalls = () => false, mayMix = false } = {}) {
  const simulator = new NetlistSimulator(module);
  const ports = Object.fromEntries(module.ports.map(({ signal }) => [signal.name, signal]));
  const nodes = Array.from({ length: ports.in_valid.width }, (_, node) => node);
  const bits = (name) => BigInt(ports[name].width / nodes.length);
  const set = (name, of) =>
    simulator.set(
      ports[name],
      nodes.reduceRight((all, node) => (all << bits(name)) | BigInt(of(node)), 0n),
    );
  const get = (name, node) =>
    Number(BigInt.asUintN(Number(bits(name)), simulator.get(ports[name]) >> (bits(name) * BigInt(node))));
  const packets = offers.map((offer, index) => ({ ...offer, index, taken: [], left: [] }));
  const waiting = nodes.map((node) => packets.filter(({ source }) => source === node));
  const expected = nodes.map((node) =>
    waiting.map((own) => own.filter(({ destination }) => destination === node)),
  );
  const dataOf = ({ index }, flit) => (index * 40503 + flit * 977) % 2 ** PLAIN.flitBits;
  const [open, held] = [[], []];
  for (let cycle = 0, left = packets.length, moved = 0; left > 0; cycle++) {
    const check = (holds, what) => {
      if (!holds) throw new Error(`cycle ${cycle}: ${what}`);
    };
    const offered = waiting.map(([packet], node) =>
      packet?.created <= cycle && !pauses(node) ? packet : undefined,
    );
    const ready = nodes.map((node) => !stalls(node, cycle));
    set('in_valid', (node) => offered[node] !== undefined);
    set('in_last', (node) =>
      offered[node] ? offered[node].taken.length + 1 === offered[node].flits : cycle % 2,
    );
    set('in_dest', (node) => (offered[node]?.taken.length === 0 ? offered[node].destination : cycle % 2));
    set('in_data', (node) => (offered[node] ? dataOf(offered[node], offered[node].taken.length) : 0));
    set('out_ready', (node) => ready[node]);
    simulator.settle();
    check(!simulator.violation(), simulator.violation());
    check(cycle - moved < 5000, 'nothing moves');
    for (const node of nodes) {
      if (offered[node] && get('in_ready', node) && offered[node].taken.push(cycle) === offered[node].flits)
        waiting[node].shift();
      if (!get('out_valid', node)) {
        check(held[node] === undefined, 'a flit was withdrawn');
        continue;
      }
      const queue = expected[node][get('out_src', node)];
      const [packet] = queue;
      check(packet && packet.left.length < packet.taken.length, 'a flit was never sent');
      check(get('out_data', node) === dataOf(packet, packet.left.length), 'a flit has the wrong data');
      check(
        get('out_last', node) === Number(packet.left.length + 1 === packet.flits),
        'a flit has the wrong last bit',
      );
      check(mayMix || (open[node] ?? held[node] ?? packet) === packet, 'packets are mixed');
      held[node] = ready[node] ? undefined : packet;
      if (!ready[node]) continue;
      moved = cycle;
      open[node] = packet.left.push(cycle) < packet.flits ? packet : undefined;
      if (!open[node]) [left] = [left - 1, queue.shift()];
    }
    simulator.clock();
  }
  return packets;
}
