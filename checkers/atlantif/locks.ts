// Deadlocks and timelocks, exact for each value of the timers.
import { endOf, shifted, upTo } from '../../simulators/atlantif/intervals.js';
import { hasEnded, momentKey, type Moment, type Simulator } from '../../simulators/atlantif/simulator.js';
import { AT_MOST_ZERO, atMost, FRESH, limitOf, type Dbm } from '../../solvers/dbm.js';
import type { Communication } from '../../spec/atlantif/module.js';
import { Rational } from '../../spec/timed/rational.js';
import { preimage, type Edge } from './automaton.js';
import { InexactZones, MAX_UNBOUNDED_ZONES, type Site, type ZoneGraph } from './zone-graph.js';
import { anyTimers, past, type Federation } from './zones.js';

/** A run with fewest events to a moment from which no event can ever happen, while some unit is active. */
export function findDeadlock(graph: ZoneGraph): Moment | undefined {
  const { zones } = graph;
  const live = new WeakMap<Site, Federation>();
  // Time stops only where an edge can be taken, so the stops make no difference here.
  const liveIn = (site: Site): Federation =>
    live.get(site) ?? live.set(site, zones.tidy(site.edges.map(({ guard }) => past(guard)))).get(site)!;
  const node = graph.search(
    ({ site, zone }) => !hasEnded(site.configuration) && zones.minus([zone], liveIn(site)).length > 0,
  );
  if (!node) return undefined;
  const moment = graph.runTo(node, zones.minus([anyTimers(node.zone.size)], liveIn(node.site)));
  if (graph.simulator.prospects(moment).length > 0) throw new Error('a deadlock does not replay');
  return moment;
}

/**
 * The `must` communications whose deadline can pass, since a partner is not ready, and leave their unit with nothing
 * to do. That is no deadlock while other units go on. The graph is complete.
 */
export function missedDeadlines({ sites, simulator, automaton, isUnbounded }: ZoneGraph): Communication[] {
  const missed = new Set<Communication>();
  for (const { configuration, units, zones } of isUnbounded ? [] : sites.values())
    for (let clock = 1; clock < units.length; clock++) {
      const { proposals } = simulator.system.ready(configuration, units[clock]);
      const must = proposals.find(({ communication, window }) => communication.isMust && window.length > 0);
      const end = must && endOf(proposals.flatMap(({ wait, window }) => shifted(window, wait)));
      if (end && zones.some((zone) => zone.at(clock, 0) > atMost(automaton.ticks(end))))
        missed.add(must.communication);
    }
  return [...missed].sort((a, b) => a.span.start - b.span.start);
}

export interface Timelock {
  /** From here no run comes to the time `unreached`. */
  readonly moment: Moment;
  readonly unreached: Rational;
  /** The run, continued by the events that time waits for. */
  readonly sequel: Moment;
  /** The moment of the sequel at which these start to repeat, if they were seen to. */
  readonly loop?: Moment;
}

const MAX_SEQUEL = 40;

/**
 * Time can always go on for ever exactly if one more tick can pass from every reachable state. See Henzinger,
 * Nicollin, Sifakis and Yovine, "Symbolic Model Checking for Real-Time Systems".
 */
export function findTimelock(graph: ZoneGraph): Timelock | undefined {
  graph.search();
  if (!canBeRushed(graph)) return undefined;
  const { zones, simulator } = graph;
  const ticking = tickingStates(graph);
  const node = graph.search(
    ({ site, zone }) => site.stops.length > 0 && zones.minus([zone], ticking.get(site)!).length > 0,
  );
  if (!node) return undefined;
  const moment = graph.runTo(node, zones.minus(node.site.zones, ticking.get(node.site)!));
  const unreached = moment.time.plus(Rational.of(1, graph.automaton.scale));
  return { moment, unreached, ...sequelOf(simulator, moment, unreached) };
}

/**
 * Whether time may have to wait for endlessly many events within a tick. If not, a run that always waits as long as it
 * can shows that there is no timelock. An event that resets a timer of a tick or more cannot come twice in a tick,
 * unless a silent start hands the unit another's timer.
 */
