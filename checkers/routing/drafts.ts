// Guesses at a script that closes a dependency cycle. The simulator decides, so a guess need not be right.
import { hopCycles, type Script } from '../../simulators/network/script.js';
import type { Network } from '../../spec/network/network.js';
import { linksFrom } from '../../spec/network/topology.js';
import { firstReply, MAX_PACKET_FLITS, packetLengths } from '../../spec/network/traffic.js';
import type { SinkStall, TracedPacket } from '../../spec/network/traffic.js';
import type { Random } from '../../spec/random.js';
import type { Flow, Suspects } from './suspects.js';

const CYCLES = 24;
/** The first drafts keep to the packet lengths of the network's own traffic. */
const FAITHFUL_DRAFTS = 80;
const STORM_INTERVAL = 8;
const MAX_PACKETS = 20_000;
const MAX_FLOWS = 256;
/** A long packet spans up to this many buffers. */
const LONGEST_WORM = 12;

export function longestDraft({ router, traffic }: Network): number {
  return Math.min(MAX_PACKET_FLITS, Math.max(LONGEST_WORM * router.buffer, ...packetLengths(traffic, 0)));
}

type Pair = Pick<Flow, 'source' | 'destination' | 'lead'>;

export class Drafter {
  /** The shortest first. */
  readonly cycles: readonly (readonly number[])[];
  private readonly ownLengths: readonly number[];
  private readonly hop: number;

  constructor(
    private readonly network: Network,
    private readonly suspects: Suspects,
    private readonly random: Random,
  ) {
    const cycles = Array.from({ length: CYCLES }, (_, index) => {
      const start = index === 0 ? suspects.channels[0] : random.pick(suspects.channels);
      return (index % 2 === 0 && suspects.cycleThrough(start, true)) || suspects.cycleThrough(start);
    });
    this.cycles = cycles.filter((cycle) => cycle !== undefined).sort((a, b) => a.length - b.length);
    const lengths = packetLengths(network.traffic, 0);
    this.ownLengths = lengths.length > 0 ? lengths : [network.router.buffer];
    this.hop = hopCycles(network);
  }

  /** Later drafts are larger and wilder. */
  draft(number: number): Script {
    const { load } = this.network.traffic;
    const script = number % STORM_INTERVAL === STORM_INTERVAL - 1 ? this.storm(number) : this.aimed(number);
    // A packet to its own node makes a poor example, and none at all if the traffic rules them out.
    if (number >= FAITHFUL_DRAFTS * 4 && (load.kind === 'trace' || load.selfTraffic)) return script;
    return { ...script, packets: script.packets.filter(({ source, destination }) => source !== destination) };
  }

  /** The nodes on and around a cycle send to each other as fast as they can. */
  private storm(number: number): Script {
    const { random, network, suspects } = this;
    const { router, topology } = network;
    const failed = new Set(network.failedRouters);
    const region = new Set(random.pick(this.cycles).map((channel) => suspects.nodeOf(channel)));
    for (let radius = random.below(4); radius > 0; radius--) {
      for (const link of [...region].flatMap((node) => linksFrom(topology, node)))
        region.add(topology.links[link].to);
    }
    const nodes = [...region].filter((node) => !failed.has(node));
    // Requests from all sides fill the queues of replies at a few nodes.
    const crowds = network.traffic.replies !== undefined && random.chance(0.6);
    const targets = crowds ? [random.pick(nodes), random.pick(nodes)] : nodes;
    const length = this.lengths(number);
    const volume = router.vcs * router.buffer * 2 ** (2 + random.below(5));
    const packets = nodes.flatMap((source) => {
      const own: TracedPacket[] = [];
      for (
        let cycle = 0;
        cycle < volume && own.length * nodes.length < MAX_PACKETS;
        cycle += own.at(-1)!.flits
      )
        own.push({ cycle, source, destination: random.pick(targets), flits: length() });
      return own;
    });
    const stalls = Array.from({ length: random.pick([0, 1, 4]) * nodes.length }, () => {
      const from = random.below(2 * volume);
      return {
        nodes: [random.pick(nodes)],
        probability: 1,
        from,
        until: from + 1 + random.below(volume / 2),
      };
    });
    return { packets: packets.sort((a, b) => a.cycle - b.cycle), stalls };
  }

