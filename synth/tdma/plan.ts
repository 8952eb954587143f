// Slots that are aligned along each route. A train is a slot in each of a flow's routers, each beginning as the
// one before ends, or soon after. A flow gets trains until every time at which it may send is followed by one soon
// enough. No two flows are planned into one FIFO at once, so that none can block another.
import type { Effort } from '../../solvers/effort.js';
import type { Random } from '../../spec/random.js';
import { portsOf, type Ports } from '../../spec/tdma/ports.js';
import type { TdmaSystem, Wheel } from '../../spec/tdma/system.js';
import { Arcs, type Arc } from './arcs.js';

/** What a flow asks of a plan. */
export interface Need {
  readonly releases: Arcs;
  /** The most that a packet may wait in all, and in its first router. */
  readonly slack: number;
  readonly firstSlack: number;
}

/** How one attempt breaks ties. Attempts vary in these, since each suits other systems. */
export interface Style {
  readonly mayWait: boolean;
  /** Prefers starts that are multiples of a slot's length, which leaves no scraps between slots. */
  readonly isTidy: boolean;
  /** The chance of trying a train's starts in a random order. */
  readonly whim: number;
}

/** By hop. */
interface Booking {
  readonly slots: Arcs[];
  readonly stays: Arcs[];
  longestWait: number;
}

const MOST_CANDIDATES = 48;

export class Plan {
  readonly bookings: (Booking | undefined)[];
  /** A slot's least length. */
  private readonly pitch: number;
  private readonly layout: Ports;
  /** By flow and hop, the other flows and their hops that use the same router, and the same port. */
  private readonly neighbours: { flow: number; hop: number; sharesPort: boolean }[][][];

  constructor(
    private readonly system: TdmaSystem,
    readonly period: number,
    private readonly grain: number,
    private readonly random: Random,
    private readonly effort: Effort,
  ) {
    const { flows } = system;
    this.bookings = flows.map(() => undefined);
    this.pitch = grain * Math.ceil(system.hopTime / grain);
    this.layout = portsOf(system);
    const { along } = this.layout;
    this.neighbours = flows.map(({ route }, own) =>
      route.map((router, ownHop) =>
        flows.flatMap((other, flow) => {
          const hop = other.route.indexOf(router);
          // A core's own port holds one packet at a time, since each leaves before the next is due.
          return flow === own || hop < 0
            ? []
            : { flow, hop, sharesPort: hop > 0 && along[flow][hop] === along[own][ownHop] };
        }),
      ),
    );
  }

  /** Books a flow anew. If that fails, it keeps what it had. */
  cover(flow: number, need: Need, style: Style): boolean {
    const { period, grain, pitch, random } = this;
    const perHop = (): Arcs[] => this.system.flows[flow].route.map(() => new Arcs(period));
    const booking = { slots: perHop(), stays: perHop(), longestWait: 0 };
    const { list } = need.releases;
    const isAnyTime = list.length === 1 && list[0][1] - list[0][0] === period;
    const origin = isAnyTime ? pitch * random.below(period / pitch) : (random.pick(list)?.[0] ?? 0);
    /** Sendings up to `covered` have a train, and so have those from `wrap` on, by the first train's next turn. */
    let [covered, wrap] = [-Infinity, origin + period];
    const sendings = need.releases.within(origin, wrap);
    for (const [index, [from, to]] of sendings.entries()) {
      while (covered < Math.min(to, wrap) && Math.max(from, origin) < wrap) {
        const sent = Math.max(from, origin, covered);
        const earliest = grain * Math.ceil((sent === covered ? sent + 1 : sent) / grain);
        const latest = grain * Math.floor((sent + need.firstSlack) / grain);
        const lastInReach = sendings.slice(index).findLast(([start]) => start <= latest)?.[1] ?? to;
        // A flow that cannot wait for a slot's length needs one slot that lasts while it may send.
        const reach = need.firstSlack < pitch ? grain * Math.ceil(Math.min(to, wrap) / grain) : 0;
        const starts = this.candidates(flow, [earliest, Math.max(earliest, latest)], lastInReach, style);
        const train = this.firstTrain(flow, starts, reach, sent, need, style);
        if (!train) return false;
        this.book(booking, train.starts, train.width);
        const [start] = train.starts;
        const detained = train.starts.at(-1)! - start - (train.starts.length - 1) * pitch;
        booking.longestWait = Math.max(booking.longestWait, start - sent + detained);
        if (covered === -Infinity)
          wrap = Math.min(wrap, period + start - Math.min(need.firstSlack, need.slack - detained));
        covered = start + train.width;
      }
    }
    this.bookings[flow] = booking;
    return true;
  }

