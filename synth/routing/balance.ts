// One way for each pair within a set of turns: a shortest one, and among those the least loaded.
import { linksFrom } from '../../spec/network/topology.js';
import type { Survivor } from './trees.js';
import type { Successors } from './turn-graph.js';

/**
 * A layer is a range of virtual channels. A place is a channel, `layer * links + link`, or after those a node's
 * source.
 */
export interface Routes {
  readonly layers: number;
  /** By destination and place, the next channel, or -1 where no packet comes or it has arrived. */
  readonly choices: readonly Int32Array[];
  /** In pairs: on all links together, and on the busiest. */
  readonly totalLoad: number;
  readonly peakLoad: number;
}

/** A link's price rises with this power of its load. */
const STEEPNESS = 4;

export class Balancer {
  private readonly firstSource: number;
  private readonly next: (readonly number[])[];
  private readonly previous: number[][];
  private readonly loads: Float64Array;
  private readonly choices: Int32Array[] = [];
  /** For one destination: the places that reach it, nearest first, and each one's hops, price and pairs. */
  private readonly found: Int32Array;
  private foundCount = 0;
  private readonly hops: Int32Array;
  private readonly price: Float64Array;
  private readonly pairs: Int32Array;

  constructor(
    private readonly survivor: Survivor,
    turns: Successors,
    private readonly layers: number,
  ) {
    const { topology, broken } = survivor;
    const links = topology.links.length;
    const starts = Array.from({ length: topology.nodes }, (_, node) =>
      linksFrom(topology, node)
        .filter((link) => !broken.has(link))
        .flatMap((link) => Array.from({ length: layers }, (_, layer) => layer * links + link)),
    );
    this.firstSource = layers * links;
    this.next = [
      ...turns.next.map((all) => all.toSorted((a, b) => (a % links) - (b % links) || a - b)),
      ...starts,
    ];
    this.previous = this.next.map(() => []);
    this.next.forEach((all, place) => all.forEach((channel) => this.previous[channel].push(place)));
    this.loads = new Float64Array(links);
    this.found = new Int32Array(this.next.length);
    this.hops = new Int32Array(this.next.length);
    this.pairs = new Int32Array(this.next.length);
    this.price = new Float64Array(this.next.length);
  }

  /** The first pass takes the lowest ports, and each later one routes every destination again around the load. */
  pass(checkpoint: () => void): Routes | undefined {
    const { survivor, choices, loads, hops, layers } = this;
    for (const dest of survivor.nodes) {
      checkpoint();
      this.searchFrom(dest);
      if (survivor.nodes.some((source) => source !== dest && hops[this.firstSource + source] < 0))
        return undefined;
      const before = choices[dest];
      if (before) this.carry(before, -1);
      this.carry((choices[dest] = this.choose(before !== undefined)), 1);
    }
    const totalLoad = loads.reduce((sum, load) => sum + load, 0);
    return {
      layers,
      choices: choices.slice(),
      totalLoad,
      peakLoad: loads.reduce((a, b) => Math.max(a, b), 0),
    };
  }

  private searchFrom(dest: number): void {
    const { found, hops, previous, loads } = this;
    const { inLink, ports } = this.survivor.topology;
    let count = 0;
    hops.fill(-1);
    // Marked but not listed, since nothing is sent from there.
    hops[this.firstSource + dest] = 0;
    for (const link of inLink.subarray(dest * ports, (dest + 1) * ports)) {
      for (let layer = 0; link >= 0 && layer < this.layers; layer++)
        hops[(found[count++] = layer * loads.length + link)] = 0;
    }
    for (let index = 0; index < count; index++) {
      for (const place of previous[found[index]]) {
        if (hops[place] < 0) hops[(found[count++] = place)] = hops[found[index]] + 1;
      }
    }
    this.foundCount = count;
  }

  private choose(avoidsLoad: boolean): Int32Array {
    const { found, hops, price, loads, next } = this;
    const choice = new Int32Array(next.length).fill(-1);
    for (let index = 0; index < this.foundCount; index++) {
      const place = found[index];
      let least = hops[place] === 0 ? 0 : Infinity;
      for (const channel of next[place]) {
        if (hops[place] === 0 || hops[channel] !== hops[place] - 1 || price[channel] >= least) continue;
        least = price[channel];
        choice[place] = channel;
      }
      price[place] =
        least + (avoidsLoad && place < this.firstSource ? loads[place % loads.length] ** STEEPNESS : 0);
    }
    return choice;
  }

  /** Adds or takes away a destination's load, and forgets the choices that no packet meets. */
  private carry(choice: Int32Array, sign: number): void {
    const { found, pairs, loads } = this;
    pairs.fill(0).fill(1, this.firstSource);
    for (let index = this.foundCount - 1; index >= 0; index--) {
      const place = found[index];
      if (pairs[place] === 0) choice[place] = -1;
      if (choice[place] < 0) continue;
      pairs[choice[place]] += pairs[place];
      loads[choice[place] % loads.length] += sign * pairs[place];
    }
  }
}
