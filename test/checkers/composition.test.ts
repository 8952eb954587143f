// The parts of compositional checking, against the whole product of random networks of automata.
import { expect, test } from 'vitest';
import { findKnot } from '../../checkers/composition/knots.js';
import { withFinalLoops } from '../../checkers/composition/termination.js';
import { composeMinimal, composeTraceable, sizeOf } from '../../checkers/compositional.js';
import { compare } from '../../checkers/equivalence/compare.js';
import { minimise } from '../../checkers/equivalence/minimise.js';
import { findDeadlock } from '../../checkers/explore/deadlock.js';
import { generate } from '../../checkers/explore/generate.js';
import { shortestPath } from '../../checkers/explore/lasso.js';
import { replays } from '../../checkers/explore/paths.js';
import { productSpace } from '../../simulators/automata/product.js';
import { Limits } from '../../solvers/limits.js';
import { buildLts } from '../../spec/lts/lts.js';
import { Random } from '../../spec/random.js';

const limits = new Limits();
const LABELS = ['i', 'a', 'b', 'c', 'exit'];
const EXIT = 4;

/** From a list of `[label, target]` for each state. */
const automaton = (states) =>
  buildLts(
    { initial: 0, labels: LABELS },
    () => states.length,
    (state, transitions) => states[state].forEach(([label, target]) => transitions.add(label, target)),
  );

/** Small automata, so that some only pass events on. Half of the networks can terminate. */
function randomNetwork(random) {
  const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
  const terminates = random.below(2) === 0;
  const components = times(2 + random.below(4), () => {
    const size = 1 + random.below(3);
    const states = times(size, (state) => [
      ...times(1 + random.below(3), () => [random.pick([0, 1, 1, 2, 2, 3, 3]), random.below(size)]),
      ...(terminates && (state === 0 || random.below(2)) ? [[EXIT, size]] : []),
    ]);
    return automaton([...states, []]);
  });
  const vectors = times(3 + random.below(9), () => {
    const members = new Set(times(random.pick([1, 2, 2, 2, 3]), () => random.below(components.length)));
    const parts = [...members].sort().map((component) => ({ component, label: 1 + random.below(3) }));
    return { parts, result: random.pick(['i', 'i', 'i', 'x', 'y']) };
  });
  const everyone = components.map((_, component) => ({ component, label: EXIT }));
  return {
    components,
    vectors: [...vectors, { parts: everyone, result: random.pick(['exit', 'exit', 'i']) }],
  };
}

function* cases(count) {
  for (let seed = 1; seed <= count; seed++) {
    const random = new Random(seed);
    yield { random, network: randomNetwork(random), context: `seed ${seed}` };
  }
}

function waysFrom(space, state) {
  const labels = [];
  space.successors(state, (label) => labels.push(label));
  return labels;
}

test('dropping what a part cannot notice, and termination as a loop, keep every equivalence', () => {
  for (const { random, network, context } of cases(600)) {
    const whole = generate(productSpace(network), limits);
    const equivalence = random.pick(['strong', 'branching', 'divbranching', 'weak', 'tau-star']);
    const composed = composeMinimal(network, equivalence, limits, []);
    expect(composed.states, context).toBe(minimise(whole, equivalence, limits).states);
    expect(compare(composed, whole, equivalence, limits), context).toBeUndefined();
  }
});

test('a path of the minimal graph lifts to one of the network, and a deadlock to a deadlock', () => {
  let deadlocks = 0;
  for (const { random, network, context } of cases(600)) {
    const product = productSpace(network);
    const groups = [[...network.components.keys()].filter(() => random.below(2))];
    const { minimal, lift } = composeTraceable(network, 'divbranching', limits, [], groups);
    const { first, label, labels } = minimal;
    const goal = random.below(minimal.states);
    const edges = goal === 0 ? [] : shortestPath(minimal, 0, (state) => state === goal);
    const isStuck = first[goal] === first[goal + 1];
    const path = lift(edges, isStuck);
    const visible = (all) => all.filter((own) => own !== 'i');
    expect(replays(product, path), context).toBe(true);
    expect(visible(path.labels), context).toEqual(visible(edges.map((edge) => labels[label[edge]])));
    if (isStuck) expect(waysFrom(product, path.states.at(-1) ?? product.initial()), context).toEqual([]);
    deadlocks += Number(isStuck);
  }
  expect(deadlocks).toBeGreaterThan(30);
});

test('a network without a knot has no deadlock', () => {
  const outcomes = { proved: 0, deadlocked: 0 };
  for (const { network, context } of cases(600)) {
    const looping = withFinalLoops(network);
    const deadlock = findDeadlock(productSpace(looping), limits);
    const knot = findKnot(looping, limits);
    if (deadlock) expect(knot, context).toBeDefined();
    outcomes.proved += Number(!knot);
    outcomes.deadlocked += Number(Boolean(deadlock));
  }
  expect(Math.min(outcomes.proved, outcomes.deadlocked)).toBeGreaterThan(50);
});

test('thousands of components can meet, each with choices of its own', () => {
  const networkOf = (idle) => {
    const chooser = automaton([[[1, 0], [1, 1], [2, 1]], [[1, 0], [3, 1]]]); // prettier-ignore
    const follower = automaton([[[1, 0], [2, 0]]]); // prettier-ignore
    const components = [chooser, ...Array(idle).fill(follower), chooser, chooser];
    const vectors = [1, 2, 3].map((label) => ({
      parts: components.map((_, component) => ({ component, label })),
      result: LABELS[label],
    }));
    return generate(productSpace({ components, vectors }), limits);
  };
  const [narrow, wide] = [networkOf(1), networkOf(3000)];
  expect(sizeOf(wide)).toEqual(sizeOf(narrow));
  expect(narrow.states).toBe(8);
  expect(compare(wide, narrow, 'strong', limits)).toBeUndefined();
});
