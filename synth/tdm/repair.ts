// The search for a table of a given period. A packet without a place takes the slot and route that hurt least,
// and evicts whatever is in the way. Long packets are dear to evict, and so are slots that were often fought over.
import type { Effort } from '../../solvers/effort.js';
import type { Random } from '../../spec/random.js';
import type { Booking, Demand, Instance } from './instance.js';
import { EDGE, FROM, LINK, OFFSET, TO } from './routes.js';

const FREE = -1;
const FAR = 2 ** 29;
/** What was learnt is halved after this many steps for each packet, so that old fights do not outweigh new ones. */
const MEMORY = 200;
/** A channel with more packets than this has them close together anyway. */
const MOST_SPREAD = 512;

export class Repair {
  private readonly bookings: (Booking | undefined)[];
  private readonly waiting: number[] = [];
  /** By cell, which is a resource in a slot: the packet in it, and how often it was fought over. */
  private readonly owner: Int32Array;
  private readonly contention: Int32Array;
  /** What taking a cell costs. A row runs on past the period by repeating itself, so that no index wraps. */
  private readonly price: Int32Array;
  private readonly row: number;
  /** By vertex of a route graph and starting slot, the least cost of getting there. */
  private readonly costs: Int32Array;
  private steps = 0;

  /** Keeps as much of an earlier table as fits. */
  constructor(
    private readonly instance: Instance,
    private readonly period: number,
    earlier: readonly Booking[],
    private readonly random: Random,
  ) {
    const { resources, packets } = instance;
    this.row = period + (instance.cyclic ? instance.longestSpan : 0);
    this.owner = new Int32Array(resources * this.row).fill(FREE);
    this.contention = new Int32Array(this.owner.length);
    this.price = new Int32Array(this.owner.length);
    this.costs = new Int32Array(instance.mostVertices * period);
    this.bookings = packets.map(() => undefined);
    earlier.forEach((booking, packet) => {
      let fits = booking.slot < instance.starts(packets[packet], period);
      if (fits) this.eachCell(packet, booking, (cell) => (fits &&= this.owner[cell] === FREE));
      if (fits) this.enter(packet, booking);
      else this.waiting.push(packet);
    });
  }

  /** Goes on for at most `steps` placements, and returns the table once every packet has a place. */
  run(effort: Effort, steps: number): Booking[] | undefined {
    const { waiting, instance } = this;
    for (let step = 0; waiting.length > 0; step++) {
      if (step >= steps || !effort.spend()) return undefined;
      const at = this.random.below(waiting.length);
      const packet = waiting[at];
      waiting[at] = waiting[waiting.length - 1];
      waiting.pop();
      const demand = instance.packets[packet];
      const starts = this.weigh(demand);
      this.enter(packet, this.trace(demand, starts, this.cheapestStart(demand, starts)));
      if (++this.steps % (MEMORY * instance.packets.length) === 0) this.forget();
    }
    return this.bookings as Booking[];
  }

  /** Moves each packet of a finished table to the free slot farthest from the others of its channel. */
  spread(): Booking[] {
    const { instance, period, bookings } = this;
    const { packets } = instance;
    let first = 0;
    packets.forEach((demand, packet) => {
      if (packets[first] !== demand) first = packet;
      if (demand.packets === 1 || demand.packets > MOST_SPREAD) return;
      this.leave(packet);
      const others = bookings.slice(first, first + demand.packets).flatMap((each) => each?.slot ?? []);
      others.sort((a, b) => a - b);
      const starts = this.weigh(demand);
      const total = (demand.vertices - 1) * starts;
      let [best, widest] = [-1, -1];
      for (let slot = 0, next = 0; slot < starts; slot++) {
        while (next < others.length && others[next] < slot) next++;
        if (this.costs[total + slot] > 0) continue;
        const before = slot - (others[next - 1] ?? others.at(-1)! - period);
        const after = (others[next] ?? others[0] + period) - slot;
        // The sum of the gaps' squares falls by twice this product.
        if (before * after > widest) [best, widest] = [slot, before * after];
      }
      this.enter(packet, this.trace(demand, starts, best));
    });
    return bookings as Booking[];
  }

