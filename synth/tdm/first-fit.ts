import { lowestBit } from '../../simulators/kernel/bits.js';
import type { Random } from '../../spec/random.js';
import type { Booking, Demand, Instance } from './instance.js';
import { EDGE, FROM, LINK, OFFSET, TO } from './routes.js';

/** A first table: each packet, longest first, in the earliest slot in which one of its routes is free. */
export function firstFit(
  instance: Instance,
  random: Random,
  poll: () => void,
): { period: number; bookings: Booking[] } {
  const calendar = new Calendar(instance, random);
  const order = instance.packets
    .map(({ span }, packet) => ({ packet, key: span + random.fraction() }))
    .sort((a, b) => b.key - a.key);
  const bookings = Array<Booking>(order.length);
  let period = 0;
  order.forEach(({ packet }, done) => {
    if (done % 1024 === 1023) poll();
    const demand = instance.packets[packet];
    bookings[packet] = calendar.book(demand);
    period = Math.max(period, bookings[packet].slot + demand.span);
  });
  return { period, bookings };
}

/** A bit for each resource and slot, so that 32 starting slots are tried at once. */
class Calendar {
  private words = 1;
  private busy: Int32Array;
  /** By vertex, the starting slots from which a free route leads there. */
  private readonly reached: Int32Array;

  constructor(
    private readonly instance: Instance,
    private readonly random: Random,
  ) {
    this.busy = new Int32Array(instance.resources);
    this.reached = new Int32Array(instance.mostVertices);
  }

  book(demand: Demand): Booking {
    const { reached } = this;
    const { resourceOfLink } = this.instance;
    const { edges, vertices, flits, transit } = demand;
    for (let base = 0; ; base += 32) {
      while (base + demand.span + 64 > 32 * this.words) this.grow();
      const ends = this.free(demand.inject, base, flits) & this.free(demand.eject, base + transit, flits);
      if (ends === 0) continue;
      reached.fill(0, 1, vertices)[0] = ends;
      for (let edge = 0; edge < edges.length; edge += EDGE) {
        const starts = reached[edges[edge + FROM]];
        if (starts === 0) continue;
        const link = resourceOfLink[edges[edge + LINK]];
        reached[edges[edge + TO]] |= starts & this.free(link, base + edges[edge + OFFSET], flits);
      }
      if (reached[vertices - 1] !== 0) return this.take(demand, base, lowestBit(reached[vertices - 1]));
    }
  }

  private take(
    { edges, vertices, flits, transit, inject, eject }: Demand,
    base: number,
    bit: number,
  ): Booking {
    const { resourceOfLink } = this.instance;
    const slot = base + bit;
    const route: number[] = [];
    for (let vertex = vertices - 1, end = edges.length; vertex > 0;) {
      let [chosen, seen] = [-1, 0];
      for (let edge = 0; edge < end; edge += EDGE) {
        if (edges[edge + TO] !== vertex || !((this.reached[edges[edge + FROM]] >> bit) & 1)) continue;
        const isFree = this.free(resourceOfLink[edges[edge + LINK]], slot + edges[edge + OFFSET], flits) & 1;
        if (isFree && this.random.below(++seen) === 0) chosen = edge;
      }
      route.push(chosen);
      [vertex, end] = [edges[chosen + FROM], chosen];
    }
    for (const edge of route)
      this.mark(resourceOfLink[edges[edge + LINK]], slot + edges[edge + OFFSET], flits);
    this.mark(inject, slot, flits);
    this.mark(eject, slot + transit, flits);
    return { slot, edges: route };
  }

  /** Bit k is set if the resource is free for `flits` slots from `slot + k`. */
  private free(resource: number, slot: number, flits: number): number {
    let taken = 0;
    for (let at = slot; at < slot + flits; at++) {
      const word = resource * this.words + (at >> 5);
      taken |= (this.busy[word] >>> at) | ((this.busy[word + 1] << 1) << ~at);
    }
    return ~taken;
  }

  private mark(resource: number, slot: number, flits: number): void {
    for (let at = slot; at < slot + flits; at++) this.busy[resource * this.words + (at >> 5)] |= 1 << at;
  }

  private grow(): void {
    const { busy, words } = this;
    this.words *= 2;
    this.busy = new Int32Array(2 * busy.length);
    for (let row = 0; row < busy.length; row += words)
      this.busy.set(busy.subarray(row, row + words), 2 * row);
  }
}
