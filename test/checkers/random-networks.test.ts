// Random networks of processes. Each faster way to their states must agree with the reference interpreter.
import { expect, test } from 'vitest';
import { composeMinimal, sizeOf } from '../../checkers/compositional.js';
import { confluenceHints } from '../../checkers/confluence/compositional.js';
import { Confluence } from '../../checkers/confluence/maximal.js';
import { ConfluentReduction } from '../../checkers/confluence/reduction.js';
import { compare } from '../../checkers/equivalence/compare.js';
import { minimise } from '../../checkers/equivalence/minimise.js';
import { generate } from '../../checkers/explore/generate.js';
import { LazyGraph } from '../../checkers/explore/graph.js';
import { specificationModel } from '../../jobs/check/process-model.js';
import { Composition } from '../../simulators/process/composition.js';
import { processStateSpace } from '../../simulators/process/state-space.js';
import { Limits } from '../../solvers/limits.js';
import { Random } from '../../spec/random.js';
import { systemOf } from '../support/circuits.js';
import { after, runOn } from '../support/graphs.js';
import { randomNetwork } from '../support/random-network.js';

const CASES = Number(process.env.WEFT_RANDOM_MODELS ?? 3000) / 10;
const limits = new Limits();

function* cases() {
  for (let seed = 1; seed <= CASES; seed++) {
    const random = new Random(seed);
    const text = randomNetwork(random);
    const system = systemOf(text);
    const ranges = new Map(
      seed % 4 === 0
        ? [
            ['g', [0n, 1n]],
            ['h', [1n, 2n]],
          ]
        : [],
    );
    yield {
      random,
      text,
      system,
      ranges,
      model: (budget) => specificationModel(new Composition(system, ranges), limits, budget),
      context: `seed ${seed}\n${text}`,
    };
  }
}

test('compiled automata and processes worked out on demand have the states of the interpreter', () => {
  let compiled = 0;
  for (const { system, ranges, model, context } of cases()) {
    const expected = generate(processStateSpace(system, ranges), limits);
    for (const { space, network } of [model(), model(0)]) {
      compiled += Number(Boolean(network));
      const lts = generate(space, limits);
      expect(compare(lts, expected, 'strong', limits), context).toBeUndefined();
      expect(sizeOf(lts), context).toEqual(sizeOf(expected));
    }
  }
  expect(compiled).toBeGreaterThan(0.8 * CASES);
});

test('compositional generation and confluence agree with minimising the whole', () => {
  for (const { random, model, context } of cases()) {
    const { space, network } = model();
    if (!network) continue;
    const whole = generate(space, limits);
    const equivalence = random.pick(['strong', 'branching', 'divbranching', 'weak', 'tau-star']);
    const composed = composeMinimal(network, equivalence, limits, []);
    expect(composed.states, context).toBe(minimise(whole, equivalence, limits).states);
    expect(compare(composed, whole, equivalence, limits), context).toBeUndefined();

    const hints = confluenceHints(network, limits);
    expect(
      compare(
        generate(new ConfluentReduction(space, limits, hints).space(), limits),
        whole,
        'branching',
        limits,
      ),
      context,
    ).toBeUndefined();

    // What the components vouch for is confluent in the whole.
    const graph = new LazyGraph(space, limits);
    const confluence = new Confluence(graph);
    for (let state = 0; state < Math.min(graph.states.size, 200); state++) {
      graph.first(state);
      for (const target of after(hints.certain, ['i'], [graph.states.get(state)]))
        expect(confluence.isConfluent(state, graph.states.add(target)), context).toBe(true);
    }
  }
});

test('reductions change no verdict, and every trace replays in the interpreter', async () => {
  const formula = '[true* . a . (not b)* . {g ?x:nat}] <true* . {g !x}> true';
  const verdicts = new Set();
  for (const { text, system, context } of [...cases()].slice(0, CASES / 3)) {
    const space = processStateSpace(system);
    const runs = [];
    for (const options of [
      {},
      { confluence: true },
      { compositional: true, livelock: true },
      { livelock: true },
    ])
      runs.push(
        (await runOn('check', { 'a.lotos': text, 'a.mcl': formula }, { deadlock: true, ...options })).summary
          .properties,
      );
    const expected = Object.fromEntries(runs.at(-1).map(({ name, verdict }) => [name, verdict]));
    for (const { name, verdict, trace } of runs.flat()) {
      expect(verdict, `${name}, ${context}`).toBe(expected[name]);
      verdicts.add(`${name} ${verdict}`);
      const ends = after(space, trace);
      const isDeadlock = (state) => {
        let stuck = !space.terminated(state);
        space.successors(state, () => (stuck = false));
        return stuck;
      };
      expect(ends.some(name === 'no deadlock' && verdict === 'fails' ? isDeadlock : Boolean), context).toBe(
        true,
      );
    }
  }
  expect(verdicts.size).toBe(6);
});
