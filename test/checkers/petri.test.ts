import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { survey } from '../../checkers/petri/survey.js';
import { timedTrace } from '../../checkers/petri/timed-trace.js';
import { runJob } from '../../jobs/run.js';
import { NetRun } from '../../simulators/petri/run.js';
import { netSpace } from '../../simulators/petri/state-space.js';
import { Limits } from '../../solvers/limits.js';
import { LimitError } from '../../spec/diagnostics.js';
import { readTina } from '../../spec/petri/read-tina.js';
import { Random } from '../../spec/random.js';
import { Source } from '../../spec/source.js';
import { referenceData } from '../support/judges.js';

const netOf = (text) => readTina(new Source('n.net', text));
const firing = (text) => [...survey(netSpace(netOf(text)), new Limits(1000)).fired].sort().join(' ');

test('the reference nets have their expected figures', async (context) => {
  const folder = referenceData(context, 'timed');
  const rows = readFileSync(join(folder, 'expected.tsv'), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => row.split('\t'));
  const large = rows.filter(
    ([, quantity, value]) => /^(states|linear_classes)$/.test(quantity) && value > 200_000,
  );
  const files = new Set(rows.map(([file]) => file).filter((file) => !large.some(([name]) => name === file)));
  expect(files.size).toBeGreaterThan(15);
  for (const file of files) {
    const { summary } = await runJob({ command: 'petri classes', inputs: [join(folder, file)] });
    const found = {
      linear_classes: summary.classes,
      linear_edges: summary.edges,
      markings: summary.markings,
      dead_classes: summary.deadClasses,
      states: summary.classes,
      transitions: summary.edges,
      max_token_in_place: summary.maxTokensInPlace,
      max_token_per_marking: summary.maxTokensInMarking,
      deadlock: summary.deadClasses > 0 ? 'TRUE' : 'FALSE',
    };
    for (const [, quantity, value] of rows.filter((row) => row[0] === file && !row[1].startsWith('strong')))
      expect(String(found[quantity]), `${file} ${quantity}`).toBe(value);
  }
  const huge = await runJob({
    command: 'check',
    inputs: [join(folder, 'pnml/SquareGrid-PT-020102.pnml')],
    options: { maxStates: 10_000 },
  });
  expect(huge.summary.verdict).toBe('unknown');
});

test.each([
  ['a deadline cuts a later transition off', 'pl p (1) tr a [0,2] p -> tr b ]2,3] p ->', 'a'],
  ['but not one that can fire just then', 'pl p (1) tr a [0,2] p -> tr b [2,3] p ->', 'a b'],
  ['a loop restarts the clocks of its place', 'pl p (1) tr a [1,1] p -> p tr b [2,2] p ->', 'a'],
  ['a read arc does not', 'pl p (1) tr a [1,1] p?1 -> tr b [2,2] p ->', 'a b'],
  ['an inhibitor arc holds a transition back', 'pl p (2) pl q (1) tr a q p?-2 -> tr b q p?-3 ->', 'b'],
  [
    'priority counts only while the higher can fire',
    'pl p (1) tr a [1,3] p -> tr b [0,3] p -> pr a > b',
    'a b',
  ],
  ['and then it does', 'pl p (1) tr a [1,3] p -> tr b [1,3] p -> pr a > b', 'a'],
  ['priority is transitive', 'pl p (1) tr a p -> tr b q -> tr c p -> pr a > b pr c < b', 'a'],
])('%s', (_, text, fired) => expect(firing(text)).toBe(fired));

function randomNet(random, withPriorities) {
  const place = () => `p${random.below(4)}`;
  const transitions = Array.from({ length: 4 }, (_, index) => {
    const earliest = random.below(3);
    const latest = earliest + random.below(3);
    const [open, close] = latest > earliest ? [random.pick('[[]'), random.pick(']][')] : '[]';
    const interval = random.chance(0.25) ? `${open}${earliest},w[` : `${open}${earliest},${latest}${close}`;
    const tests = random.chance(0.4) ? `${place()}${random.pick(['?1', '?-1', '?-2'])}` : '';
    return `tr t${index} ${interval} ${place()} ${tests} -> ${random.chance(0.9) ? place() : ''}`;
  });
  return netOf(
    `pl p0 (1) pl p1 (${1 + random.below(2)}) ${transitions.join(' ')} ${withPriorities ? 'pr t0 > t1 t2 pr t2 > t3' : ''}`,
  );
}

const DEPTH = 4;

