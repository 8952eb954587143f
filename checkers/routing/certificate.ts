// Checks a proof. It shares only the network's description with the prover, and is all that `holds` rests on.
//
// A certificate ranks the channels. For each destination the checker finds where packets can be, and for each such
// place the highest rank that a packet there relies on. That must be below the rank of the packet's own channel.
// In a deadlock, the stuck channel of the lowest rank would then rely on a lower one, which is not stuck.
import { BufferMap } from '../../spec/network/buffers.js';
import { liveNodes, portStates, strandsIn } from '../../spec/network/faults.js';
import { nodeName } from '../../spec/network/names.js';
import type { Network } from '../../spec/network/network.js';
import { compileRouting, DROP_FLAG, ESCAPE_FLAG, type Route } from '../../spec/network/routing/lookup.js';
import { hasEscape, readsInput, tellsVcsApart } from '../../spec/network/routing/relation.js';
import { longestPacket } from '../../spec/network/traffic.js';

const MAX_RANK = 2 ** 30 - 1;

export interface Claim {
  /** By channel. They show that there is no deadlock. */
  readonly ranks: ArrayLike<number>;
  /** That every packet arrives or is dropped at a busy turn, after a bounded number of hops. */
  readonly delivers: boolean;
}

/** Where a packet can be: a buffer, and the channels of it that the relation treats alike. */
class Place {
  round = 0;
  vcs = 0;
  /** The highest rank that a packet here relies on. */
  relies = -1;
  /** Whether a head here can be left with no offer, or with only turns that must not wait. */
  isStranded = false;
  mustFit = false;
  unorderedBefore = 0;
  /** Its steps are a stretch of the checker's lists. */
  firstStep = 0;
  endStep = 0;

  constructor(
    readonly buffer: number,
    readonly vc: number,
  ) {}
}

type Step = 'behind-others' | 'into-empty' | 'whole';

export class CertificateChecker {
  private readonly buffers: BufferMap;
  private readonly places: Place[];
  private readonly perBuffer: number;
  private readonly stepTo: Place[] = [];
  private readonly stepKind: Step[] = [];
  private steps = 0;
  private found: Place[] = [];
  private round = 0;
  private network?: Network;
  private route!: Route;
  private coins!: number[];
  private strands!: ReturnType<typeof strandsIn>;
  private hasEscape = false;
  private ranks: ArrayLike<number> = [];
  private firstVc = 0;
  /** Of the decision under way: the lowest rank on offer, and the offers that wait and that do not. */
  private lowest = 0;
  private waiting = 0;
  private dropping = 0;

  constructor({ topology, routing, router }: Network) {
    this.buffers = new BufferMap(topology);
    const perBuffer = (this.perBuffer = tellsVcsApart(routing) ? router.vcs : 1);
    this.places = Array.from(
      { length: this.buffers.count * perBuffer },
      (_, index) => new Place(Math.floor(index / perBuffer), index % perBuffer),
    );
  }

  /** Why the claim is not proved, if it is not. The network may differ from the first in its faults. */
  objection(network: Network, { ranks, delivers }: Claim, checkpoint?: () => void): string | undefined {
    const { routing, topology, router, classes, traffic } = network;
    const channels = this.buffers.count * router.vcs;
    if (ranks.length !== channels)
      return `it ranks ${ranks.length} channels, and the network has ${channels}`;
    for (let channel = 0; channel < channels; channel++)
      if (!(Number.isInteger(ranks[channel]) && ranks[channel] >= 0 && ranks[channel] <= MAX_RANK))
        return `a rank is not a whole number from 0 to ${MAX_RANK}`;
    if (routing !== this.network?.routing) {
      const { arrays, part } = compileRouting(routing, topology);
      this.route = part({ ...arrays, offer: this.offer }).route;
      this.coins = readsInput(routing, 'coin') ? [0, 1] : [0];
      this.hasEscape = hasEscape(routing);
    }
    this.network = network;
    this.ranks = ranks;
    this.strands = strandsIn(network);
    const [nodes, states] = [liveNodes(network), portStates(network)];
    for (const kind of classes.keys()) {
      const isLong = longestPacket(traffic, kind) > router.buffer;
      for (const dest of nodes) {
        checkpoint?.();
        this.findPlaces(kind, dest, nodes, states);
        const ordered = this.order();
        const flaw = (delivers ? this.deliveryFlaw(ordered, isLong) : undefined) ?? this.rankFlaw(ordered);
        if (flaw) return `a ${classes[kind].name} for ${nodeName(topology, dest)} ${flaw}`;
      }
    }
    return undefined;
  }