  wheels(): (Wheel | undefined)[] {
    const { routers, flows } = this.system;
    return routers.map((_, router) => {
      const slots = flows.flatMap(({ route }, flow) =>
        (this.bookings[flow]?.slots[route.indexOf(router)]?.list ?? []).map(([at, end]) => ({
          at,
          length: end - at,
          flow,
        })),
      );
      return slots.length > 0 ? { period: this.period, slots: slots.sort((a, b) => a.at - b.at) } : undefined;
    });
  }

  /** The starts worth trying, the nearest to `ideal` first: the window's ends, and those that touch other slots. */
  private candidates(
    flow: number,
    [earliest, latest]: Arc,
    ideal: number,
    { isTidy, whim }: Style,
  ): number[] {
    const { pitch, period, grain } = this;
    const aim = Math.max(earliest, Math.min(latest, grain * Math.ceil(ideal / grain)));
    const found = new Set([
      aim,
      earliest,
      latest,
      pitch * Math.floor(aim / pitch),
      pitch * Math.ceil(aim / pitch),
    ]);
    this.neighbours[flow].forEach((_, hop) => {
      const shift = hop * pitch;
      for (const edge of this.edges(flow, hop, earliest + shift, latest + shift + pitch))
        found.add(edge - shift).add(edge - shift - pitch);
    });
    const isWhim = this.random.chance(whim);
    const cost = (start: number): number =>
      (isWhim ? this.random.below(period) : Math.abs(start - aim)) +
      (isTidy && start % pitch !== 0 ? period : 0);
    return [...found]
      .filter((start) => earliest <= start && start <= latest)
      .map((start) => [start, cost(start)])
      .sort((a, b) => a[1] - b[1])
      .slice(0, MOST_CANDIDATES)
      .map(([start]) => start);
  }

  /** Where other flows' slots in a router begin and end, and where its period does, which no slot may straddle. */
  private edges(flow: number, hop: number, from: number, to: number): number[] {
    const { period } = this;
    const taken = this.neighbours[flow][hop].flatMap(
      (other) => this.bookings[other.flow]?.slots[other.hop].within(from, to) ?? [],
    );
    return [...taken.flat(), period * Math.ceil(from / period), period * Math.floor(to / period)];
  }

  private firstTrain(
    flow: number,
    firsts: readonly number[],
    reach: number,
    sent: number,
    { slack, firstSlack }: Need,
    { mayWait }: Style,
  ): { starts: number[]; width: number } | undefined {
    for (const waits of mayWait ? [false, true] : [false]) {
      for (const first of firsts) {
        if (!this.effort.spend()) return undefined;
        const width = Math.max(0, reach - first);
        const starts =
          first - sent <= firstSlack && this.train(flow, first, width, waits ? slack - (first - sent) : 0);
        if (starts) return { starts, width };
      }
    }
    return undefined;
  }

  /** The starts of a train's slots, which are `width` longer than a move and wait at most `slack` in all. */
  private train(flow: number, first: number, width: number, slack: number): number[] | undefined {
    const { pitch } = this;
    if (!this.isFree(flow, 0, first, first, width)) return undefined;
    const starts = [first];
    for (let hop = 1; hop < this.neighbours[flow].length; hop++) {
      const arrival = starts[hop - 1] + pitch;
      const latest = Math.min(first + hop * pitch + slack, arrival + this.period - 1);
      const isFree = (start: number): boolean => this.isFree(flow, hop, arrival, start, width);
      const waiting = (): number[] =>
        this.edges(flow, hop, arrival, latest).filter((edge) => arrival < edge && edge <= latest);
      const start = isFree(arrival)
        ? arrival
        : slack > 0
          ? waiting()
              .sort((a, b) => a - b)
              .find(isFree)
          : undefined;
      if (start === undefined) return undefined;
      starts.push(start);
    }
    return starts;
  }

  private isFree(flow: number, hop: number, arrival: number, start: number, width: number): boolean {
    const end = start + this.pitch + width;
    if ((start % this.period) + end - start > this.period) return false;
    return this.neighbours[flow][hop].every((other) => {
      const booking = this.bookings[other.flow];
      if (booking?.slots[other.hop].overlaps(start, end)) return false;
      return !(other.sharesPort && booking?.stays[other.hop].overlaps(this.stayFrom(arrival), end));
    });
  }

  /** A buffer for one packet must be empty already when the move towards it starts. */
  private stayFrom(arrival: number): number {
    return this.system.buffer > 1 ? arrival : arrival - this.pitch;
  }

  private book({ slots, stays }: Booking, starts: readonly number[], width: number): void {
    starts.forEach((start, hop) => {
      const end = start + this.pitch + width;
      slots[hop].add(start, end);
      if (hop > 0) stays[hop].add(this.stayFrom(starts[hop - 1] + this.pitch), end);
    });
  }
}
