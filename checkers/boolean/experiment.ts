// Reachable sets and staged perturbations, after Garg, Di Cara, Xenarios, Mendoza and De Micheli, "Synchronous versus
// Asynchronous Modeling of Gene Regulatory Networks".
import { FALSE, TRUE, type Edge } from '../../solvers/bdd/bdd.js';
import type { Perturbation } from '../../spec/boolean/boolsim-files.js';
import type { Cube, Update } from '../../spec/boolean/network.js';
import { LimitError } from '../../spec/diagnostics.js';
import { withCommas } from '../../spec/words.js';
import { findAttractors, statesOfAttractor } from './attractors/find.js';
import { SymbolicNetwork } from './symbolic.js';

/** Each attractor becomes a file. */
const MAX_ATTRACTORS = 100_000;
const MAX_VALUES = 20_000_000;

export interface AttractorSet {
  readonly states: Edge;
  readonly size: bigint;
  /** Its greatest state, with the first node as the highest digit. */
  readonly greatest: Uint8Array;
}

/** In falling order of their greatest states, so that their numbers depend on no method. */
export function numberedAttractors(net: SymbolicNetwork, update: Update): AttractorSet[] {
  const { bdd } = net;
  const { count, listed } = findAttractors(net, update, { mostListed: MAX_ATTRACTORS });
  if (count > MAX_ATTRACTORS)
    throw new LimitError(
      `there are ${withCommas(String(count))} attractors, too many to list; --fix some inputs`,
    );
  const keyed = listed.map((attractor): [string, AttractorSet] => {
    const states = statesOfAttractor(net, update, attractor);
    if (attractor.period === 1n)
      return [attractor.seed.join(''), { states, size: 1n, greatest: attractor.seed }];
    const top = bdd.scope(() =>
      net.nodes.reduce((rest, node) => bdd.and(rest, net.isOn(node)) || rest, states),
    );
    const greatest = net.pick(top);
    return [greatest.join(''), { states, size: net.count(states), greatest }];
  });
  return keyed.sort(([a], [b]) => (a < b ? 1 : -1)).map(([, attractor]) => attractor);
}

/** The states within some steps of a set, or within any number. */
export function reachedFrom(net: SymbolicNetwork, update: Update, set: Edge, most = Infinity): Edge {
  const { bdd } = net;
  const steps = net.steps(update);
  if (most === Infinity) return steps.closure(set);
  const mark = bdd.mark();
  for (let before = FALSE; before !== set && most-- > 0; bdd.release(mark, [before, set]))
    [before, set] = [set, bdd.or(set, steps.image(set))];
  return set;
}

export interface Stage {
  readonly attractors: readonly AttractorSet[];
  /** For each attractor of the stage before, those of this one that it can reach. */
  readonly reached: readonly (readonly number[])[];
}

/** Under asynchronous update. A held node has a constant for its rule, so other nodes may move before it does. */
export function runExperiment(net: SymbolicNetwork, perturbations: readonly Perturbation[]): Stage[] {
  const { bdd } = net;
  const stages: Stage[] = [];
  for (const held of perturbations) {
    const rules = net.rules.map((rule, node) => (held.has(node) ? (held.get(node) ? TRUE : FALSE) : rule));
    const perturbed = new SymbolicNetwork(bdd, rules, net.options);
    const attractors = numberedAttractors(perturbed, 'async');
    // A set that cannot be left holds all of an attractor or none, so one state stands for each.
    const numbers = new Map(attractors.map(({ greatest }, at) => [greatest.join(''), at]));
    const samples = bdd.any(attractors.map(({ greatest }) => net.setOf(greatest)));
    const mark = bdd.mark();
    const reached = (stages.at(-1)?.attractors ?? []).map(({ states }) => {
      if (attractors.length === 1) return [0];
      const met = net.statesOf(bdd.and(perturbed.steps('async').closure(states), samples));
      bdd.release(mark);
      return met.map((state) => numbers.get(state.join(''))!).sort((a, b) => a - b);
    });
    stages.push({ attractors, reached });
  }
  return stages;
}

/** A set as disjoint cubes, if they would fit in a file. */
export function listCubes(net: SymbolicNetwork, set: Edge): Cube[] {
  const cubes: Cube[] = [];
  for (const cube of net.cubesOf(set))
    if (cubes.push(cube) * cube.length > MAX_VALUES)
      throw new LimitError(
        `a set of ${withCommas(String(net.count(set)))} states needs more than ${withCommas(cubes.length - 1)} columns`,
      );
  return cubes;
}