  private findPlaces(kind: number, dest: number, sources: number[], states: number[][]): void {
    const { router, classes, traffic, topology } = this.network!;
    const { buffers } = this;
    const { firstVc, vcs } = classes[kind];
    this.round++;
    this.found = [];
    this.steps = 0;
    this.firstVc = firstVc;
    for (const source of sources)
      for (let vc = firstVc; vc < firstVc + vcs; vc++) this.reach(buffers.firstSource + source, vc);
    for (let index = 0; index < this.found.length; index++) {
      const place = this.found[index];
      const node = buffers.node[place.buffer];
      place.firstStep = this.steps;
      if (place.buffer >= buffers.firstSink) {
        // A request is taken only while replies can leave.
        const reply = kind === 0 && traffic.replies && traffic.replies.queue < Infinity && classes[1];
        for (let vc = 0; reply && vc < reply.vcs; vc++)
          place.relies = Math.max(place.relies, this.rank(buffers.firstSource + node, reply.firstVc + vc));
      } else if (node === dest) {
        this.lowest = MAX_RANK;
        this.offer(index, topology.ports - 1, 0, Math.min(router.ejectionVcs, vcs) - 1, ESCAPE_FLAG);
        place.relies = Math.max(place.relies, this.lowest);
      } else {
        const vc = this.perBuffer > 1 ? place.vc - firstVc : 0;
        for (const working of states[node]) {
          for (const coin of this.coins) {
            this.lowest = MAX_RANK;
            this.waiting = this.dropping = 0;
            this.route(index, node, dest, buffers.port[place.buffer], vc, vcs, coin, working);
            // A waiting head bids for every offer, so the lowest channel will do.
            if (this.waiting > 0 && this.dropping === 0) place.relies = Math.max(place.relies, this.lowest);
            if (this.waiting === 0 && this.dropping > 0) place.mustFit = true;
            if (this.waiting + this.dropping === 0 && this.strands(node, working)) place.isStranded = true;
          }
        }
      }
      place.endStep = this.steps;
    }
  }

  private readonly offer = (
    index: number,
    port: number,
    first: number,
    last: number,
    flags: number,
  ): void => {
    const place = this.found[index];
    const { router } = this.network!;
    const buffer = this.buffers.behind(place.buffer, port);
    const needsEmpty =
      router.waitForTailCredit ||
      (router.vcNeedsCredit && router.buffer === 1) ||
      (this.hasEscape && !(flags & ESCAPE_FLAG));
    const kind = flags & DROP_FLAG ? 'whole' : needsEmpty ? 'into-empty' : 'behind-others';
    if (kind === 'whole') this.dropping++;
    else this.waiting++;
    for (let vc = this.firstVc + first; vc <= this.firstVc + last; vc++) {
      const next = this.reach(buffer, vc);
      this.lowest = Math.min(this.lowest, this.rank(buffer, vc));
      if (kind === 'behind-others') place.relies = Math.max(place.relies, this.rank(buffer, vc));
      if (this.perBuffer === 1 && vc > this.firstVc + first) continue;
      next.unorderedBefore++;
      this.stepTo[this.steps] = next;
      this.stepKind[this.steps++] = kind;
    }
  };

  private rank(buffer: number, vc: number): number {
    return this.ranks[buffer * this.network!.router.vcs + vc];
  }

  private reach(buffer: number, vc: number): Place {
    const place = this.places[this.perBuffer > 1 ? buffer * this.perBuffer + vc : buffer];
    if (place.round !== this.round) {
      place.round = this.round;
      place.vcs = place.unorderedBefore = 0;
      place.relies = -1;
      place.isStranded = place.mustFit = false;
      this.found.push(place);
    }
    place.vcs |= 1 << vc;
    return place;
  }

  /** Kahn's order. The places on a loop or after one are left out. */
  private order(): Place[] {
    const ordered = this.found.filter((place) => place.unorderedBefore === 0);
    for (const { firstStep, endStep } of ordered) {
      for (let step = firstStep; step < endStep; step++)
        if (--this.stepTo[step].unorderedBefore === 0) ordered.push(this.stepTo[step]);
    }
    return ordered;
  }

  private deliveryFlaw(ordered: readonly Place[], isLong: boolean): string | undefined {
    if (ordered.length < this.found.length) return 'can go round in circles';
    const stranded = ordered.find((place) => place.isStranded);
    if (stranded) return `has no route from ${this.buffers.name(stranded.buffer)}`;
    if (!isLong) return undefined;
    const open = new Set(ordered.filter(({ buffer }) => buffer >= this.buffers.firstSource));
    for (const place of open) {
      if (place.mustFit) return `is too long for the turn after ${this.buffers.name(place.buffer)}`;
      for (let step = place.firstStep; step < place.endStep; step++)
        if (this.stepKind[step] !== 'whole') open.add(this.stepTo[step]);
    }
    return undefined;
  }

  private rankFlaw(ordered: readonly Place[]): string | undefined {
    const hasLoop = ordered.length < this.found.length;
    const places = hasLoop ? this.found : ordered;
    // A packet that was granted an empty buffer still holds the channels behind it, wherever it waits next.
    for (let rises = true; rises; rises &&= hasLoop) {
      rises = false;
      for (let index = places.length - 1; index >= 0; index--) {
        const place = places[index];
        for (let step = place.firstStep; step < place.endStep; step++) {
          if (this.stepKind[step] !== 'into-empty' || this.stepTo[step].relies <= place.relies) continue;
          place.relies = this.stepTo[step].relies;
          rises = true;
        }
      }
    }
    for (const { buffer, vcs, relies } of places) {
      for (let vc = 0; vc < this.network!.router.vcs; vc++) {
        if ((vcs >> vc) & 1 && this.rank(buffer, vc) <= relies)
          return `in ${this.buffers.name(buffer)} VC ${vc}, of rank ${this.rank(buffer, vc)}, relies on a channel of rank ${relies}`;
      }
    }
    return undefined;
  }
}
