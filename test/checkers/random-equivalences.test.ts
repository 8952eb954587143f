import { expect, test } from 'vitest';
import { Confluence } from '../../checkers/confluence/maximal.js';
import { ConfluentReduction } from '../../checkers/confluence/reduction.js';
import { compare } from '../../checkers/equivalence/compare.js';
import { minimise } from '../../checkers/equivalence/minimise.js';
import { findDeadlock } from '../../checkers/explore/deadlock.js';
import { generate } from '../../checkers/explore/generate.js';
import { LazyGraph } from '../../checkers/explore/graph.js';
import { findLivelock } from '../../checkers/explore/livelock.js';
import { replays } from '../../checkers/explore/paths.js';
import { Limits } from '../../solvers/limits.js';
import { ltsSpace } from '../../spec/lts/lts.js';
import { Random } from '../../spec/random.js';
import { autOf, edgesOf, evaluate, ltsOf, randomEdges, sizeOf } from '../support/graphs.js';
import { naiveConfluent, naiveHolds, naiveRelation } from '../support/naive-relations.js';

const CASES = Number(process.env.WEFT_RANDOM_MODELS ?? 3000) / 5;
const EQUIVALENCES = ['strong', 'branching', 'divbranching', 'weak', 'tau-star'];
const limits = new Limits();

function* cases(maxStates = 9) {
  for (let seed = 1; seed <= CASES; seed++) {
    const random = new Random(seed);
    const edges = randomEdges(
      random,
      random.pick([
        ['a', 'i'],
        ['a', 'b', 'i', 'i'],
        ['a', 'b', 'i'],
      ]),
      maxStates,
    );
    yield { random, edges, lts: ltsOf(edges), context: `seed ${seed}\n${autOf(edges)}` };
  }
}

/** The same traces, but the choice after one transition is made with it. */
function decidedEarly(edges, chosen) {
  const fresh = sizeOf(edges);
  const branches = edges
    .filter(([from]) => from === chosen[2])
    .flatMap(([, label, to], i) => [
      [chosen[0], chosen[1], fresh + i],
      [fresh + i, label, to],
    ]);
  return [...edges.filter((edge) => edge !== chosen || branches.length === 0), ...branches];
}

test.each(EQUIVALENCES)('the %s quotient is equivalent, minimal and no larger', (equivalence) => {
  for (const { edges, lts, context } of cases(12)) {
    const minimal = minimise(lts, equivalence, limits);
    const reduced = edgesOf(minimal);
    expect(naiveHolds(edges, reduced, equivalence), context).toBe(true);
    const marked = reduced.map(([from, label, to]) => [
      from,
      equivalence === 'divbranching' && label === 'i' && from === to ? 'diverges' : label,
      to,
    ]);
    expect(naiveRelation(marked, equivalence).flat().filter(Boolean), context).toHaveLength(minimal.states);
    expect(minimal.states, context).toBeLessThanOrEqual(lts.states);
    if (equivalence !== 'tau-star') expect(reduced.length, context).toBeLessThanOrEqual(edges.length);
  }
});

test.each([...EQUIVALENCES, 'simulation', 'trace', 'strong-simulation', 'strong-trace'])(
  'comparing modulo %s agrees with the definition, and each difference is shown',
  (relation) => {
    const seen = { holds: 0, traces: 0, formulas: 0 };
    for (const { random, edges, lts, context } of cases()) {
      // Systems that are nearly the same differ in the subtlest ways.
      const twin = edgesOf(minimise(lts, random.pick(EQUIVALENCES), limits));
      const state = () => random.below(sizeOf(twin) + 1);
      const extra =
        twin.length > 0
          ? [
              [...random.pick(twin).slice(0, 2), state()],
              [state(), 'i', state()],
            ]
          : [];
      const other =
        twin.length > 0 && random.below(2)
          ? decidedEarly(twin, random.pick(twin))
          : [...twin, ...extra.filter(() => random.below(2))];
      const [a, b] = random.below(2) ? [edges, other] : [other, edges];
      const difference = compare(ltsOf(a), ltsOf(b), relation, limits);
      expect(!difference, `${context}${autOf(other)}`).toBe(naiveHolds(a, b, relation));
      seen[!difference ? 'holds' : difference.trace ? 'traces' : 'formulas']++;
      if (difference)
        expect(
          [a, b].map((side) => evaluate(side, difference.formula).holds),
          `${context}${difference.formula}`,
        ).toEqual([true, false]);
    }
    expect(Math.min(seen.holds, seen.traces)).toBeGreaterThan(10);
    if (!relation.endsWith('trace')) expect(seen.formulas).toBeGreaterThan(0);
  },
);

test('the confluent set is the largest, and reducing by it keeps behaviour and deadlocks', () => {
  for (const { edges, lts, context } of cases()) {
    const graph = new LazyGraph(ltsSpace(lts), limits);
    const confluence = new Confluence(graph);
    const number = (state) => graph.states.add(Uint32Array.of(state));
    const found = edges.filter(
      ([from, label, to]) => label === 'i' && confluence.isConfluent(number(from), number(to)),
    );
    expect(found, context).toEqual(naiveConfluent(edges));

    const reduction = new ConfluentReduction(ltsSpace(lts), limits);
    for (const compress of [true, false])
      expect(
        naiveHolds(edges, edgesOf(generate(reduction.space(compress), limits)), 'branching'),
        context,
      ).toBe(true);
    const path = findDeadlock(reduction.space(), limits);
    expect(!path, context).toBe(!findDeadlock(ltsSpace(lts), limits));
    if (path) expect(replays(ltsSpace(lts), reduction.expand(path)), context).toBe(true);
  }
});

test('deadlocks and livelocks are found by shortest traces', () => {
  for (const { edges, lts, context } of cases()) {
    const distances = (start, allowed) => {
      const found = new Map([[start, 0]]);
      for (const [state, distance] of found)
        for (const [from, label, to] of edges)
          if (from === state && allowed(label) && !found.has(to)) found.set(to, distance + 1);
      return found;
    };
    const nearest = (test) => [...distances(0, () => true)].find(([state]) => test(state))?.[1];
    const cycle = (state) =>
      Math.min(
        ...edges.map(([from, label, to]) =>
          to === state && label === 'i'
            ? 1 + (distances(state, (own) => own === 'i').get(from) ?? Infinity)
            : Infinity,
        ),
      );
    const space = ltsSpace(lts);
    const [deadlock, livelock] = [findDeadlock(space, limits), findLivelock(space, limits)];
    expect(deadlock?.labels.length, context).toBe(
      nearest((state) => edges.every(([from]) => from !== state)),
    );
    expect(livelock?.loop, context).toBe(nearest((state) => cycle(state) < Infinity));
    if (livelock)
      expect(livelock.labels.slice(livelock.loop), context).toEqual(
        Array(cycle(livelock.states.at(-1)[0])).fill('i'),
      );
    for (const path of [deadlock, livelock].filter(Boolean)) expect(replays(space, path), context).toBe(true);
  }
});

test('the replay check refuses a wrong label, a wrong state and a lasso that does not close', () => {
  const space = ltsSpace(ltsOf('0 a 1, 1 b 0'));
  const path = { labels: ['a', 'b'], states: [Uint32Array.of(1), Uint32Array.of(0)], loop: 0 };
  const planted = [{}, { labels: ['a', 'a'] }, { states: path.states.toReversed() }, { loop: 1 }];
  expect(planted.map((fault) => replays(space, { ...path, ...fault }))).toEqual([true, false, false, false]);
});
