// The cheapest slot and route for a packet, given a price for each resource in each slot. Nearly all of the search's
// time goes here, so it is a kernel that weighs eight starting slots at once.
import { heapBytes, Kernel, type Allocate } from '../../simulators/kernel/kernel.js';
import { minPlus, MOST, SHORTS } from '../../simulators/kernel/vectors.js';
import type { Random } from '../../spec/random.js';
import type { Demand, Instance } from './instance.js';
import { EDGE, FROM, LINK, OFFSET, TO } from './routes.js';

/** Edges times slots that are weighed before compiling pays. Both forms give the same results. */
const WORTH_COMPILING = 500_000;

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the type is this very list
function layOut(instance: Instance, longestPeriod: number, allocate: Allocate) {
  const { resources, mostVertices, demands } = instance;
  const row = SHORTS * (Math.ceil(longestPeriod / SHORTS) + 1);
  const priceRow = row + (instance.cyclic ? instance.longestSpan : 0);
  const mostEdges = demands.reduce((most, { edges }) => Math.max(most, edges.length), 0);
  const [zeros, far, tolls, costs] = [0, 1, 2, 3].map((index) => resources * priceRow + index * row);
  return {
    ...{ minPlus, MOST, SHORTS, EDGE, FROM, TO, LINK, OFFSET, row, priceRow, zeros, far, tolls, costs },
    /** A row of prices for each resource, one of 0, one of `MOST`, one for sums, and one of costs for each vertex. */
    rows: allocate(Uint16Array, costs + mostVertices * row),
    /** By link, where its prices start. */
    pricesOf: allocate(Int32Array, instance.resourceOfLink.length),
    edges: allocate(Int32Array, mostEdges),
    isReached: allocate(Uint8Array, mostVertices),
    route: allocate(Int32Array, mostVertices),
  };
}

interface Paths {
  weigh(end: number, vertices: number, flits: number, inject: number, eject: number, starts: number): number;
  trace(end: number, vertices: number, flits: number, slot: number, seed: number): number;
}

function paths(scope: ReturnType<typeof layOut>): Paths {
  const { minPlus, MOST, SHORTS, EDGE, FROM, TO, LINK, OFFSET, row, zeros, far, tolls, costs } = scope;
  const { rows, pricesOf, edges, isReached, route } = scope;

  function relax(to: number, rival: number, a: number, b: number, starts: number): void {
    for (let at = 0; at < starts; at += SHORTS) minPlus(rows, to + at, rival + at, a + at, b + at);
  }

  /** Adds the prices that each of a packet's flits pays to the costs at `from`. */
  function pay(to: number, rival: number, from: number, cell: number, flits: number, starts: number): void {
    for (let flit = 1; flit < flits; flit++) relax(tolls, far, flit > 1 ? tolls : from, cell + flit, starts);
    relax(to, rival, flits > 1 ? tolls : from, cell, starts);
  }

  /** Finds the least cost of getting to each vertex from each starting slot, and returns the least of the last. */
  function weigh(
    end: number,
    vertices: number,
    flits: number,
    inject: number,
    eject: number,
    starts: number,
  ): number {
    pay(costs, far, zeros, inject, flits, starts);
    pay(costs, far, costs, eject, flits, starts);
    for (let vertex = 0; vertex < vertices; vertex++) isReached[vertex] = 0;
    for (let edge = 0; edge < end; edge += EDGE) {
      const vertex = edges[edge + TO];
      const to = costs + vertex * row;
      const cell = pricesOf[edges[edge + LINK]] + edges[edge + OFFSET];
      const rival = isReached[vertex] !== 0 ? to : far;
      pay(to, rival, costs + edges[edge + FROM] * row, cell, flits, starts);
      isReached[vertex] = 1;
    }
    const totals = costs + (vertices - 1) * row;
    minPlus(rows, totals + starts, far, far, far);
    minPlus(rows, tolls, far, far, far);
    for (let at = 0; at < starts; at += SHORTS) minPlus(rows, tolls, tolls, totals + at, zeros);
    let least = MOST;
    for (let lane = 0; lane < SHORTS; lane++) least = Math.min(least, rows[tolls + lane]);
    return least;
  }

  /** Puts one of the cheapest routes from a slot in `route`, at random, and returns its length. */
  function trace(end: number, vertices: number, flits: number, slot: number, seed: number): number {
    let noise = seed;
    let hops = 0;
    let chosen = end;
    for (let vertex = vertices - 1; vertex > 0; vertex = edges[chosen + FROM]) {
      let least = 0x7fffffff;
      for (let edge = chosen - EDGE; edge >= 0; edge -= EDGE) {
        if (edges[edge + TO] !== vertex) continue;
        const cell = pricesOf[edges[edge + LINK]] + edges[edge + OFFSET] + slot;
        let cost = rows[costs + edges[edge + FROM] * row + slot];
        for (let flit = 0; flit < flits; flit++) cost = Math.min(MOST, cost + rows[cell + flit]);
        noise = (Math.imul(noise, 0x2c1b3c6d) + 1) | 0;
        const key = (cost << 14) | (noise >>> 18);
        chosen = key < least ? edge : chosen;
        least = Math.min(least, key);
      }
      route[hops] = chosen;
      hops++;
    }
    return hops;
  }

  return { weigh, trace };
}

