// The search for a table of a given period. A packet without a place takes the slot and route that hurt least,
// and evicts whatever is in the way. Long packets are dear to evict, and so are packets that often found no free
// place, and slots that were often fought over.
import { MOST } from '../../simulators/kernel/vectors.js';
import type { Effort } from '../../solvers/effort.js';
import type { Random } from '../../spec/random.js';
import type { Booking, Instance } from './instance.js';
import type { Pricing } from './pricing.js';
import { LINK, OFFSET } from './routes.js';

const FREE = -1;
/** What was learnt is halved after this many steps for each packet, so that old fights do not outweigh new ones. */
const MEMORY = 40;
/** A slot of a packet's span weighs as much as this many fights, or less where sums of prices would saturate. */
const WORTH = { perSlot: 12, ofPacket: 4096 };
/** A channel with more packets than this has them close together anyway. */
const MOST_SPREAD = 512;

export class Repair {
  /** Spent on this period. */
  steps = 0;
  /** The steps between two halvings. Those visit every cell, so in a large, sparse table they are rarer. */
  readonly memory: number;
  private readonly waiting: number[] = [];
  /** By packet: what evicting it costs at first, how often it had to evict others, its slot, and the length of its route. */
  private readonly worth: Int32Array;
  private readonly evictions: Int32Array;
  private readonly slots: Int32Array;
  private readonly hops: Int32Array;
  /** From `first[packet]` on: its route, and the cells that its first flit takes. */
  private readonly first: Int32Array;
  private readonly routes: Int32Array;
  private readonly cells: Int32Array;
  /** By cell, which is a resource in a slot: the packet in it, and how often it was fought over. */
  private readonly owner: Int32Array;
  private readonly contention: Int32Array;
  private stepsToForget: number;

  /** Keeps as much of an earlier table as fits. It takes `pricing` over from any earlier search. */
  constructor(
    private readonly instance: Instance,
    private readonly pricing: Pricing,
    public period: number,
    earlier: readonly Booking[],
    private readonly random: Random,
  ) {
    const { packets, longestSpan } = instance;
    const mostFlits = instance.demands.reduce((most, { flits }) => Math.max(most, flits), 1);
    const scale = Math.min(WORTH.perSlot, WORTH.ofPacket / (longestSpan * mostFlits));
    this.worth = new Int32Array(packets.map(({ span }) => Math.ceil(scale * (span - 1))));
    this.evictions = new Int32Array(packets.length);
    this.slots = new Int32Array(packets.length);
    this.hops = new Int32Array(packets.length);
    this.first = new Int32Array(packets.length + 1);
    packets.forEach(({ transit, vertices }, packet) => {
      this.first[packet + 1] = this.first[packet] + Math.min(transit, vertices) + 2;
    });
    this.routes = new Int32Array(this.first[packets.length]);
    this.cells = new Int32Array(this.routes.length);
    this.owner = new Int32Array(pricing.prices.length).fill(FREE);
    this.contention = new Int32Array(this.owner.length);
    this.stepsToForget = this.memory = Math.max(MEMORY * packets.length, this.owner.length >> 3);
    pricing.prices.fill(0);
    earlier.forEach(({ slot, edges }, packet) => {
      for (let hop = 0; hop < edges.length; hop++) pricing.route[hop] = edges[hop];
      const fits = slot < instance.starts(packets[packet], period);
      if (fits) this.plan(packet, slot, edges.length);
      if (fits && this.isFree(packet)) this.enter(packet);
      else this.waiting.push(packet);
    });
  }

  /** Goes on for at most `steps` placements, and returns the table once every packet has a place. */
  run(effort: Effort, steps: number): Booking[] | undefined {
    const { waiting, instance, pricing, random } = this;
    for (let step = 0; waiting.length > 0; step++) {
      if (step >= steps || !effort.spend()) return undefined;
      const at = random.below(waiting.length);
      const packet = waiting[at];
      waiting[at] = waiting[waiting.length - 1];
      waiting.pop();
      const demand = instance.packets[packet];
      const starts = instance.starts(demand, this.period);
      const cost = pricing.weigh(demand, starts);
      if (cost > 0) this.evictions[packet]++;
      this.place(packet, pricing.startAt(cost, starts, random));
      this.steps++;
      if (--this.stepsToForget === 0) this.forget();
    }
    return this.bookings();
  }

  /** Goes on from a finished, drained table to a shorter period, with all that it has learnt. */
  shorten(period: number): void {
    this.instance.packets.forEach(({ span }, packet) => {
      if (this.slots[packet] + span <= period) return;
      this.leave(packet);
      this.waiting.push(packet);
    });
    this.period = period;
    this.steps = 0;
  }

