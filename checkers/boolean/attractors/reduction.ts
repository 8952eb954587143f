// Asynchronous attractors through those of a much smaller network, after Tonello and Paulevé, "Attractor
// Identification in Asynchronous Boolean Dynamics with Network Reduction", here for all values of the inputs at once.
import { FALSE, not, TRUE, type Edge } from '../../../solvers/bdd/bdd.js';
import { fold } from '../../../solvers/bdd/inspect.js';
import { withCommas } from '../../../spec/words.js';
import type { Random } from '../../../spec/random.js';
import { negativeFeedbackVertexSet } from '../feedback.js';
import type { Cube, State, SymbolicNetwork } from '../symbolic.js';
import { RoomError } from './budget.js';
import { fewCandidates } from './candidates.js';
import { Census, COMPLEX } from './census.js';
import { Screen } from './screen.js';
import { Simplifier } from './simplify.js';
import { complexSeeds, representatives } from './terminal.js';
import { widenToTrapSpace, type Range } from './trap.js';

/** The most candidates that are screened one by one. Where there are inputs, splitting on them is soon quicker. */
const MAX_SCREENED = { withInputs: 256, without: 1_000_000 };
/** Trap spaces are computed as diagrams for this many candidates with the same inputs. */
const MAX_LAYERS = 64;

export class Reduction {
  /** The network without the nodes that could be substituted. */
  private readonly core: SymbolicNetwork;
  private readonly fixedPoints: Edge;
  private readonly simple: Simplifier;
  /** By node of the core, its number in the whole. */
  private readonly kept: readonly number[];
  /** Substitution can make a node of the core hold its value, although it changes in the whole. It is among these. */
  private readonly moving: readonly number[];
  /** Kept for the next turn, if the search is interrupted while it screens them. */
  private candidates?: Edge;

  constructor(
    private readonly net: SymbolicNetwork,
    private readonly mostListed: number,
    private readonly random: Random,
  ) {
    this.simple = new Simplifier(net).eliminate();
    this.kept = [...this.simple.rules.keys()];
    this.core = net.part(this.simple.rules);
    this.fixedPoints = this.core.settled();
    this.moving = this.core.nodes.filter((node) => !net.isInput(this.kept[node]));
  }

  /** With a state of each complex attractor of the core as candidates. */
  bySets(): Census {
    this.candidates ??= this.core.bdd.any(complexSeeds(this.core, this.fixedPoints, this.moving));
    return this.census(this.candidates);
  }

  /** With the ends of paths that leave no retained value as candidates, which needs no sets of reachable states. */
  byCandidates(): Census {
    const { core, fixedPoints, moving, random } = this;
    this.candidates ??= fewCandidates(
      core,
      negativeFeedbackVertexSet(core.wiring()),
      fixedPoints,
      moving,
      random,
    );
    return this.census(this.candidates);
  }

  private census(candidates: Edge): Census {
    const { core, fixedPoints } = this;
    const { bdd } = core;
    const hasInputs = this.moving.length < this.kept.length;
    const doubts = hasInputs ? this.doubtsAbout(candidates) : TRUE;
    const lift = (state: State): State => this.simple.liftPart(state);
    const census = new Census(this.mostListed).addAll(core, fixedPoints, 1n, lift);
    census.addAll(core, bdd.without(candidates, doubts), COMPLEX, lift);
    const doubtful = bdd.and(candidates, doubts);
    if (doubtful === FALSE) return census;
    if (core.count(doubtful) > (hasInputs ? MAX_SCREENED.withInputs : MAX_SCREENED.without))
      throw new RoomError(`${withCommas(String(core.count(doubtful)))} candidates are too many to screen`);
    const hasFixedPoint = (space: Cube): boolean =>
      bdd.scope(() => bdd.and(fixedPoints, core.setOf(this.kept.map((node) => space[node])))) !== FALSE;
    const screen = new Screen(this.net, hasFixedPoint, this.random);
    for (const seed of screen.seeds(core.statesOf(doubtful).map(lift))) census.add(seed, COMPLEX);
    return census;
  }

  /** The values of the inputs for which the candidates may not be one for each attractor. */
  private doubtsAbout(candidates: Edge): Edge {
    const { core } = this;
    const { bdd } = core;
    const all = bdd.or(candidates, this.fixedPoints);
    let [doubts, rest] = [FALSE, candidates];
    for (let layers = 0; rest !== FALSE; layers++) {
      if (layers === MAX_LAYERS) return bdd.or(doubts, bdd.exists(rest, core.group(this.moving)));
      const layer = representatives(core, rest, this.moving);
      doubts = bdd.or(doubts, this.whereRivalled(layer, bdd.without(all, layer)));
      rest = bdd.without(rest, bdd.or(layer, doubts));
    }
    return doubts;
  }

  /**
   * The values of the inputs for which one of the others lies in the trap space around the layer's state. For the rest,
   * that space holds one candidate and therefore one attractor, to which the candidate belongs.
   */
  private whereRivalled(layer: Edge, others: Edge): Edge {
    const { net, core, kept } = this;
    const { bdd } = core;
    return bdd.scope(() => {
      const moving = core.group(this.moving);
      const shared = bdd.and(layer, bdd.exists(others, moving));
      if (shared === FALSE) return FALSE;
      const values: Edge[] = [];
      kept.forEach((node, place) => (values[node] = bdd.andExists(shared, core.isOn(place), moving)));
      const relevant = bdd.exists(shared, moving);
      for (const [node, value] of this.simple.definitions)
        values[node] = fold(net.bdd, value, [FALSE, relevant], (variable, high, low) =>
          bdd.ite(values[variable >> 1], high, low),
        );
      const ranges = values.map((on): Range => [bdd.and(relevant, not(on)), on]);
      widenToTrapSpace(net, core, ranges);
      const inside = kept.map((node, place) => bdd.ite(core.isOn(place), ranges[node][1], ranges[node][0]));
      return bdd.exists(core.settled(inside, others), moving);
    });
  }
}
