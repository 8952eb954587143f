// A set of allowed turns that never has a cycle, so that any routing within it is free of deadlock and livelock.
import { linksFrom, type Topology } from '../../spec/network/topology.js';

/** A link, and one that leaves the router that it leads to. */
export type Turn = readonly [from: number, to: number];

/** Straight on first, then by the ports, and back the same way last. On a mesh that starts with XY's turns. */
export function allTurns(topology: Topology, broken: ReadonlySet<number>): Turn[] {
  const { links, ports, kind } = topology;
  const order = ([from, to]: Turn): number => {
    if (links[to].to === links[from].from) return ports ** 2 + 1;
    if (kind === 'custom' || links[from].fromPort === links[to].fromPort) return 0;
    return 1 + links[from].fromPort * ports + links[to].fromPort;
  };
  return links
    .flatMap(({ to }, link) => linksFrom(topology, to).map((next): Turn => [link, next]))
    .filter((turn) => !turn.some((link) => broken.has(link)))
    .sort((a, b) => order(a) - order(b));
}

export interface Successors {
  /** By channel. */
  readonly next: readonly (readonly number[])[];
}

/** It keeps its channels sorted as in Marchetti-Spaccamela, Nanni and Rohnert, "Maintaining a Topological Order under Edge Insertions". */
export class TurnGraph implements Successors {
  readonly next: number[][];
  /** Every allowed turn leads to a later channel. */
  readonly sorted: Int32Array;
  private readonly position: Int32Array;
  private readonly visit: Int32Array;
  private visits = 0;

  constructor(channels: number) {
    this.next = Array.from({ length: channels }, () => []);
    this.sorted = Int32Array.from(this.next.keys());
    this.position = this.sorted.slice();
    this.visit = new Int32Array(channels);
  }

  allows(from: number, to: number): boolean {
    return this.next[from].includes(to);
  }

  /** Allows the turn unless it would close a cycle. */
  offer(from: number, to: number): void {
    if (this.allows(from, to)) return;
    if (this.position[from] < this.position[to] || this.moveBehind(from, to)) this.next[from].push(to);
  }

  /** Moves all that `to` leads to behind `from`, unless `from` is among it. */
  private moveBehind(from: number, to: number): boolean {
    const { next, sorted, position, visit } = this;
    const [first, last, mark] = [position[to], position[from], ++this.visits];
    const stack = [to];
    visit[to] = mark;
    while (stack.length > 0) {
      const channel = stack.pop()!;
      if (channel === from) return false;
      for (const after of next[channel]) {
        if (position[after] > last || visit[after] === mark) continue;
        visit[after] = mark;
        stack.push(after);
      }
    }
    const moved: number[] = [];
    let free = first;
    const put = (channel: number): number => (sorted[(position[channel] = free++)] = channel);
    for (let at = first; at <= last; at++) {
      if (visit[sorted[at]] === mark) moved.push(sorted[at]);
      else put(sorted[at]);
    }
    moved.forEach(put);
    return true;
  }
}
