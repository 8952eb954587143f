// Asynchronous attractors from a feedback vertex set, after Trinh, Akutsu and Hiraishi, "An FVS-based Approach to
// Attractor Detection in Asynchronous Random Boolean Networks".
import { FALSE, not, type Edge } from '../../../solvers/bdd/bdd.js';
import { coverOf } from '../../../solvers/bdd/cover.js';
import { Unfolding, type Transition } from '../../../solvers/unfolding.js';
import { LimitError } from '../../../spec/diagnostics.js';
import { withCommas } from '../../../spec/words.js';
import type { Random } from '../../../spec/random.js';
import { feedbackVertexSet } from '../feedback.js';
import { FREE, type Cube, type State, type SymbolicNetwork } from '../symbolic.js';
import { Census, COMPLEX } from './census.js';
import { trapSpaceOf } from './trap.js';

const MAX_SHRINKING = 5000;
/** So many candidates are screened sooner than their set is made smaller. */
const FEW = 256;
/** Shrinking ends after this many rounds in a row without effect. */
const IDLE_ROUNDS = 8;
/** For the transitions of one node, and for the goals of one search. */
const MAX_TRANSITIONS = 100_000;

/** For each node of a feedback vertex set, the value that it may not leave. */
export type Retained = ReadonlyMap<number, number>;

/** Each node retains the value that its rule gives more often. */
export function majorityValues(net: SymbolicNetwork, nodes: readonly number[], random: Random): Retained {
  const valueOf = (rule: Edge): number => {
    const [on, off] = [net.count(rule), net.count(not(rule))];
    return on === off ? random.below(2) : Number(on > off);
  };
  return new Map(nodes.map((node) => [node, valueOf(net.rules[node])]));
}

/** By node, where it cannot change once it may not leave its retained value. */
function restingConditions(net: SymbolicNetwork, retained: Retained): Edge[] {
  return net.unstable.map((unstable, node) =>
    retained.has(node) ? net.bdd.or(not(unstable), net.isOn(node) ^ retained.get(node)! ^ 1) : not(unstable),
  );
}

/** Without the steps that leave a retained value, every path ends. So each attractor holds one of the ends. */
export function candidatesOf(net: SymbolicNetwork, retained: Retained): Edge {
  return net.settled(restingConditions(net, retained));
}

/** Updates the nodes in turn in all states of a set. No state leaves its attractor, and some may meet. */
export function shrink(net: SymbolicNetwork, set: Edge, schedule: readonly number[]): Edge {
  const { bdd } = net;
  const mark = bdd.mark();
  for (const node of schedule)
    bdd.release(mark, [(set = bdd.or(net.fire(node, set), bdd.without(set, net.unstable[node])))]);
  return set;
}

/**
 * Candidates that are not fixed points. A negative feedback vertex set is enough, after Trinh, Hiraishi and Benhamou,
 * "Computing Attractors of Large-scale Asynchronous Boolean Networks Using Minimal Trap Spaces". Retained values are
 * turned over for as long as that leaves fewer candidates.
 */
export function fewCandidates(
  net: SymbolicNetwork,
  feedback: readonly number[],
  fixedPoints: Edge,
  moving: readonly number[],
  random: Random,
): Edge {
  const { bdd } = net;
  const mark = bdd.mark();
  let retained = majorityValues(net, feedback, random);
  let best = bdd.without(candidatesOf(net, retained), fixedPoints);
  for (const node of feedback) {
    // Values of the inputs that have one candidate are as good as they can be.
    if (net.count(best) - (net.count(bdd.exists(best, net.group(moving))) >> BigInt(moving.length)) <= FEW)
      break;
    const turned = new Map(retained).set(node, 1 - retained.get(node)!);
    const candidates = bdd.without(candidatesOf(net, turned), fixedPoints);
    if (net.count(candidates) < net.count(best)) [retained, best] = [turned, candidates];
    bdd.release(mark, [best]);
  }
  for (let idle = 0, count = net.count(best); idle < IDLE_ROUNDS && count > FEW; idle++) {
    const schedule = moving.map(() => random.pick(moving));
    bdd.release(mark, [(best = bdd.without(shrink(net, best, schedule), fixedPoints))]);
    const before = count;
    if ((count = net.count(best)) < before) idle = -1;
  }
  return best;
}

export function byFeedbackSet(net: SymbolicNetwork, mostListed: number, random: Random): Census {
  const { bdd, nodes } = net;
  const fixed = net.settled();
  const census = new Census(mostListed).addAll(net, fixed, 1n);
  const retained = majorityValues(net, feedbackVertexSet(net.wiring()), random);
  const first = bdd.without(candidatesOf(net, retained), fixed);
  const rounds = (2 * nodes.length ** 1.5 * Number(net.count(first))) / (1 + Number(net.count(fixed)));
  const schedule = Array.from({ length: Math.min(rounds || 0, MAX_SHRINKING) }, () => random.pick(nodes));
  const candidates = bdd.without(shrink(net, first, schedule), fixed);

  let targets = bdd.or(candidates, fixed);
  const mark = bdd.mark();
  for (const state of net.eachState(candidates)) {
    const others = bdd.without(targets, net.setOf(state));
    if (reachesByUnfolding(net, state, others)) targets = others;
    else census.add(state, COMPLEX);
    bdd.release(mark, [targets]);
  }
  return census;
}

/** Nodes that are stuck at their values, given that the other stuck ones are, rule out targets first. */
export function reachesByUnfolding(net: SymbolicNetwork, state: State, targets: Edge): boolean {
  const { bdd } = net;
  const space = trapSpaceOf(net, state);
  const [values, stuck] = [net.setOf(space), net.group(net.nodes.filter((node) => space[node] !== FREE))];
  const inSpace = (f: Edge): Edge => bdd.andExists(f, values, stuck);
  if (inSpace(targets) === FALSE) return false;
  const initial = net.nodes.filter((node) => space[node] === FREE).map((node) => placeOf(node, state[node]));
  const goals = placeSets(net, inSpace(targets));
  return new Unfolding(transitionsOf(net, space, inSpace), initial, goals, net.options.limits).reachesGoal();
}

/** The Petri net has a place for each value of each node. */
const placeOf = (node: number, value: number): number => 2 * node + value;

/** One transition for each prime term of the states in which a node rises, or falls. */
function transitionsOf(net: SymbolicNetwork, space: Cube, inSpace: (f: Edge) => Edge): Transition[] {
  return net.nodes
    .filter((node) => space[node] === FREE)
    .flatMap((node) =>
      [0, 1].flatMap((value) =>
        placeSets(net, inSpace(net.given(net.unstable[node], node, value))).map((read) => ({
          takes: [placeOf(node, value), ...read],
          gives: [placeOf(node, 1 - value), ...read],
        })),
      ),
    );
}

function placeSets(net: SymbolicNetwork, set: Edge): number[][] {
  const terms = coverOf(net.bdd, set, MAX_TRANSITIONS);
  if (!terms)
    throw new LimitError(`the Petri net needs more than ${withCommas(MAX_TRANSITIONS)} transitions`);
  return terms.map((term) => term.map((literal) => placeOf(literal >> 2, 1 - (literal & 1))));
}
