// Routing tables: of new routes, and of the present routing with the turns that close cycles taken care of.
import type { TurnLoads } from '../../checkers/routing/loads.js';
import { RouteGraph } from '../../checkers/routing/route-graph.js';
import { lastingFaults } from '../../spec/network/faults.js';
import { MAX_VCS, type Network } from '../../spec/network/network.js';
import { TableWriter, type LayeredLink } from '../../spec/network/routing/table-writer.js';
import type { Topology } from '../../spec/network/topology.js';
import type { Routes } from './balance.js';
import { allTurns, TurnGraph, type Turn } from './turn-graph.js';

export function tableOf({ choices, layers }: Routes, topology: Topology): TableWriter {
  const links = topology.links.length;
  const table = new TableWriter(topology, layers);
  const layered = (channel: number): LayeredLink => ({
    link: channel % links,
    layer: Math.floor(channel / links),
  });
  choices.forEach((choice, dest) =>
    choice.forEach((next, place) => {
      if (next >= 0) table.add(dest, place < layers * links ? layered(place) : undefined, [layered(next)]);
    }),
  );
  return table;
}

export interface Amendment {
  /** Those of the routing's turns that are forbidden, or that can lead to other channels. */
  readonly turns: readonly Turn[];
  readonly table: TableWriter;
}

/** By buffer, the links that a packet for one destination can take next, whatever its channel and the coin. */
type Ways = ReadonlyMap<number, readonly number[]>;

export class Amender {
  private readonly graph: RouteGraph;
  private readonly taken: readonly Turn[];
  /** Several ways to break the cycles, since it shows only later which of them will do. */
  private readonly cuts: readonly TurnGraph[];

  /** `known` is a set of turns that connects the network, if one was found. */
  constructor(
    private readonly network: Network,
    loads: TurnLoads,
    known: TurnGraph | undefined,
    private readonly checkpoint: () => void,
  ) {
    const { topology, faults } = network;
    this.graph = new RouteGraph(network);
    const taken = allTurns(topology, new Set(lastingFaults(faults))).filter((turn) => loads.of(...turn) > 0);
    const orders = [taken, taken.toSorted((a, b) => loads.of(...b) - loads.of(...a))];
    if (known) orders.push([...taken.filter((turn) => known.allows(...turn)), ...taken]);
    this.taken = taken;
    this.cuts = orders.map((turns) => {
      const cut = new TurnGraph(topology.links.length);
      for (const turn of turns) cut.offer(...turn);
      return cut;
    });
  }

  /** The routing without some turns, and without the offers that then lead nowhere, if each pair keeps a way. */
  forbidding(): Amendment | undefined {
    for (const cut of this.cuts) {
      const turns = this.taken.filter((turn) => !cut.allows(...turn));
      const table = turns.length > 0 && this.restricted(cut);
      if (table) return { turns, table };
    }
    return undefined;
  }

  /** The same ways, on which a packet moves up to the next range of channels where its own would get a cycle. */
  layering(): Amendment | undefined {
    const depths = this.cuts.map((cut) => this.climb(cut, () => undefined));
    const layers = Math.min(...depths);
    if (layers === 1 || layers > MAX_VCS) return undefined;
    const table = new TableWriter(this.network.topology, layers);
    const climbed = new Set<string>();
    this.climb(this.cuts[depths.indexOf(layers)], (dest, arrival, offers) => {
      table.add(dest, arrival, offers);
      for (const { link, layer } of offers)
        if (arrival && layer > arrival.layer) climbed.add(`${arrival.link},${link}`);
    });
    return { turns: this.taken.filter((turn) => climbed.has(String(turn))), table };
  }

  private ways(dest: number): Ways {
    const { graph } = this;
    const ways = new Map<number, number[]>();
    this.checkpoint();
    graph.explore(0, dest);
    for (const position of graph.reached.subarray(0, graph.reachedCount)) {
      const buffer = graph.bufferOf(position);
      if (graph.buffers.node[buffer] === dest) continue;
      const offered = graph.offerBuffer.items.subarray(graph.firstOffer[position], graph.endOffer[position]);
      ways.set(buffer, [...new Set([...(ways.get(buffer) ?? []), ...offered])]);
    }
    return ways;
  }

  private restricted(cut: TurnGraph): TableWriter | undefined {
    const { nodes, buffers } = this.graph;
    const table = new TableWriter(this.network.topology, 1);
    for (const dest of nodes) {
      const ways = this.ways(dest);
      const sources = nodes.filter((node) => node !== dest).map((node) => buffers.firstSource + node);
      const arrives = new Set<number>();
      for (const buffer of [...cut.sorted.toReversed(), ...sources]) {
        const isLink = buffer < buffers.firstSource;
        const kept = (ways.get(buffer) ?? []).filter(
          (link) => arrives.has(link) && (!isLink || cut.allows(buffer, link)),
        );
        if (kept.length > 0 || buffers.node[buffer] === dest) arrives.add(buffer);
        else if (!isLink) return undefined;
        if (kept.length > 0)
          table.add(
            dest,
            isLink ? { link: buffer, layer: 0 } : undefined,
            kept.map((link) => ({ link, layer: 0 })),
          );
      }
    }
    return table;
  }

  /** The layers that it takes, or Infinity if a packet can get stuck or circle. Upper ones fill as turns are met. */
  private climb(lowest: TurnGraph, add: TableWriter['add']): number {
    const { nodes, buffers } = this.graph;
    const layers = [lowest];
    const layerAfter = (layer: number, ...turn: Turn): number => {
      if (layer > 0) layers[layer].offer(...turn);
      if (layers[layer].allows(...turn)) return layer;
      layers[layer + 1] ??= new TurnGraph(buffers.firstSource);
      return layer + 1;
    };
    for (const dest of nodes) {
      const ways = this.ways(dest);
      const places = new Set(nodes.map((node) => (buffers.firstSource + node) * MAX_VCS));
      for (const place of places) {
        const [buffer, layer] = [Math.floor(place / MAX_VCS), place % MAX_VCS];
        if (buffers.node[buffer] === dest) continue;
        const isLink = buffer < buffers.firstSource;
        const offers = (ways.get(buffer) ?? []).map((link) => ({
          link,
          layer: isLink ? layerAfter(layer, buffer, link) : 0,
        }));
        if (offers.length === 0 || layers.length > MAX_VCS) return Infinity;
        add(dest, isLink ? { link: buffer, layer } : undefined, offers);
        for (const offer of offers) places.add(offer.link * MAX_VCS + offer.layer);
      }
    }
    return layers.length;
  }
}
