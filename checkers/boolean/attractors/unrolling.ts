// Synchronous attractors by SAT, after Dubrova and Teslenko, "A SAT-Based Algorithm for Finding Attractors in
// Synchronous Boolean Networks". Once no long path ends outside the known attractors, there are no others.
import { withCommas } from '../../../spec/words.js';
import type { Random } from '../../../spec/random.js';
import type { State, SymbolicNetwork } from '../symbolic.js';
import { attempt, RoomError } from './budget.js';
import { Census } from './census.js';
import { cycleFrom, keyOf, statesFrom, Trajectory } from './cycles.js';
import { PathFormula } from './path-formula.js';
import { Simplifier } from './simplify.js';

/** A bound on the memory that the known states take. */
const MAX_LITERALS = 30_000_000;
/** Simulation goes on until this many tries in a row have led to nothing new. */
const FRUITLESS_TRIES = 30;
/** A path that proves too short grows by at least this factor. */
const GROWTH = 1.25;
/** The work for each node that may go into counting the fixed points as a set. */
const FIXED_POINT_WORK = 5000;
/** What each node of a known state costs, in its clause and in the searches that pass over that. */
const STATE_WORK = 8;

export class Unrolling {
  private readonly census: Census;
  private readonly path: PathFormula;
  /** The states of the attractors that were found one by one, and a seed of each. */
  private readonly known = new Set<string>();
  private readonly seeds: State[] = [];
  private knowsFixedPoints = false;
  /** The longest run outside the attractors that has been seen. */
  private longest = 1;
  private fruitless = 0;

  /** It gives up once it has found more than `mostFound` attractors one by one. */
  constructor(
    private readonly net: SymbolicNetwork,
    mostListed: number,
    private readonly random: Random,
    private readonly mostFound = Infinity,
  ) {
    this.census = new Census(mostListed);
    this.path = new PathFormula(net);
    const fixed = attempt(net.options.limits, FIXED_POINT_WORK * net.nodes.length, (limits) => {
      const simple = new Simplifier(net).eliminate();
      const core = net.part(simple.rules, { ...net.options, limits });
      return new Census(mostListed).addAll(core, core.settled(), 1n, (state) => simple.liftPart(state));
    });
    if (!fixed) return;
    this.census.include(fixed);
    this.path.excludeFixedPoints();
    this.knowsFixedPoints = true;
  }

  /** If the limits interrupt it, it carries on when it is called again. */
  search(): Census {
    const { path, random, seeds } = this;
    for (;;) {
      // A state at random, or one next to a known attractor, finds a new one for far less than the solver does.
      for (; this.fruitless < FRUITLESS_TRIES; this.fruitless++) {
        const isNear = seeds.length > 0 && this.fruitless % 3 > 0;
        const state = isNear ? this.neighbour() : Uint8Array.from(this.net.nodes, () => random.below(2));
        if (this.follow(state)) this.fruitless = -1;
      }
      if (path.length < this.longest)
        path.lengthenTo(Math.max(this.longest, Math.ceil(GROWTH * path.length)));
      const start = path.findStart();
      if (!start) return this.census;
      if (this.follow(start)) this.fruitless = FRUITLESS_TRIES / 2;
    }
  }

  private neighbour(): State {
    const { net, random, seeds } = this;
    const seed = random.chance(0.5) ? seeds.at(-1)! : random.pick(seeds);
    const state = random.pick(statesFrom(net, seed, 4)).slice();
    for (let flips = 1 + random.below(3); flips > 0; flips--) state[random.below(state.length)] ^= 1;
    return state;
  }

  /** Whether the cycle that a state runs into is new. */
  private follow(state: State): boolean {
    const { net, known } = this;
    const { seed, period } = cycleFrom(net, state);
    const isCounted = period === 1 && this.knowsFixedPoints;
    const isNew = !isCounted && !known.has(keyOf(seed));
    if (isNew) this.record(seed, period);
    const end = keyOf(seed);
    const hasArrived = (key: string): boolean => key === end || known.has(key);
    let transient = 0;
    for (const walk = new Trajectory(net, state); !hasArrived(keyOf(walk.state)); walk.step()) transient++;
    // The step before the end of the path is the one that must not be a fixed point.
    this.longest = Math.max(this.longest, transient + Number(isCounted));
    return isNew;
  }

  private record(seed: State, period: number): void {
    const { known, seeds } = this;
    if (seeds.length >= this.mostFound || (known.size + period) * seed.length > MAX_LITERALS)
      throw new RoomError(
        `the attractors have ${withCommas(known.size + period)} states or more, too many for SAT`,
      );
    this.net.options.limits?.work(STATE_WORK * period * seed.length);
    for (const state of statesFrom(this.net, seed, period)) {
      known.add(keyOf(state));
      this.path.exclude(state);
    }
    seeds.push(seed);
    this.census.add(seed, BigInt(period));
  }
}