  /** Fills `costs` for every starting slot at once, and returns how many there are. */
  private weigh(demand: Demand): number {
    const { costs, price, row } = this;
    const { resourceOfLink } = this.instance;
    const { edges, flits } = demand;
    const starts = this.instance.starts(demand, this.period);
    costs.fill(FAR, starts, demand.vertices * starts);
    for (let slot = 0; slot < starts; slot++)
      costs[slot] =
        this.priceFrom(demand.inject * row + slot, flits) +
        this.priceFrom(demand.eject * row + slot + demand.transit, flits);
    for (let edge = 0; edge < edges.length; edge += EDGE) {
      const from = edges[edge + FROM] * starts;
      const to = edges[edge + TO] * starts;
      const cell = resourceOfLink[edges[edge + LINK]] * row + edges[edge + OFFSET];
      for (let slot = 0; slot < starts; slot++) {
        const toll = flits === 1 ? price[cell + slot] : this.priceFrom(cell + slot, flits);
        // The lesser of two costs without a branch, which here could not be predicted.
        const gain = (costs[from + slot] + toll - costs[to + slot]) | 0;
        costs[to + slot] += gain & (gain >> 31);
      }
    }
    return starts;
  }

  private priceFrom(cell: number, flits: number): number {
    let sum = this.price[cell];
    for (let flit = 1; flit < flits; flit++) sum += this.price[cell + flit];
    return sum;
  }

  private cheapestStart({ vertices }: Demand, starts: number): number {
    const total = (vertices - 1) * starts;
    let best = 0;
    for (let slot = 1, ties = 1; slot < starts; slot++) {
      const excess = this.costs[total + slot] - this.costs[total + best];
      if (excess < 0) ties = 0;
      if (excess <= 0 && this.random.below(++ties) === 0) best = slot;
    }
    return best;
  }

  /** One of the cheapest routes from a starting slot, at random. */
  private trace({ edges, vertices, flits }: Demand, starts: number, slot: number): Booking {
    const { costs, row } = this;
    const { resourceOfLink } = this.instance;
    const route: number[] = [];
    for (let vertex = vertices - 1, end = edges.length; vertex > 0; vertex = edges[end + FROM]) {
      for (let edge = end - EDGE, ties = 0; edge >= 0; edge -= EDGE) {
        if (edges[edge + TO] !== vertex) continue;
        const cell = resourceOfLink[edges[edge + LINK]] * row + edges[edge + OFFSET] + slot;
        const cost = costs[edges[edge + FROM] * starts + slot] + this.priceFrom(cell, flits);
        if (cost === costs[vertex * starts + slot] && this.random.below(++ties) === 0) end = edge;
      }
      route.push(end);
    }
    return { slot, edges: route };
  }

  private enter(packet: number, booking: Booking): void {
    this.eachCell(packet, booking, (cell) => {
      const rival = this.owner[cell];
      if (rival !== FREE) {
        this.leave(rival);
        this.waiting.push(rival);
        this.contention[cell]++;
      }
      this.assign(cell, packet);
    });
    this.bookings[packet] = booking;
  }

  private leave(packet: number): void {
    this.eachCell(packet, this.bookings[packet]!, (cell) => this.assign(cell, FREE));
    this.bookings[packet] = undefined;
  }

  private assign(cell: number, packet: number): void {
    const { row, period } = this;
    const price = packet === FREE ? 0 : this.instance.packets[packet].span + this.contention[cell];
    this.owner[cell] = packet;
    for (let copy = cell, end = cell - (cell % row) + row; copy < end; copy += period)
      this.price[copy] = price;
  }

  private forget(): void {
    const { contention, owner } = this;
    for (let cell = 0; cell < owner.length; cell++) {
      contention[cell] >>= 1;
      if (cell % this.row < this.period) this.assign(cell, owner[cell]);
    }
  }

  private eachCell(packet: number, { slot, edges: route }: Booking, visit: (cell: number) => void): void {
    const { row, period } = this;
    const { resourceOfLink, packets } = this.instance;
    const { edges, flits, inject, eject, transit } = packets[packet];
    for (let at = slot; at < slot + flits; at++) {
      visit(inject * row + (at % period));
      visit(eject * row + ((at + transit) % period));
      for (const edge of route)
        visit(resourceOfLink[edges[edge + LINK]] * row + ((at + edges[edge + OFFSET]) % period));
    }
  }
}
