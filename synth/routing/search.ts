// Routes for any network whose working links connect it. Each candidate starts from the turns of two trees, which
// connect every pair, and then allows as many more as close no cycle, the most wanted first.
import type { TurnLoads } from '../../checkers/routing/loads.js';
import { Random } from '../../spec/random.js';
import { Balancer, type Routes } from './balance.js';
import { treesAt, type Survivor, type Trees } from './trees.js';
import { allTurns, TurnGraph, type Turn } from './turn-graph.js';

/** A candidate costs about nodes × turns. */
const CANDIDATES = { least: 4, most: 400, work: 8e6 };
const PASSES = { candidate: 3, best: 8 };
const REFINEMENTS = 3;

export interface Solution {
  readonly routes: Routes;
  readonly turns: TurnGraph;
}

export interface SearchOptions {
  /** The turns that the present routing takes, which are kept where they can be. */
  readonly wanted: TurnLoads;
  readonly seed: number;
  readonly checkpoint: () => void;
}

export class RouteSearch {
  private readonly links: number;
  private readonly turns: readonly Turn[];
  private readonly wishLists: readonly (readonly Turn[])[];
  private readonly random: Random;

  constructor(
    private readonly survivor: Survivor,
    private readonly options: SearchOptions,
  ) {
    const { topology, broken } = survivor;
    this.links = topology.links.length;
    this.turns = allTurns(topology, broken);
    this.random = new Random(options.seed);
    const next = topology.links.map((): number[] => []);
    for (const [from, to] of this.turns) next[from].push(to);
    const shortest = new Balancer(survivor, { next }, 1).pass(options.checkpoint)!;
    const wanted = this.turns.filter((turn) => options.wanted.of(...turn) > 0);
    this.wishLists = [
      wanted.sort((a, b) => options.wanted.of(...b) - options.wanted.of(...a)),
      this.takenBy(shortest),
    ];
  }

  /**
   * Two layers always have a solution, and often shorter ways. But they halve the channels that a packet can
   * choose from, which costs more throughput than that gains.
   */
  best(): Solution {
    return this.search(1) ?? this.search(2)!;
  }

  /** The busiest link matters less once it carries no more than a source sends. */
  private cost({ routes }: Solution): number {
    return (routes.peakLoad + this.survivor.nodes.length) * routes.totalLoad;
  }

  private search(layers: number): Solution | undefined {
    const { survivor, random, wishLists } = this;
    const work = survivor.nodes.length * Math.max(1, this.turns.length) * layers ** 3;
    const candidates = Math.min(CANDIDATES.most, Math.max(CANDIDATES.least, CANDIDATES.work / work));
    let best: Solution | undefined;
    const consider = (turns: TurnGraph, passes = PASSES.candidate): void => {
      const balancer = new Balancer(survivor, turns, layers);
      for (let pass = 0; pass < passes; pass++) {
        const routes = balancer.pass(this.options.checkpoint);
        if (!routes) return;
        if (!best || this.cost({ routes, turns }) < this.cost(best)) best = { routes, turns };
      }
    };
    for (const wishes of wishLists) consider(this.grown([], wishes, layers));
    for (let index = 0; index < candidates || (!best && index < CANDIDATES.most); index++) {
      const root = index < wishLists.length ? survivor.nodes[0] : random.pick(survivor.nodes);
      const trees = treesAt(survivor, root, layers > 1, random);
      if (trees)
        consider(this.grown(this.turnsOf(trees, layers), wishLists[index % wishLists.length], layers));
    }
    // Allowed turns that no packet takes may stand in the way of better ones.
    for (let round = 0; best && round < REFINEMENTS; round++)
      consider(
        this.grown(this.takenBy(best.routes), wishLists[round % wishLists.length], layers),
        PASSES.best,
      );
    return best;
  }

  /** `needed` are between channels, and have no cycle. */
  private grown(needed: readonly Turn[], wishes: readonly Turn[], layers: number): TurnGraph {
    const { links } = this;
    const graph = new TurnGraph(layers * links);
    for (const turn of needed) graph.offer(...turn);
    for (const turns of [wishes, this.turns]) {
      for (const [from, to] of turns) {
        graph.offer(from, to);
        if (layers === 1) continue;
        graph.offer(from, links + to);
        graph.offer(links + from, links + to);
      }
      if (layers > 1) for (const [from, to] of turns) graph.offer(links + from, to);
    }
    return graph;
  }

  private turnsOf({ inward, outward }: Trees, layers: number): Turn[] {
    const { links } = this.survivor.topology;
    const above = (layers - 1) * this.links;
    return this.turns.flatMap(([from, to]): Turn[] => {
      const [before, node, after] = [links[from].from, links[from].to, links[to].to];
      const [comesIn, goesOut] = [inward[before] === from, outward[after] === to];
      const isRoot = inward[node] < 0;
      const kept: (Turn | false)[] = [
        comesIn && inward[node] === to && [from, to],
        comesIn && goesOut && (isRoot || before !== after) && [from, above + to],
        outward[node] === from && goesOut && [above + from, above + to],
      ];
      return kept.filter((turn) => turn !== false);
    });
  }

  /** Between channels, those for the most destinations first. */
  private takenBy({ choices, layers }: Routes): Turn[] {
    const channels = layers * this.links;
    const uses = new Map<number, number>();
    choices.forEach((choice) => {
      for (let from = 0; from < channels; from++) {
        const key = from * channels + choice[from];
        if (choice[from] >= 0) uses.set(key, (uses.get(key) ?? 0) + 1);
      }
    });
    return [...uses].sort((a, b) => b[1] - a[1]).map(([key]) => [Math.floor(key / channels), key % channels]);
  }
}