export class Pricing {
  /** By cell, which is `resource * priceRow + slot`. A price of 0 means free. */
  readonly prices: Uint16Array;
  readonly priceRow: number;
  /** What `trace` found: positions in the demand's edges, from the destination backwards. */
  readonly route: Int32Array;
  private readonly kernel: Kernel;
  private readonly heap: ReturnType<typeof layOut>;
  private paths: Paths;
  private workUntilCompiling = WORTH_COMPILING;
  private totals = 0;

  constructor(
    instance: Instance,
    readonly longestPeriod: number,
  ) {
    this.kernel = new Kernel(heapBytes((allocate) => layOut(instance, longestPeriod, allocate)));
    this.heap = layOut(instance, longestPeriod, this.kernel.allocate);
    const { rows, zeros, far, row, priceRow, pricesOf, route } = this.heap;
    rows.fill(MOST, far, far + row);
    pricesOf.set(instance.resourceOfLink.map((resource) => resource * priceRow));
    this.prices = rows.subarray(0, zeros);
    this.priceRow = priceRow;
    this.route = route;
    this.paths = this.kernel.link(paths, this.heap);
  }

  /** The least cost over the first `starts` slots. The other methods then tell more of this demand. */
  weigh({ edges, vertices, flits, inject, eject, transit }: Demand, starts: number): number {
    const { heap, priceRow, kernel } = this;
    if (
      this.workUntilCompiling > 0 &&
      (this.workUntilCompiling -= (edges.length / EDGE + 2) * flits * starts) <= 0
    )
      this.paths = { weigh: kernel.compile(this.paths.weigh), trace: kernel.compile(this.paths.trace) };
    heap.edges.set(edges);
    this.totals = heap.costs + (vertices - 1) * heap.row;
    return this.paths.weigh(
      edges.length,
      vertices,
      flits,
      inject * priceRow,
      eject * priceRow + transit,
      starts,
    );
  }

  costFrom(slot: number): number {
    return this.heap.rows[this.totals + slot];
  }

  /** One of the starting slots that have this cost. */
  startAt(cost: number, starts: number, random: Random): number {
    let slot = random.below(starts);
    while (this.costFrom(slot) !== cost) slot = slot + 1 < starts ? slot + 1 : 0;
    return slot;
  }

  /** Fills `route`, and returns its length. */
  trace({ edges, vertices, flits }: Demand, slot: number, random: Random): number {
    return this.paths.trace(edges.length, vertices, flits, slot, random.below(2 ** 30));
  }
}
