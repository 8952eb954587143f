// The reachable zones of a module, breadth first.
import type { Moment, Simulator } from '../../simulators/atlantif/simulator.js';
import type { Configuration } from '../../simulators/atlantif/system.js';
import { Dbm } from '../../solvers/dbm.js';
import type { Limits } from '../../solvers/limits.js';
import { Fault } from '../../spec/atlantif/evaluate.js';
import { LimitError } from '../../spec/diagnostics.js';
import { Automaton, FinerTicks, image, preimage, type Edge, type Location } from './automaton.js';
import { Ceilings, RaisedCeiling } from './ceilings.js';
import { delaysInto } from './witness.js';
import { overlap, Zones, type Federation } from './zones.js';

/** Each point of its zone behaves like one that its path really reaches, unless the graph `isUnbounded`. */
export interface ZoneNode {
  readonly site: Site;
  readonly zone: Dbm;
  readonly parent?: { readonly node: ZoneNode; readonly edge: Edge };
}

/** A location that is reached. In a complete graph, no delay and no edge leaves the sites' zones. */
export interface Site extends Location {
  zones: Dbm[];
  readonly entries: Map<Edge, Site>;
}

/** The zones hold states that no run reaches, and the answer depends on them. */
export class InexactZones extends LimitError {
  constructor() {
    super(UNBOUNDED_TIMER);
  }
}

/** Where a timer has no ceiling, a search backwards may never end. */
export const MAX_UNBOUNDED_ZONES = 500;
const UNBOUNDED_TIMER =
  'silent steps count a timer down without resetting it, and its values do not fall into few enough classes';

export class ZoneGraph {
  automaton: Automaton;
  readonly zones: Zones;
  readonly sites = new Map<Configuration, Site>();
  readonly nodes: ZoneNode[] = [];
  transitions = 0;
  private ceilings: Ceilings;
  private expanded = 0;
  /** The events that it takes to come to each node's zone. */
  private readonly depths = new WeakMap<Dbm, number>();
  /** Zones within one that takes no more events, so that leaving them out keeps the traces shortest. */
  private readonly outdone = new WeakSet<Dbm>();

  constructor(
    readonly simulator: Simulator,
    readonly limits: Limits,
  ) {
    this.zones = new Zones(simulator.module.timing === 'discrete', limits);
    this.automaton = new Automaton(simulator, this.zones);
    this.ceilings = new Ceilings(this.automaton);
  }

  get isUnbounded(): boolean {
    return this.ceilings.isUnbounded;
  }

  /** The first node for which `isGoal` holds. If there is none, the graph is complete. */
  search(isGoal: (node: ZoneNode) => boolean = () => false): ZoneNode | undefined {
    for (;;) {
      try {
        const { initial } = this.simulator.system;
        if (this.nodes.length === 0) this.enter(initial, Dbm.zero(this.automaton.unitsOf(initial).length));
        for (const [at, node] of this.nodes.entries()) {
          this.limits.reached(this.nodes.length, this.transitions);
          if (isGoal(node)) return node;
          if (at < this.expanded) continue;
          if (!this.outdone.has(node.zone)) this.expand(node);
          this.expanded++;
        }
        return undefined;
      } catch (error) {
        this.sites.clear();
        this.nodes.length = this.transitions = this.expanded = 0;
        if (error instanceof FinerTicks) {
          this.automaton = new Automaton(this.simulator, this.zones, error.scale);
          this.ceilings = new Ceilings(this.automaton);
        } else if (!(error instanceof RaisedCeiling)) throw error;
      }
    }
  }

  /** A run of the simulator along a node's path, into a set that its zone meets and that no test can split a region of. */
  runTo(node: ZoneNode, goal: Federation, isExact = !this.isUnbounded): Moment {
    const { simulator, zones, automaton } = this;
    const legs: { edge?: Edge; into: Federation }[] = [{ into: goal }];
    for (let at = node; at.parent; at = at.parent.node) {
      const { edge } = at.parent;
      legs.push({ edge, into: preimage(edge, zones.beforeDelay(legs.at(-1)!.into, at.site.stops)) });
    }
    if (!isExact && delaysInto(automaton, simulator.start, legs.at(-1)!.into).length === 0)
      throw new InexactZones();
    return legs.reduceRight(
      (moment, { edge, into }) =>
        simulator.follow(moment, { chain: edge?.chain, delays: delaysInto(automaton, moment, into) }),
      simulator.start,
    );
  }

  widened({ configuration }: Site, zone: Dbm): Dbm {
    return this.zones.widened(zone, this.ceilings.of(configuration));
  }

  private expand(node: ZoneNode): void {
    const { site } = node;
    for (const edge of site.edges) {
      const zone = overlap(node.zone, edge.guard);
      if (!zone) continue;
      const { chain } = edge;
      if (chain.outcome instanceof Fault) {
        // The simulator reports it, with the way there.
        this.simulator.fire(
          this.runTo(
            node,
            site.edges.filter((other) => other.chain === chain).map(({ guard }) => guard),
          ),
          chain,
        );
        throw new Error('a fault does not replay');
      }
      this.transitions++;
      if (!this.sites.get(chain.outcome)?.entries.has(edge))
        this.ceilings.coverStep(site.configuration, chain, chain.outcome);
      this.enter(chain.outcome, image(edge, zone), { node, edge }).entries.set(edge, site);
    }
  }

  private enter(configuration: Configuration, entry: Dbm, parent?: ZoneNode['parent']): Site {
    const { zones, ceilings } = this;
    let site = this.sites.get(configuration);
    if (!site) {
      this.sites.set(
        configuration,
        (site = { ...this.automaton.location(configuration), zones: [], entries: new Map() }),
      );
      for (const chain of this.simulator.chainsOf(configuration)) ceilings.coverTests(configuration, chain);
    }
    this.limits.work(site.zones.length);
    if (site.zones.some((known) => known.includes(entry))) return site;
    for (const zone of zones.afterDelay(this.widened(site, entry), site.stops)) {
      if (site.zones.some((known) => known.includes(zone))) continue;
      const depth = parent ? this.depths.get(parent.node.zone)! + 1 : 0;
      for (const known of site.zones)
        if (this.depths.get(known) === depth && zone.includes(known)) this.outdone.add(known);
      this.depths.set(zone, depth);
      site.zones = [...site.zones.filter((known) => !zone.includes(known)), zone];
      this.nodes.push({ site, zone, parent });
    }
    return site;
  }
}
