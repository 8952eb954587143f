// `--symbolic` on published models, and against the explicit checker on random ones.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { compare } from '../../checkers/equivalence/compare.js';
import { minimise } from '../../checkers/equivalence/minimise.js';
import { generate } from '../../checkers/explore/generate.js';
import { replays } from '../../checkers/explore/paths.js';
import { networkSystem } from '../../checkers/symbolic/encode/network.js';
import { minimalModel } from '../../checkers/symbolic/minimal-model.js';
import { findDeadlock, findLivelock } from '../../checkers/symbolic/progress.js';
import { specificationModel } from '../../jobs/check/process-model.js';
import { runJob } from '../../jobs/run.js';
import { productSpace } from '../../simulators/automata/product.js';
import { Composition } from '../../simulators/process/composition.js';
import { Bdd } from '../../solvers/bdd/bdd.js';
import { Limits } from '../../solvers/limits.js';
import { Random } from '../../spec/random.js';
import { example, systemOf } from '../support/circuits.js';
import { autOf, randomEdges, runOn } from '../support/graphs.js';
import { referenceData } from '../support/judges.js';
import { randomNetwork } from '../support/random-network.js';
import { EQUIVALENCES, expectSameAsExplicit } from '../support/symbolic.js';

const CASES = Number(process.env.WEFT_RANDOM_MODELS ?? 3000) / 20;
const symbolic = async (command, texts, options) =>
  (await runOn(command, texts, { symbolic: true, ...options })).summary;

describe("Milner's scheduler", () => {
  const scheduler = (n, options, text = example('scheduler.lotos')) =>
    symbolic('lts', { 'a.lotos': text }, { param: [`n=${n}`], ...options });

  test.each([
    [4, 97, 241],
    [8, 3073, 13825],
    [10, 15361, 84481],
    [20, 31457281, 330301441],
    [40, 65970697666561, 1352399302164481],
    [80, '145071098353755500964741121', `${3n * 80n * 81n * 2n ** 78n + 1n}`],
  ])(
    'with %i cyclers has its published size, and is a cycle from outside',
    async (n, states, transitions) => {
      expect(await scheduler(n)).toMatchObject({ states, transitions });
      for (const reduce of ['branching', 'tau-star'])
        expect(await scheduler(n, { reduce })).toMatchObject({
          states: n,
          transitions: n,
          reachable: states,
        });
    },
  );

  test('loses one state modulo strong bisimulation', async () => {
    expect(await scheduler(4, { reduce: 'strong' })).toMatchObject({ states: 96, transitions: 240 });
    expect(await scheduler(8, { reduce: 'strong' })).toMatchObject({ states: 3072, transitions: 13824 });
  });

  test('has the same quotient with leaves first, and without the reachable states', async () => {
    for (const options of [{ leavesFirst: true }, { reachableFirst: false }])
      expect(await scheduler(8, { reduce: 'branching', ...options })).toMatchObject({
        states: 8,
        transitions: 8,
      });
  });

  test('has 64 states when the ends of tasks show', async () => {
    const text = example('scheduler.lotos')
      .replace('hide finish in', '')
      .replaceAll('finish;', 'start !id + 100;');
    expect(await scheduler(4, { reduce: 'branching' }, text)).toMatchObject({ states: 64, transitions: 160 });
  });

  test('is unknown at a limit', async () => {
    expect(await scheduler(80, { maxNodes: 1000 })).toMatchObject({
      verdict: 'unknown',
      limit: expect.stringContaining('--max-nodes'),
    });
    expect(await scheduler(80, { reduce: 'strong', maxStates: 100 })).toMatchObject({ verdict: 'unknown' });
  });
});

test('a ring of 60 stations has one driver at a time, and planted faults are caught', async () => {
  const verdicts = async (text) => {
    const options = { param: ['n=60'] };
    const exclusive = await symbolic(
      'compare',
      { 'a.lotos': text, 'b.lotos': text },
      { ...options, secondTop: 'Exclusive' },
    );
    return [exclusive, await symbolic('check', { 'a.lotos': text }, options)];
  };
  const ring = example('token-ring.lotos');
  expect(await verdicts(ring)).toMatchObject([{ verdict: 'holds' }, { verdict: 'holds' }]);
  expect(await verdicts(ring.replace('right] (false, false)', 'right] (true, false)'))).toMatchObject([
    { verdict: 'fails', trace: ['drive', 'drive'] },
    { verdict: 'holds' },
  ]);
  expect(await verdicts(ring.replace('release; pass;', 'release;'))).toMatchObject([
    { verdict: 'fails' },
    { verdict: 'fails', trace: expect.arrayContaining(['drive', 'release']) },
  ]);
});

