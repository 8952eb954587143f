import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Random } from '../../spec/random.js';
import { example } from '../support/circuits.js';
import { evaluate, formulaOf, runOn } from '../support/graphs.js';

const holds = (model, formula) => evaluate(model, `library ctl, actl, hardware end_library ${formula}`).holds;
const line = (labels) => labels.map((label, i) => [i, label, i + 1]);

// On a single run, a scope cuts out segments, and a pattern is a test of each.
const segmentsAfterEach = (run) => run.flatMap((event, i) => (event === 'q' ? [run.slice(i + 1)] : []));
const upToR = (run) => (run.includes('r') ? [run.slice(0, run.indexOf('r'))] : []);
const SCOPES = {
  '': ['', (run) => [run]],
  _BEFORE: [', r', upToR],
  _AFTER: [', q', (run) => segmentsAfterEach(run).slice(0, 1)],
  _BETWEEN: [', q, r', (run) => segmentsAfterEach(run).flatMap(upToR)],
  _UNTIL: [', q, r', (run) => segmentsAfterEach(run).map((rest) => upToR(rest)[0] ?? rest)],
};
const PATTERNS = {
  ABSENCE: ['p', (run) => !run.includes('p')],
  EXISTENCE: ['p', (run) => run.includes('p')],
  AT_MOST: ['p, 1', (run) => run.filter((event) => event === 'p').length <= 1],
  UNIVERSALITY: ['p', (run) => run.every((event) => event === 'p' || event === 'i')],
  PRECEDENCE: ['s, p', (run) => !run.includes('p') || run.slice(0, run.indexOf('p')).includes('s')],
  RESPONSE: ['p, s', (run) => run.lastIndexOf('p') <= run.lastIndexOf('s')],
};

test.each(Object.keys(PATTERNS))('%s means the same as its definition on runs, in every scope', (name) => {
  const [args, pattern] = PATTERNS[name];
  for (const [suffix, [bounds, scope]] of Object.entries(SCOPES)) {
    const seen = new Set();
    for (let seed = 1; seed <= 70; seed++) {
      const random = new Random(seed);
      const run = Array.from({ length: random.below(11) }, () =>
        random.pick(['p', 'p', 'p', 's', 'q', 'r', 'i']),
      );
      const expected = scope(run).every(pattern);
      seen.add(expected);
      expect(holds(line(run), `${name}${suffix} (${args}${bounds})`), `${suffix} on ${run}`).toBe(expected);
    }
    expect(seen.size, suffix).toBe(2);
  }
});

