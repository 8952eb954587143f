// Writes a routing table as the CSV that `table.ts` reads.
import { IntList } from '../../int-list.js';
import type { MessageClass } from '../network.js';
import { nodeName, portName } from '../names.js';
import { linksBetween, type Topology } from '../topology.js';

/** A link, on one of the ranges that a class's virtual channels are split into. */
export interface LayeredLink {
  readonly link: number;
  readonly layer: number;
}

const PLAIN_NAME = /^[a-z_][\w.-]*$/i;

export class TableWriter {
  /** By node: destination, arrival and choice, in turn. An arrival is `link * layers + layer`, or -1. */
  private readonly entries: IntList[];
  private readonly choices: (readonly LayeredLink[])[] = [];
  private readonly known = new Map<string, number>();

  constructor(
    private readonly topology: Topology,
    readonly layers: number,
  ) {
    this.entries = Array.from({ length: topology.nodes }, () => new IntList());
  }

  /** Without an arrival it is for the node's own packets. Arrivals that get no entry must not occur. */
  add(dest: number, arrival: LayeredLink | undefined, offers: readonly LayeredLink[]): void {
    const key = offers.map(({ link, layer }) => link * this.layers + layer).join();
    if (!this.known.has(key)) this.known.set(key, this.choices.push(offers) - 1);
    const entries = this.entries[this.topology.links[offers[0].link].from];
    entries.push(dest);
    entries.push(arrival ? arrival.link * this.layers + arrival.layer : -1);
    entries.push(this.known.get(key)!);
  }

  /** Each class needs a channel for each layer. */
  text(classes: readonly Pick<MessageClass, 'vcs'>[]): string {
    const { layers, topology } = this;
    const counts = classes.map(({ vcs }) => vcs);
    const start = (layer: number): number =>
      layer === layers ? Math.max(...counts) : Math.floor((layer * Math.min(...counts)) / layers);
    const range = (layer: number): string => [...new Set([start(layer), start(layer + 1) - 1])].join('..');
    const lines = [layers > 1 ? 'node,dst,from,next,in-vcs,vcs' : 'node,dst,from,next'];
    this.entries.forEach((entries, node) => {
      for (const { dest, arrival, choice } of compacted(entries.view())) {
        const isLink = arrival !== undefined && arrival >= 0;
        const local = topology.names?.includes('local') ? this.node(node) : 'local';
        const from = isLink ? this.end(Math.floor(arrival / layers), 'from') : arrival ? local : '';
        for (const { link, layer } of this.choices[choice]) {
          const vcs = layers > 1 ? [isLink ? range(arrival % layers) : '', range(layer)] : [];
          lines.push(
            [
              this.node(node),
              dest === undefined ? '*' : this.node(dest),
              from,
              this.end(link, 'to'),
              ...vcs,
            ].join(),
          );
        }
      }
    });
    return `${lines.join('\n')}\n`;
  }

  /** A user's name is written only if no reader can take it for anything else. */
  private node(node: number): string {
    const name = this.topology.names?.[node] ?? '';
    return PLAIN_NAME.test(name) ? name : `"${nodeName(this.topology, node)}"`;
  }

  private end(link: number, side: 'from' | 'to'): string {
    const { topology } = this;
    const { from, to, fromPort, toPort } = topology.links[link];
    if (topology.kind === 'custom' && linksBetween(topology, from, to).length === 1)
      return this.node(topology.links[link][side]);
    return portName(topology, side === 'to' ? fromPort : toPort);
  }
}

interface Row {
  readonly dest?: number;
  readonly arrival?: number;
  readonly choice: number;
}

/** The commonest choice is for `*`, and an arrival is named only where a destination's arrivals differ. */
function compacted(entries: Int32Array): Row[] {
  const byDest = new Map<number, Row[]>();
  const uses = new Map<number, number>();
  for (let at = 0; at < entries.length; at += 3) {
    const [dest, arrival, choice] = [entries[at], entries[at + 1], entries[at + 2]];
    if (!byDest.has(dest)) byDest.set(dest, []);
    byDest.get(dest)!.push({ dest, arrival, choice });
    uses.set(choice, (uses.get(choice) ?? 0) + 1);
  }
  if (uses.size === 0) return [];
  const [[usual]] = [...uses].sort((a, b) => b[1] - a[1]);
  const named = [...byDest].flatMap(([dest, rows]) =>
    rows.every(({ choice }) => choice === rows[0].choice) ? [{ dest, choice: rows[0].choice }] : rows,
  );
  return [...named.filter(({ choice }) => choice !== usual), { choice: usual }];
}