function canBeRushed({ sites, simulator }: ZoneGraph): boolean {
  const heirs = simulator.module.synchronizers.flatMap(({ tag, start }) => (tag === 'silent' ? start : []));
  const isHasty = ({ chain, stops }: Edge, { units }: Site): boolean =>
    stops.some((stop) =>
      units.every(
        (unit, clock) =>
          limitOf(stop.at(0, clock)) === 0 || chain.timers.get(unit)?.size !== 0 || heirs.includes(unit),
      ),
    );
  const sourcesOf = ({ entries }: Site): Site[] =>
    [...entries].flatMap(([edge, source]) => (isHasty(edge, source) ? source : []));
  // Peels off the sites that have no hasty edge left. A cycle remains.
  const exits = new Map([...sites.values()].map((site) => [site, 0]));
  for (const source of [...sites.values()].flatMap(sourcesOf)) exits.set(source, exits.get(source)! + 1);
  const calm = [...sites.values()].filter((site) => exits.get(site) === 0);
  for (const site of calm)
    for (const source of sourcesOf(site))
      if (exits.set(source, exits.get(source)! - 1).get(source) === 0) calm.push(source);
  return calm.length < sites.size;
}

/** By site, the states from which some run lets a tick pass. A stopwatch is added as the last clock. */
function tickingStates(graph: ZoneGraph): Map<Site, Federation> {
  const { zones } = graph;
  const clocksOf = (size: number): number[] => [...Array(size).keys()];
  const timed = (zone: Dbm): Dbm => {
    const wider = zone.select([...clocksOf(zone.size), FRESH]);
    wider.constrain(0, zone.size, AT_MOST_ZERO);
    return wider;
  };
  const sites = [...graph.sites.values()];
  const widened = new Map(sites.map((site) => [site, [site.stops.map(timed), site.zones.map(timed)]]));
  const found = new Map<Site, Federation>();
  const pending: [Site, Federation][] = [];
  const add = (site: Site, goal: Federation): void => {
    const known = found.get(site) ?? [];
    const [stops, reached] = widened.get(site)!;
    const earlier = zones.beforeDelay(goal, stops);
    // The zones are kept whole, since cutting them to the reachable ones only makes more of them.
    const fresh = earlier.filter(
      (zone) =>
        !known.some((other) => other.includes(zone)) &&
        zones.minus(zones.both([zone], reached), known).length > 0,
    );
    if (fresh.length === 0) return;
    found.set(site, zones.tidy([...known, ...fresh]));
    if (pending.push([site, fresh]) > MAX_UNBOUNDED_ZONES * graph.sites.size && graph.isUnbounded)
      throw new InexactZones();
  };
  for (const site of sites) {
    const ticked = anyTimers(site.units.length + 1);
    ticked.constrain(0, site.units.length, atMost(-1));
    add(site, [ticked]);
  }
  for (const [target, set] of pending)
    for (const [edge, site] of target.entries) {
      if (site.stops.length === 0) continue;
      const watched = {
        ...edge,
        guard: timed(edge.guard),
        sources: [...edge.sources, site.units.length],
        offsets: [...edge.offsets, 0],
      };
      add(site, preimage(watched, set));
    }
  const started = (zone: Dbm): Dbm[] => {
    const atZero = zone.clone();
    return atZero.constrain(zone.size - 1, 0, AT_MOST_ZERO) ? [atZero.select(clocksOf(zone.size - 1))] : [];
  };
  return new Map([...found].map(([site, set]) => [site, set.flatMap(started)]));
}

function sequelOf(
  simulator: Simulator,
  start: Moment,
  unreached: Rational,
): Pick<Timelock, 'sequel' | 'loop'> {
  const seen = new Map<string, Moment>();
  let sequel = start;
  while (seen.size < MAX_SEQUEL) {
    const loop = seen.get(momentKey(sequel));
    if (loop) return { sequel, loop };
    seen.set(momentKey(sequel), sequel);
    const horizon = simulator.horizon(sequel);
    if (!horizon || sequel.time.plus(horizon.delay).compare(unreached) >= 0)
      throw new Error('a timelock does not replay');
    sequel = simulator.follow(sequel, {
      chain: horizon.chain,
      delays: [{ ...upTo(horizon.delay), low: horizon.delay }],
    });
  }
  return { sequel };
}
