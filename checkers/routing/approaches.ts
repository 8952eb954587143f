import { GRANT, type RouteGraph } from './route-graph.js';

/** The shortest way to each position of an explored graph, from the nearest of some sources. */
export class Approaches {
  /** The positions that were found, nearest first. */
  readonly found: number[] = [];
  /** By position: the one before it or -1, and the offer that was taken there. */
  readonly previous: Int32Array;
  readonly offer: Int32Array;
  /** By position: the links so far, or -1 if it was not found. */
  readonly hops: Int32Array;

  constructor(private readonly graph: RouteGraph) {
    this.previous = new Int32Array(graph.size);
    this.offer = new Int32Array(graph.size);
    this.hops = new Int32Array(graph.size);
  }

  /** A packet that `isTooLong` takes no turn that must not wait. */
  search(sources: readonly number[], isTooLong = false): this {
    const { graph, found, previous, hops } = this;
    found.length = 0;
    hops.fill(-1);
    for (const source of sources) {
      for (let index = 0; index < graph.startCount; index++) {
        const start = graph.firstStart(source) + index;
        found.push(start);
        previous[start] = -1;
        hops[start] = 0;
      }
    }
    for (const position of found) {
      for (let move = graph.firstMove[position]; move < graph.endMove[position]; move++) {
        const target = graph.moveTarget.items[move];
        const offer = graph.moveOffer.items[move];
        if (hops[target] >= 0 || (isTooLong && graph.offerGrant.items[offer] === GRANT.WHOLE)) continue;
        found.push(target);
        previous[target] = position;
        this.offer[target] = offer;
        hops[target] = hops[position] + 1;
      }
    }
    return this;
  }

  /** From the source's position to this one. */
  pathTo(position: number): number[] {
    const path: number[] = [];
    for (let at = position; at >= 0; at = this.previous[at]) path.push(at);
    return path.reverse();
  }
}
