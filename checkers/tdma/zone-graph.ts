import type { Dbm } from '../../solvers/dbm.js';
import { StateTable } from '../../solvers/state-table.js';
import { encode, renumbered, type Configuration } from './configuration.js';

/** A symbolic state, and how it came to be: by a step of `parent`, or as the union of two others. */
export interface ZoneNode {
  readonly configuration: Configuration;
  readonly zone: Dbm;
  readonly parent?: ZoneNode;
  /** An index into the parent's steps. */
  readonly step?: number;
  readonly halves?: readonly [ZoneNode, ZoneNode];
  /** Whether a larger node has taken its place. */
  isCovered: boolean;
}

/**
 * The states found so far, and those that wait to be expanded. Independent events give zones that differ only in
 * the order of those events, so zones are joined whenever their union is convex. That is exact.
 */
export class ZoneGraph {
  nodes = 0;
  private readonly configurations = new StateTable();
  private readonly buckets: { configuration: Configuration; nodes: ZoneNode[] }[] = [];
  private readonly words: Uint32Array;
  private waiting: ZoneNode[] = [];
  private coming: ZoneNode[] = [];

  constructor({ cores, ports, arrived }: Configuration, buffer: number) {
    this.words = new Uint32Array(3 * cores.length + (1 + buffer) * ports.length + arrived.length);
  }

  add(next: Configuration, zone: Dbm, parent?: ZoneNode, step?: number): void {
    const number = this.configurations.add(this.words, encode(next, this.words));
    const bucket = (this.buckets[number] ??= { configuration: renumbered(next), nodes: [] });
    const { configuration, nodes } = bucket;
    if (nodes.some((known) => known.zone.includes(zone))) return;
    let node: ZoneNode = { configuration, zone, parent, step, isCovered: false };
    for (let at = nodes.length - 1; at >= 0; at--) {
      const known = nodes[at];
      const union = node.zone.includes(known.zone) ? node.zone : node.zone.union(known.zone);
      if (!union) continue;
      known.isCovered = true;
      nodes.splice(at, 1);
      if (union === node.zone) continue;
      node = { configuration, zone: union, halves: [known, node], isCovered: false };
      at = nodes.length;
    }
    nodes.push(node);
    this.coming.push(node);
    this.nodes++;
  }

  /** Breadth first, so that the two ways round a pair of events meet before either is expanded. */
  take(): ZoneNode | undefined {
    for (;;) {
      if (this.waiting.length === 0) [this.waiting, this.coming] = [this.coming.reverse(), []];
      const node = this.waiting.pop();
      if (!node?.isCovered) return node;
    }
  }
}
