// The reachable states of a module, in classes that no formula without times can tell apart. A zone graph is too
// coarse for that: only some points of a zone may have a step. See Tripakis and Yovine, "Analysis of Timed Systems
// Using Time-Abstracting Bisimulations".
import { intersection, from, upTo } from '../../simulators/atlantif/intervals.js';
import type { Moment } from '../../simulators/atlantif/simulator.js';
import { Dbm } from '../../solvers/dbm.js';
import { LimitError } from '../../spec/diagnostics.js';
import { withCommas } from '../../spec/words.js';
import { Rational } from '../../spec/timed/rational.js';
import { preimage, type Edge } from './automaton.js';
import { delaysInto } from './witness.js';
import { InexactZones, MAX_UNBOUNDED_ZONES, type Site, type ZoneGraph } from './zone-graph.js';
import { areApart, hullOf, past, type Federation } from './zones.js';

/** Every state of a class can make each of its moves, and no other. */
export interface StateClass {
  readonly index: number;
  readonly site: Site;
  set: Federation;
  /** Whether time can pass for ever. */
  canIdle: boolean;
  readonly moves: Move[];
}

export interface Move {
  /** That of an event, after any delay. Without one, time only passes: into another class, or for ever in this one. */
  readonly label?: string;
  readonly target: StateClass;
}

/** The states of a site that can make a move. */
interface Source {
  readonly site: Site;
  readonly label?: string;
  readonly set: Federation;
}

/** How a site has been split, as a tree. A set is compared only with the classes near it. */
interface Part {
  readonly hull: Dbm;
  /** Absent once it is split. */
  own?: StateClass;
  parts: Part[];
}

function classesNear(roots: readonly Part[], set: Federation, skipsInner: boolean): Part[] {
  const [found, pending]: Part[][] = [[], [...roots]];
  for (let part = pending.pop(); part; part = pending.pop()) {
    const { hull } = part;
    if (set.every((zone) => areApart(zone, hull))) continue;
    if (skipsInner && set.some((zone) => zone.includes(hull))) continue;
    if (part.own) found.push(part);
    else pending.push(...part.parts);
  }
  return found.sort((a, b) => a.own!.index - b.own!.index);
}

/** The moves grow with the square of a site's classes. */
const MAX_PER_SITE = 10_000;

export class TooManyClasses extends LimitError {
  constructor(most: number) {
    super(
      `the timers split one state into over ${withCommas(most)} classes: bring the module's times closer in size, or ask only about deadlocks and finite runs`,
    );
  }
}

export class Quotient {
  readonly classes: StateClass[] = [];
  readonly initial: StateClass;
  private readonly bySite = new Map<Site, { roots: Part[]; count: number }>();
  /** The classes that others have yet to be split by. */
  private readonly pending = new Set<StateClass>();

  constructor(
    private readonly graph: ZoneGraph,
    private readonly maxPerSite = MAX_PER_SITE,
  ) {
    graph.search();
    const { zones, sites, simulator } = graph;
    for (const site of sites.values()) {
      const stopping = site.stops.map(past);
      const roots: Part[] = [];
      this.bySite.set(site, { roots, count: 0 });
      roots.push(...this.add(site, zones.both(site.zones, stopping), false));
      roots.push(...this.add(site, zones.minus(site.zones, stopping), true));
    }
    const sources = new Map<StateClass, Source[]>();
    // A set's iterator also visits what is added on the way.
    for (const splitter of this.pending) {
      this.pending.delete(splitter);
      sources.set(splitter, this.sourcesOf(splitter));
      for (const source of sources.get(splitter)!) this.split(source);
    }
    for (const target of this.classes)
      for (const { site, label, set } of sources.get(target)!)
        for (const { own } of classesNear(this.bySite.get(site)!.roots, set, false))
          if ((label !== undefined || own !== target) && zones.meet([own!.set[0]], set))
            own!.moves.push({ label, target });
    for (const own of this.classes) {
      const { canIdle, moves } = own;
      if (
        canIdle &&
        simulator.module.timing !== 'none' &&
        moves.length > 0 &&
        moves.every(({ label }) => label !== undefined)
      )
        moves.push({ target: own });
    }
    const first = sites.get(simulator.system.initial)!;
    const zero = Dbm.zero(first.units.length);
    this.initial = this.classes.find(
      ({ site, set }) => site === first && set.some((zone) => zone.includes(zero)),
    )!;
  }

  /** Makes a move of a moment's class in the simulator. */
  take(moment: Moment, own: StateClass, { label, target }: Move): Moment {
    const { automaton, simulator } = this.graph;
    if (label === undefined) {
      const delays = delaysInto(automaton, moment, target.set);
      return simulator.follow(moment, {
        delays: target === own ? intersection(delays, [from(Rational.ONE)]) : delays,
      });
    }
    const ways = this.edgesInto(target, own.site, label).map((edge) => ({
      chain: edge.chain,
      delays: delaysInto(automaton, moment, preimage(edge, target.set)),
    }));
    const now = ways.find(({ delays }) => intersection(delays, [upTo(Rational.ZERO)]).length > 0);
    return simulator.follow(moment, now ?? ways.find(({ delays }) => delays.length > 0) ?? { delays: [] });
  }

  private edgesInto({ site }: StateClass, source: Site, label: string): Edge[] {
    return source.edges.filter((edge) => site.entries.has(edge) && edge.chain.label === label);
  }

  private add(site: Site, set: Federation, canIdle: boolean): Part[] {
    if (set.length === 0) return [];
    const { classes, graph } = this;
    const own = { index: classes.length, site, set: graph.zones.tidy(set), canIdle, moves: [] };
    graph.limits.reached(classes.push(own), graph.transitions);
    const alike = ++this.bySite.get(site)!.count;
    if (alike > MAX_UNBOUNDED_ZONES / 5 && graph.isUnbounded) throw new InexactZones();
    if (alike > this.maxPerSite) throw new TooManyClasses(this.maxPerSite);
    this.pending.add(own);
    return [{ hull: hullOf(own.set), own, parts: [] }];
  }

  private sourcesOf(target: StateClass): Source[] {
    const { zones } = this.graph;
    const goals = new Map<string, Source & { set: Dbm[] }>();
    for (const [edge, site] of target.site.entries) {
      const { label } = edge.chain;
      const key = `${site.configuration.id} ${label}`;
      const goal = goals.get(key) ?? goals.set(key, { site, label, set: [] }).get(key)!;
      goal.set.push(...preimage(edge, target.set));
    }
    return [{ site: target.site, set: target.set }, ...goals.values()]
      .filter(({ set }) => set.length > 0)
      .map((goal) => ({ ...goal, set: zones.beforeDelay(goal.set, goal.site.stops) }));
  }

  private split({ site, set }: Source): void {
    const { zones } = this.graph;
    for (const part of classesNear(this.bySite.get(site)!.roots, set, true)) {
      const own = part.own!;
      const outside = zones.meet(own.set, set) ? zones.minus(own.set, set) : [];
      if (outside.length === 0) continue;
      own.set = zones.tidy(zones.both(own.set, set));
      this.pending.add(own);
      part.parts = [{ hull: hullOf(own.set), own, parts: [] }, ...this.add(site, outside, own.canIdle)];
      part.own = undefined;
    }
  }
}
