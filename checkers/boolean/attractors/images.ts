// Synchronous attractors by images and preimages, after Yuan, Qu, Pang and Mizera, "Improving BDD-based Attractor
// Detection for Synchronous Boolean Networks".
import { FALSE, TRUE, type Edge } from '../../../solvers/bdd/bdd.js';
import { Conjunction } from '../../../solvers/bdd/conjunction.js';
import type { Steps } from '../../../solvers/bdd/steps.js';
import { cyclicComponents } from '../feedback.js';
import type { SymbolicNetwork } from '../symbolic.js';
import { Census } from './census.js';
import { cycleFrom, splitIntoCycles, statesFrom } from './cycles.js';
import { Simplifier } from './simplify.js';

/** A network with a larger share of leaves is searched without them first. */
const LEAF_SHARE = 1 / 6;
/** A smaller block rules out too little to be worth solving. */
const MIN_BLOCK = 2;

/** The states of `set`, which no step leaves, that can still be there after any number of steps. */
function recurrent({ bdd }: SymbolicNetwork, steps: Steps, set: Edge): Edge {
  const mark = bdd.mark();
  for (let before = FALSE; before !== set; bdd.release(mark, [before, set]))
    [before, set] = [set, steps.image(set)];
  return set;
}

export function monolithic(net: SymbolicNetwork, mostListed: number, start: Edge = TRUE): Census {
  return splitIntoCycles(net, recurrent(net, net.steps('sync'), start), mostListed);
}

/** Follows one state to its cycle, takes that cycle's basin out of `rest`, which no step leaves, and repeats. */
export function enumerative(net: SymbolicNetwork, mostListed: number, rest: Edge = TRUE): Census {
  const { bdd } = net;
  const steps = net.steps('sync');
  const census = new Census(mostListed);
  for (const mark = bdd.mark(); rest !== FALSE; bdd.release(mark, [rest])) {
    const { seed, period } = cycleFrom(net, net.pick(rest));
    census.add(seed, BigInt(period));
    const states = statesFrom(net, seed, period).map((state) => net.setOf(state));
    rest = bdd.without(rest, bdd.any(states));
    // The trees that hang on the states of a cycle are disjoint, and each alone has a smaller diagram.
    const inner = bdd.mark();
    for (const state of states) {
      const tree = steps.closure(bdd.and(steps.image(state, true), rest), rest, true);
      bdd.release(inner, [(rest = bdd.without(rest, tree))]);
    }
  }
  return census;
}

export function decomposed(net: SymbolicNetwork, mostListed: number): Census {
  return monolithic(net, mostListed, blockBound(net));
}

/** A set that holds every attractor and that no step leaves, from the attractors of blocks. */
export function blockBound(net: SymbolicNetwork): Edge {
  const core = [...new Simplifier(net).dropLeaves().rules.keys()];
  const hasManyLeaves = net.nodes.length - core.length > LEAF_SHARE * net.nodes.length;
  const blocks = hasManyLeaves
    ? [core]
    : cyclicComponents(net.wiring()).filter(({ length }) => length >= MIN_BLOCK);
  return net.bdd.all(blocks.map((block) => recurrent(net, blockSteps(net, block), TRUE)));
}

/** The steps of some nodes, while the others that they read take any value at any time. */
function blockSteps(net: SymbolicNetwork, block: readonly number[]): Steps {
  const { bdd } = net;
  const controls = new Set(block.flatMap((node) => net.reads(net.rules[node])));
  for (const node of block) controls.delete(node);
  const updates = block.map((node) => bdd.iff(bdd.variable(2 * node + 1), net.rules[node]));
  const [bits, free] = [block, [...controls]].map((nodes) => nodes.map((node) => 2 * node));
  return new Conjunction(bdd, updates).steps(bits, free)();
}