function sequencesOfClasses(space) {
  const found = new Set();
  const walk = (state, path) => {
    found.add(path.join(' '));
    const next = [];
    if (path.length < DEPTH) space.successors(state, (label, target) => next.push([label, target.slice()]));
    for (const [label, target] of next) walk(target, [...path, label]);
  };
  walk(space.initial(), []);
  return [...found].sort();
}

/** If any real times fit a sequence of n firings, some multiples of 1 / (n + 1) do. */
function sequencesOfRuns(net) {
  const scale = DEPTH + 1;
  const [found, seen] = [new Set(), new Set()];
  const walk = (run, path) => {
    const key = `${path} ${run.since.map((since) => run.now - since)}`;
    if (seen.has(key)) return;
    seen.add(key);
    found.add(path.join(' '));
    for (
      let time = run.now;
      path.length < DEPTH && time <= run.now + 5 * scale && run.canWaitUntil(time);
      time++
    ) {
      for (const [index, { name }] of net.transitions.entries()) {
        if (!run.canFire(index, time)) continue;
        const next = Object.assign(Object.create(NetRun.prototype), run);
        next.fire(index, time);
        walk(next, [...path, name]);
      }
    }
  };
  walk(new NetRun(net, scale), []);
  return [...found].sort();
}

describe.each([false, true])('random nets, with priorities %s', (withPriorities) => {
  const nets = Array.from({ length: 80 }, (_, seed) => randomNet(new Random(seed), withPriorities));

  test('have in their classes just the firing sequences of their runs, and each can be timed', () => {
    for (const [seed, net] of nets.entries()) {
      const expected = sequencesOfRuns(net);
      for (const strong of [false, true])
        expect(sequencesOfClasses(netSpace(net, { strong })), `seed ${seed}`).toEqual(expected);
      for (const sequence of expected.slice(1))
        expect(timedTrace(net, sequence.split(' ')).length).toBeGreaterThan(0);
    }
  });

  test('have finitely many strong classes, with the markings of the linear ones', () => {
    for (const net of nets) {
      const [usual, strong] = [false, true].map((each) =>
        survey(netSpace(net, { strong: each }), new Limits(20_000)),
      );
      expect(strong.markings).toBe(usual.markings);
    }
  });
});

test('a timed trace takes early times, whole ones where it can, and is refused if there are none', () => {
  const net = netOf('pl p (1) pl r (1) tr a ]1,5] p -> q tr b [2,2] q -> tr c [6,9] r ->');
  expect(timedTrace(net, ['a', 'b', 'c']).map(({ time }) => time)).toEqual([2, 4, 6]);
  expect(timedTrace(netOf('pl p (1) tr a ]1,2[ p ->'), ['a'])[0].time).toBe(1.1);
  expect(timedTrace(net, ['a', 'c', 'b']).map(({ time }) => time)).toEqual([4, 6, 6]);
  expect(() => timedTrace(net, ['c', 'a'])).toThrow('no times fit');
});

test('a net without bounds ends at the limit', () => {
  expect(() => survey(netSpace(netOf('tr t [1,1] -> p*1M')), new Limits(1e6))).toThrow(LimitError);
});

describe('the model checker on nets', () => {
  const check = (text, options, texts = {}) =>
    runJob({ command: 'check', inputs: ['n.net'], options, texts: { 'n.net': text, ...texts } });
  const RETRY = readFileSync('examples/retry.net', 'utf8');

  test('gives a deadlock with its times', async () => {
    expect((await check(RETRY, { deadlock: true })).summary).toMatchObject({
      verdict: 'fails',
      trace: ['send', 'lose', 'resend', 'lose', 'resend', 'lose'],
      times: [0, 1, 6, 7, 12, 13],
    });
    expect((await check(RETRY, { hide: ['lose'] })).summary.times).toEqual([0, 1, 6, 7, 12, 13]);
  });

  test('decides a formula that depends on the times', async () => {
    const formula = { 'f.mcl': '[true* . deliver . (not confirm)* . resend] false' };
    const verdict = async (text) => (await check(text, { formula: 'f.mcl' }, formula)).summary.verdict;
    expect([await verdict(RETRY), await verdict(RETRY.replace('[6,6]', '[5,5]'))]).toEqual([
      'holds',
      'fails',
    ]);
  });

  test('does not take a transition named exit for a proper end', async () => {
    expect((await check('pl p (1) tr exit p ->', { deadlock: true })).summary).toMatchObject({
      verdict: 'fails',
      trace: ['{exit}'],
    });
  });
});
