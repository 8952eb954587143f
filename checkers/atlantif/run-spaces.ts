// State spaces for questions about finite runs only. They are made of zones, and so are far smaller than the classes.
import { hasEnded, historyOf, type Moment, type Simulator } from '../../simulators/atlantif/simulator.js';
import type { Configuration } from '../../simulators/atlantif/system.js';
import { Dbm } from '../../solvers/dbm.js';
import type { Limits } from '../../solvers/limits.js';
import { INTERNAL, type PackedState, type Path, type StateSpace } from '../../spec/lts/state-space.js';
import { image, type Edge } from './automaton.js';
import type { Abstraction } from './state-space.js';
import { InexactZones, ZoneGraph, type Site, type ZoneNode } from './zone-graph.js';
import { anyTimers, overlap } from './zones.js';

export type Keeps = 'configurations' | 'traces' | 'more traces';

interface Step {
  readonly edge: Edge;
  readonly target: number;
}

/**
 * With `configurations`, it is the tree of the search, which only tells what can be reached. With `traces`, it also
 * has exactly the module's sequences of events. With `more traces`, a zone stands in for any smaller
 * one, which adds sequences. A path that is one of those throws `InexactZones` when it is replayed.
 */
export class RunSpace implements Abstraction {
  private readonly graph: ZoneGraph;
  private readonly nodes: ZoneNode[] = [];
  private readonly steps: Step[][] = [];
  private readonly numbers = new Map<string, number[]>();

  constructor(
    simulator: Simulator,
    limits: Limits,
    private readonly keeps: Keeps,
  ) {
    this.graph = new ZoneGraph(simulator, limits);
  }

  configurationOf([node]: PackedState): Configuration {
    return this.nodes[node].site.configuration;
  }

  space(): StateSpace {
    return {
      width: 1,
      initial: () => Uint32Array.of(this.start()),
      successors: (state, visit) => {
        const steps = this.stepsOf(state[0]);
        for (const { edge, target } of steps) visit(edge.chain.label, Uint32Array.of(target));
        // A leaf of the tree must not pass for a deadlock.
        if (steps.length === 0 && this.keeps === 'configurations') visit(INTERNAL, state);
      },
      terminated: (state) => hasEnded(this.configurationOf(state)),
    };
  }

  replay({ labels, states }: Path, rename: (label: string) => string): Moment[] {
    let [own, node] = [0, this.nodes[0]];
    for (const [step, [next]] of states.entries()) {
      const { edge } = this.stepsOf(own).find(
        (each) => each.target === next && rename(each.edge.chain.label) === labels[step],
      )!;
      [own, node] = [next, { ...this.nodes[next], parent: { node, edge } }];
    }
    return historyOf(
      this.graph.runTo(node, [anyTimers(node.zone.size)], this.keeps !== 'more traces'),
    ).filter(({ last }) => last.chain);
  }

  private start(): number {
    const { graph, nodes, steps } = this;
    if (nodes.length > 0) return 0;
    // This also settles the ceilings and the size of a tick.
    graph.search();
    if (graph.isUnbounded) throw new InexactZones();
    const [{ site }] = graph.nodes;
    if (this.keeps !== 'configurations') return this.numberOf(site, Dbm.zero(site.units.length));
    // The zones that only a delay leads to all count as the first.
    const numbers = new Map<ZoneNode, number>();
    for (const node of graph.nodes) {
      if (!node.parent && nodes.length > 0) continue;
      const target = nodes.push(node) - 1;
      numbers.set(node, target);
      steps.push([]);
      if (node.parent) steps[numbers.get(node.parent.node) ?? 0].push({ edge: node.parent.edge, target });
    }
    return 0;
  }

  private numberOf(site: Site, entry: Dbm): number {
    const { graph, nodes, numbers } = this;
    const zone = graph.widened(site, entry);
    const key = `${site.configuration.id} ${this.keeps === 'traces' ? zone.bounds.join() : ''}`;
    const alike = numbers.get(key) ?? numbers.set(key, []).get(key)!;
    graph.limits.work(alike.length);
    const known = alike.find((number) => nodes[number].zone.includes(zone));
    if (known === undefined) alike.push(nodes.push({ site, zone }) - 1);
    return known ?? nodes.length - 1;
  }

  private stepsOf(number: number): readonly Step[] {
    const { graph, steps } = this;
    const { site, zone } = this.nodes[number];
    return (steps[number] ??= graph.zones.afterDelay(zone, site.stops).flatMap((later) =>
      site.edges.flatMap((edge) => {
        const enabled = overlap(later, edge.guard);
        if (!enabled) return [];
        const target = graph.sites.get(edge.chain.outcome as Configuration)!;
        return { edge, target: this.numberOf(target, image(edge, enabled)) };
      }),
    ));
  }
}