  private aimed(number: number): Script {
    const { random, hop, network } = this;
    const { router, traffic, topology } = network;
    const isPlain = number < 3;
    const sometimes = (probability: number): boolean => !isPlain && random.chance(probability);
    const flows = this.flows(
      isPlain ? this.cycles[0] : this.cycles[random.below(Math.min(number, this.cycles.length))],
      sometimes,
    );
    const length = this.lengths(number);
    const room =
      router.vcs * router.buffer +
      (traffic.replies && traffic.replies.queue < Infinity ? traffic.replies.queue * length() : 0);
    const scale = isPlain
      ? number ** 2
      : 2 ** (random.fraction() * Math.min(6, 2 + Math.log2(number) / 2) - 1);
    const spread = sometimes(0.5) ? Math.ceil(hop * 2 ** (4 * random.fraction() - 1)) : 0;
    const longestLead = Math.max(0, ...flows.map((flow) => flow.lead));
    const packets: TracedPacket[] = [];
    const stalls: SinkStall[] = [];
    const send = ({ source, destination, lead }: Pair, start: number, volume: number): void => {
      let cycle = start + (longestLead - lead) * hop + random.below(spread);
      for (let sent = 0; (sent === 0 || sent < volume) && packets.length < MAX_PACKETS;) {
        const flits = length();
        packets.push({ cycle, source, destination, flits });
        // The flows of one source take turns.
        cycle += flits;
        sent += flits;
      }
    };
    const stall = (node: number, until: number): number =>
      stalls.push({ nodes: [node], probability: 1, from: 0, until });
    const span = Math.ceil(hop * (longestLead + 2) + room * Math.max(1, scale));

    // A packet takes the wanted turn when its other ways are busier, so packets for a stalled sink fill those.
    const decoys = sometimes(0.6) ? [...new Set(flows.flatMap((flow) => flow.rivals))] : [];
    const [share, isStalled] = [random.pick([0.5, 1, 1]), sometimes(0.7)];
    const headStart = decoys.length > 0 ? random.below(2 * span) : 0;
    for (const link of decoys.filter(() => random.chance(share))) {
      const { from, to } = topology.links[link];
      send({ source: from, destination: to, lead: longestLead }, 0, random.below(3 * room));
      if (isStalled) stall(to, 1 + headStart + random.below(2 * span));
    }
    // Waiting a few cycles changes the routers' coins.
    const start = headStart + (isPlain ? 0 : random.below(64));
    const isUneven = sometimes(0.4);
    for (const pair of flows.flatMap((flow) => this.requestsFor(flow)))
      send(pair, start, room * scale * (isUneven ? 2 * random.fraction() : 1));
    if (sometimes(0.35)) {
      const [until, isTogether] = [start + 1 + random.below(2 * span), random.chance(0.5)];
      for (const node of new Set(packets.map((packet) => packet.destination)))
        if (isTogether || random.chance(0.5))
          stall(node, isTogether ? until : start + 1 + random.below(2 * span));
    }
    return { packets: packets.sort((a, b) => a.cycle - b.cycle), stalls };
  }

  /** A flow for each dependency of the cycle, and perhaps for the buffers that their packets could flee to. */
  private flows(cycle: readonly number[], sometimes: (probability: number) => boolean): Flow[] {
    const { suspects, random } = this;
    const isVaried = sometimes(0.5);
    const choose = (flows: Flow[]): Flow[] =>
      flows.length === 0
        ? []
        : [isVaried ? random.pick(flows) : flows.reduce((a, b) => (b.cost < a.cost ? b : a))];
    const flows = cycle.flatMap((channel, index) =>
      choose(suspects.flowsBetween(channel, cycle[(index + 1) % cycle.length])),
    );
    if (sometimes(0.3)) {
      const filled = new Set(flows.map((flow) => flow.buffer));
      const opens = (flow: Flow): number[] => [flow.next, ...flow.others].filter((each) => !filled.has(each));
      for (const flow of flows) {
        for (const buffer of flows.length < MAX_FLOWS ? opens(flow) : []) {
          filled.add(buffer);
          const candidates = suspects.flowsIn(buffer);
          const fewest = Math.min(...candidates.map((each) => opens(each).length));
          flows.push(...choose(candidates.filter((each) => opens(each).length === fewest)));
        }
      }
    }
    if (sometimes(0.25)) {
      const nearby = flows
        .flatMap((flow) => [flow.buffer, ...flow.rivals])
        .flatMap((each) => suspects.flowsIn(each));
      const share = random.fraction() / 2;
      flows.push(...nearby.filter(() => random.chance(share)).slice(0, MAX_FLOWS));
    }
    return flows;
  }

  /** Only requests can be injected, so a reply is asked for. Where classes share channels, both ways help. */
  private requestsFor(flow: Flow): Pair[] {
    const { classes, traffic } = this.network;
    const reply = firstReply(traffic);
    const reversed = { source: flow.destination, destination: flow.source, lead: flow.lead };
    if (!reply) return [flow];
    if (classes[reply.class].firstVc === classes[0].firstVc && this.random.chance(0.5)) return [flow];
    return flow.class === reply.class ? [reversed] : [flow];
  }

  private lengths(number: number): () => number {
    const { random, network } = this;
    const { buffer } = network.router;
    if (number < FAITHFUL_DRAFTS || random.chance(0.25)) return () => random.pick(this.ownLengths);
    const any = (): number => {
      const buffers = random.pick([0, 1, 1, 2, 3, 4, random.below(LONGEST_WORM + 1)]);
      return Math.max(1, Math.min(MAX_PACKET_FLITS, buffers * buffer));
    };
    const fixed = any();
    return random.chance(0.5) ? any : () => fixed;
  }
}