const GOAL = '<goal> true';
const CASES = [
  [`EX (${GOAL})`, '0 a 1, 0 a 2, 1 goal 1', '0 goal 1'],
  [`AX (${GOAL})`, '0 a 1, 1 goal 1', '0 a 1, 0 a 2, 1 goal 1'],
  [`EF (${GOAL})`, '0 a 0, 0 a 1, 1 goal 1', '0 a 0'],
  [`AF (${GOAL})`, '0 a 1, 1 goal 1', '0 a 0, 0 a 1, 1 goal 1'],
  [`EG (${GOAL})`, '0 goal 0, 0 a 1', '0 goal 1'],
  [`AG (${GOAL})`, '0 goal 0', '0 goal 0, 0 a 1'],
  [`EU (<a> true, ${GOAL})`, '0 a 1, 0 b 2, 1 goal 1', '0 a 1, 1 b 2, 2 goal 2'],
  [`AU (<a> true, ${GOAL})`, '0 a 1, 1 goal 1', '0 a 1, 0 a 0, 1 goal 1'],
  [`EW (<a> true, ${GOAL})`, '0 a 0, 0 a 1', '0 a 1'],
  [`AW (<a> true, ${GOAL})`, '0 a 0, 0 a 1, 1 goal 2', '0 a 0, 0 a 1'],
  [`EX_A (true, ${GOAL})`, '0 a 1, 1 goal 1', '0 i 1, 1 goal 1'],
  [`AX_A (a, ${GOAL})`, '0 a 1, 1 goal 1', '0 a 1, 0 i 1, 1 goal 1'],
  [`EX_TAU (${GOAL})`, '0 i 1, 1 goal 1', '0 a 1, 1 goal 1'],
  [`AX_TAU (${GOAL})`, '0 i 1, 1 goal 1', '0 a 1, 0 i 1, 1 goal 1'],
  [`EU_A (true, a, ${GOAL})`, '0 a 1, 1 i 2, 2 goal 2', '0 b 1, 1 goal 1'],
  [`AU_A (true, a, ${GOAL})`, '0 a 1, 1 i 2, 2 goal 2', '0 a 1, 0 b 1, 1 goal 1'],
  [`EU_A_A (true, a, b, ${GOAL})`, '0 a 1, 1 b 2, 2 goal 2', '0 a 1, 1 goal 1'],
  [`AU_A_A (true, a, b, ${GOAL})`, '0 a 1, 1 b 2, 2 goal 2', '0 a 1, 0 i 0, 1 b 2, 2 goal 2'],
  [`EF_A (a, ${GOAL})`, '0 i 1, 1 a 2, 2 goal 2', '0 b 1, 1 goal 1'],
  [`AG_A (a, ${GOAL})`, '0 goal 1, 0 a 0', '0 goal 1, 0 a 1'],
  [`AF_A (a, ${GOAL})`, '0 a 1, 1 goal 1', '0 a 0, 0 a 1, 1 goal 1'],
  [`EG_A (a, ${GOAL})`, '0 a 0, 0 goal 0', '0 a 1, 1 a 1'],
  ['INEVITABLE (a)', '0 i 1, 1 a 2', '0 i 0, 0 a 1'],
  ['FAIRLY_INEVITABLE (a)', '0 i 0, 0 a 1', '0 i 2, 0 a 1'],
  ['POSSIBLE (a)', '0 i 2, 0 a 1', '0 b 0'],
  ['NO_DEADLOCK ()', '0 a 1, 1 exit 2', '0 a 1'],
  ['NO_LIVELOCK ()', '0 i 1, 1 a 0', '0 a 1, 1 i 1'],
  ['FIFO_CAPACITY (put, get, 1)', '0 put !1 1, 1 get !2 0', '0 put !1 1, 1 put !1 2'],
  [
    'FIFO_ORDER (put, get, nat, 2)',
    '0 put !1 1, 1 put !2 2, 2 get !1 3, 3 get !2 0',
    '0 put !1 1, 1 put !2 2, 2 get !2 3, 3 get !1 0',
  ],
  ['FIFO_ORDER (put, get, nat, 2)', '0 put !1 1, 1 i 2, 2 get !1 0', '0 put !1 1, 1 get !1 2, 2 get !1 0'],
  ['FIFO_ORDER (put, get, nat, 2)', '0 put !1 1, 1 get !1 0', '0 put !-1 1, 1 get !-2 0'],
  ['FIFO_DELIVERY (put, get, 2)', '0 put !1 1, 1 get !1 0', '0 put !1 1, 1 get !1 0, 1 i 0'],
  ['FIFO (put, get, nat, 2)', '0 put !1 1, 1 get !1 0', '0 put !1 1'],
  ['MUTUAL_EXCLUSION (g, r, nat)', '0 g !1 1, 1 r !1 2, 2 g !2 3', '0 g !1 1, 1 r !2 2, 2 g !2 3'],
  ['NO_STARVATION (r, g, nat)', '0 r !1 1, 1 g !2 2, 2 g !1 0', '0 r !1 1, 1 g !2 1, 1 g !1 0'],
  ['NO_STARVATION (r, g, nat)', '0 r !1 1, 1 i 1, 1 g !1 0', '0 r !1 1, 1 i 1'],
  [
    'BOUNDED_OVERTAKING (r, g, nat, 1)',
    '0 r !1 1, 1 g !2 2, 2 g !1 0',
    '0 r !1 1, 1 g !2 2, 2 g !2 3, 3 g !1 0',
  ],
  ['BOUNDED_RESPONSE (a, b, 2)', '0 a 1, 1 i 2, 2 b 0', '0 a 1, 1 i 2, 2 i 3, 3 b 0'],
  ['BOUNDED_RESPONSE (a, b, 1, t)', '0 a 1, 1 i 2, 2 t 3, 3 b 0', '0 a 1, 1 t 2, 2 t 3, 3 b 0'],
  ['ALTERNATION (a, b)', '0 a 1, 1 i 2, 2 b 0', '0 a 1, 1 b 2, 2 b 0'],
];

test.each(CASES)('%s tells %s from %s', (formula, good, bad) => {
  expect([holds(good, formula), holds(bad, formula)]).toEqual([true, false]);
});

test('no macro is left untested', () => {
  const names = readdirSync('libraries').flatMap((file) =>
    Array.from(readFileSync(`libraries/${file}`, 'utf8').matchAll(/^macro (\w+)/gm), (match) => match[1]),
  );
  const tested = [
    ...CASES.map(([formula]) => formula.split(' ')[0]),
    ...Object.keys(PATTERNS).flatMap((name) => Object.keys(SCOPES).map((scope) => name + scope)),
  ];
  expect(names.filter((name) => !tested.includes(name))).toEqual([]);
});

test("a macro's variables capture nothing in its arguments", () => {
  expect(holds('0 a 1, 1 b 0', 'nu X . (<a> true and AW (X, false))')).toBe(false);
  expect(
    holds(
      '0 a 1, 1 b 2, 2 a 3, 3 b 0',
      'let left:nat := 1 in BOUNDED_RESPONSE (a, {b where left = 1}, 3) end let',
    ),
  ).toBe(true);
  expect(() => formulaOf('macro M (F) = nu X . (F and [a] X) end_macro M (X)')).toThrow(
    "'X' is not defined here",
  );
});

test('the arbiter starves a client, by a lasso in which it is never granted, and passes once mended', async () => {
  const texts = { 'bus.lotos': example('bus.lotos'), 'bus.mcl': example('bus.mcl') };
  const { summary } = await runOn('check', texts);
  expect(summary.properties.map(({ verdict }) => verdict)).toEqual(['holds', 'holds', 'fails', 'fails']);
  const client = summary.trace[0].replace('request', 'grant');
  expect(summary.trace.slice(summary.loop).filter((label) => label.startsWith('grant'))).toHaveLength(1);
  expect(summary.trace).not.toContain(client);
  expect(await runOn('check', texts, { param: 'fair=true' })).toMatchObject({
    status: 'done',
    diagnostics: [],
  });
});