  /** Moves each packet of a finished table to the free slot farthest from the others of its channel. */
  spread(): Booking[] {
    const { instance, period, pricing, slots } = this;
    const { packets } = instance;
    let first = 0;
    packets.forEach((demand, packet) => {
      if (packets[first] !== demand) first = packet;
      if (demand.packets === 1 || demand.packets > MOST_SPREAD) return;
      this.leave(packet);
      const others = slots.subarray(first, first + demand.packets).filter((_, at) => first + at !== packet);
      others.sort();
      const starts = instance.starts(demand, period);
      pricing.weigh(demand, starts);
      let [best, widest] = [-1, -1];
      for (let slot = 0, next = 0; slot < starts; slot++) {
        while (next < others.length && others[next] < slot) next++;
        if (pricing.costFrom(slot) > 0) continue;
        const before = slot - (others[next - 1] ?? others.at(-1)! - period);
        const after = (others[next] ?? others[0] + period) - slot;
        // The sum of the gaps' squares falls by twice this product.
        if (before * after > widest) [best, widest] = [slot, before * after];
      }
      this.place(packet, best);
    });
    return this.bookings();
  }

  private bookings(): Booking[] {
    const { slots, hops, first, routes } = this;
    return this.instance.packets.map((_, packet) => {
      const edges: number[] = [];
      for (let hop = 0; hop < hops[packet]; hop++) edges.push(routes[first[packet] + hop]);
      return { slot: slots[packet], edges };
    });
  }

  /** The packet's demand must be the last that was weighed. */
  private place(packet: number, slot: number): void {
    this.plan(packet, slot, this.pricing.trace(this.instance.packets[packet], slot, this.random));
    this.enter(packet);
  }

  /** Notes a slot, and the route that `pricing` holds. */
  private plan(packet: number, slot: number, hops: number): void {
    const { routes, cells } = this;
    const { route } = this.pricing;
    const { resourceOfLink, packets } = this.instance;
    const { edges, inject, eject, transit } = packets[packet];
    const first = this.first[packet];
    for (let hop = 0; hop < hops; hop++) {
      const edge = (routes[first + hop] = route[hop]);
      cells[first + hop] = this.cellOf(resourceOfLink[edges[edge + LINK]], slot + edges[edge + OFFSET]);
    }
    cells[first + hops] = this.cellOf(inject, slot);
    cells[first + hops + 1] = this.cellOf(eject, slot + transit);
    this.slots[packet] = slot;
    this.hops[packet] = hops;
  }

  private cellOf(resource: number, slot: number): number {
    return resource * this.pricing.priceRow + (slot < this.period ? slot : slot % this.period);
  }

  /** The cell that a later flit takes, where the first takes `cell`. */
  private behind(cell: number, flit: number): number {
    if (flit === 0) return cell;
    const { priceRow } = this.pricing;
    return this.cellOf(Math.floor(cell / priceRow), (cell % priceRow) + flit);
  }

  private isFree(packet: number): boolean {
    const { cells, owner } = this;
    const first = this.first[packet];
    for (let flit = this.instance.packets[packet].flits - 1; flit >= 0; flit--)
      for (let at = first + this.hops[packet] + 1; at >= first; at--)
        if (owner[this.behind(cells[at], flit)] !== FREE) return false;
    return true;
  }

  private enter(packet: number): void {
    const { cells, owner, contention } = this;
    const first = this.first[packet];
    for (let flit = this.instance.packets[packet].flits - 1; flit >= 0; flit--) {
      for (let at = first + this.hops[packet] + 1; at >= first; at--) {
        const cell = this.behind(cells[at], flit);
        const rival = owner[cell];
        if (rival !== FREE) {
          this.leave(rival);
          this.waiting.push(rival);
          contention[cell]++;
        }
        this.assign(cell, packet);
      }
    }
  }

  private leave(packet: number): void {
    const { cells } = this;
    const first = this.first[packet];
    for (let flit = this.instance.packets[packet].flits - 1; flit >= 0; flit--)
      for (let at = first + this.hops[packet] + 1; at >= first; at--)
        this.assign(this.behind(cells[at], flit), FREE);
  }

  private assign(cell: number, packet: number): void {
    const { prices, priceRow } = this.pricing;
    const price = packet === FREE ? 0 : this.worth[packet] + this.evictions[packet] + this.contention[cell];
    this.owner[cell] = packet;
    prices[cell] = Math.min(price, MOST);
    if (!this.instance.cyclic) return;
    // A row runs on past the period by repeating itself, so that no index wraps while a packet is weighed.
    const end = cell - (cell % priceRow) + this.period + this.instance.longestSpan;
    for (let copy = cell + this.period; copy < end; copy += this.period) prices[copy] = prices[cell];
  }

  private forget(): void {
    const { contention, owner, evictions } = this;
    for (let packet = 0; packet < evictions.length; packet++) evictions[packet] >>= 1;
    for (let cell = 0; cell < owner.length; cell++) {
      contention[cell] >>= 1;
      if (owner[cell] !== FREE) this.assign(cell, owner[cell]);
    }
    this.stepsToForget = this.memory;
  }
}