test("the Model Checking Contest's nets have their published counts and deadlocks", async (context) => {
  const folder = referenceData(context, 'timed');
  const published = new Map();
  for (const line of readFileSync(`${folder}/expected.tsv`, 'utf8').split('\n')) {
    const [file, quantity, value] = line.split('\t');
    if (file.startsWith('pnml/')) published.set(file, { ...published.get(file), [quantity]: value });
  }
  expect(published.size).toBe(14);
  for (const [file, { states, transitions, deadlock }] of published) {
    const run = async (command) =>
      (await runJob({ command, inputs: [`${folder}/${file}`], options: { symbolic: true } })).summary;
    const counted = await run('lts');
    expect([counted.states, counted.transitions], file).toEqual([
      Number(states),
      Number(transitions ?? counted.transitions),
    ]);
    expect((await run('check')).verdict, file).toBe(deadlock === 'TRUE' ? 'fails' : 'holds');
  }
});

test('random networks of processes give what the explicit checker does', async () => {
  for (let seed = 1; seed <= CASES; seed++) {
    const random = new Random(seed);
    const texts = { 'a.lotos': randomNetwork(random), 'b.lotos': randomNetwork(random) };
    await expectSameAsExplicit(texts, { hide: seed % 3 ? [] : ['a', 'g'] }, random);
  }
});

test('random graphs do', async () => {
  for (let seed = 1; seed <= CASES; seed++) {
    const random = new Random(seed);
    // State numbers that nothing reaches would count in the explicit size.
    const graph = async () =>
      (
        await runOn(
          'lts',
          { 'a.aut': autOf(randomEdges(random, ['a', 'b', 'i', 'i', 'exit'], 9)) },
          { reduce: 'strong', output: 'b.aut' },
        )
      ).files[0].text;
    await expectSameAsExplicit({ 'a.aut': await graph(), 'b.aut': await graph() }, {}, random);
  }
});

test('random Petri nets do', async () => {
  for (let seed = 1; seed <= CASES; seed++) {
    const random = new Random(seed);
    const place = () => `p${random.below(5)}`;
    const transition = (index) => {
      const weight = random.pick([1, 1, 2, 3]);
      const tests = random.chance(0.4) ? `${place()}${random.pick(['?1', '?9', '?-1', '?-3'])}` : '';
      const outputs = random.pick([
        `${place()}*${weight}`,
        `${place()} `.repeat(weight),
        `${place()} `.repeat(weight),
        '',
      ]);
      return `tr t${index} ${place()}*${weight} ${tests} -> ${outputs}`;
    };
    const net = () =>
      `pl p0 (${random.below(5)}) pl p1 (2) pl p2 (1) ${[0, 1, 2, 3, 4, 5].map(transition).join('\n')} ${random.pick(['', 'pr t0 > t1 t2 pr t2 > t3'])}`;
    await expectSameAsExplicit(
      { 'a.net': net(), 'b.net': net() },
      { hide: seed % 2 ? [] : ['t0,t1,t2,t4'] },
      random,
    );
  }
});

test('a place is widened when a random run missed its bound, and an unbounded one is unknown', async () => {
  const rare = 'pl run (1) pl fuel (900) tr fill run fuel -> run tank tr quit run ->';
  expect(await symbolic('lts', { 'a.net': rare })).toMatchObject({ states: 1802, transitions: 1801 });
  expect(await symbolic('lts', { 'a.net': 'pl p (1) tr t p -> p q' })).toMatchObject({
    verdict: 'unknown',
    limit: expect.stringContaining("place 'q'"),
  });
});

test('nothing that is in use is ever collected, and traces by saturation replay', () => {
  const limits = new Limits();
  let traces = 0;
  for (let seed = 1; seed <= CASES / 3; seed++) {
    const text = randomNetwork(new Random(seed));
    const { network, space } = specificationModel(new Composition(systemOf(text), new Map()), limits);
    const whole = generate(space, limits);
    if (!network || whole.states > 100) continue;
    const system = networkSystem(new Bdd({ collectFrom: 0 }), {
      network,
      space,
      pack: productSpace(network).pack,
    });
    const equivalence = EQUIVALENCES[seed % EQUIVALENCES.length];
    const quotient = minimalModel(system, equivalence, system.steps.closure(system.initial), limits);
    expect(compare(quotient, minimise(whole, equivalence, limits), 'strong', limits), text).toBeUndefined();
    for (const { path } of [findDeadlock(system, 0), findLivelock(system, 0)]) {
      if (path) expect(replays(space, path), text).toBe(true);
      traces += Number(path?.labels.length > 1);
    }
  }
  expect(traces).toBeGreaterThan(5);
});

test.each([
  ['lts', { 'a.net': 'pl p (1) tr t [1,2] p -> p' }, {}, 'has time intervals'],
  ['lts', { 'a.aut': autOf([]) }, { output: 'b.aut' }, 'only counts states'],
  ['lts', { 'a.aut': autOf([]) }, { confluence: true }, 'cannot be combined'],
  ['lts', { 'a.aut': autOf([]) }, { symbolic: false, leavesFirst: true }, 'means nothing without --symbolic'],
  ['check', { 'a.aut': autOf([]), 'a.mcl': 'true' }, {}, 'cannot be combined'],
])('%s refuses what it cannot do symbolically: %#', async (command, texts, options, message) => {
  const { status, diagnostics } = await runOn(command, texts, { symbolic: true, ...options });
  expect([status, diagnostics[0].message]).toEqual(['invalid', expect.stringContaining(message)]);
});
