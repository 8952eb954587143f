import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { collapse } from '../../../checkers/parametric/network.js';
import { violationAt } from '../../../checkers/parametric/point/check.js';
import { replay } from '../../../checkers/parametric/point/replay.js';
import { runJob } from '../../../jobs/run.js';
import { Limits } from '../../../solvers/limits.js';
import { Source } from '../../../spec/source.js';
import { Linear } from '../../../spec/timed/linear.js';
import { Rational } from '../../../spec/timed/rational.js';
import { readPtia } from '../../../spec/timed/read-ptia.js';
import { bruteForceLate } from '../../support/random-ptia.js';

const example = (name) => readFileSync(`examples/${name}.ptia`, 'utf8');
const [LINK, LATE] = ['link', 'late'].map(example);
const run = (command, model, options, claim = '') =>
  runJob({ command, inputs: ['m.ptia'], options, texts: { 'm.ptia': model, 'c.ptia': claim } });
const ask = async (model, options, claim) => (await run('timed params', model, options, claim)).summary;
const never = (model, claim, options = {}) => ask(model, { never: 'c.ptia', ...options }, claim);
const allow = (model, claim, options = {}) => ask(model, { allow: 'c.ptia', ...options }, claim);
const by = (deadline, options = {}) => ({ deadline: String(deadline), to: ['done'], ...options });
const claimOn = (guard, head = '') => `automaton C ${head}\ninitial w\naccepting f\nw -> f : done [${guard}]`;
const retrying = (loop, head = 'counts k') =>
  `automaton R ${head}\ninitial s\ns -> r : tau [1 <= t <= 2]\n${loop}\nr -> d : done [t = 1]`;

describe('a link against a late reply', () => {
  const CONDITION = 'a > b or c > e or b + e <= 10';

  test('is safe under a three-part condition, of which two parts are empty intervals', async () => {
    const summary = await never(LINK, LATE);
    expect(summary).toMatchObject({
      condition: CONDITION,
      budget: 'b + e <= 10',
      set: 'safe',
      exact: true,
      crossChecked: true,
      notes: [],
    });
    expect(summary.emptyIntervals.map(({ when }) => when)).toEqual(['a > b', 'c > e']);
  });

  test('gives the same as valid runs, as a deadline, in whole time, and without accepting states', async () => {
    const valid = 'automaton V initial w\naccepting f\nw -> f : reply [t <= 10]';
    const open = LINK.replace('accepting served', '');
    const summaries = [
      await allow(LINK, valid),
      await allow(open, valid),
      await allow(open, valid.replace('accepting f', '')),
      await never(open, LATE),
      await never(LINK, LATE, { discrete: true }),
      await ask(LINK, by(10, { to: ['reply'] })),
    ];
    expect(summaries.map(({ condition }) => condition)).toEqual(summaries.map(() => CONDITION));
  });

  test('fails just past the boundary, with the hidden step in the trace', async () => {
    expect(await never(LINK, LATE, { at: ['a=1,b=6,c=2,e=4'] })).toMatchObject({ verdict: 'holds' });
    const { verdict, trace } = await never(LINK, LATE, { at: ['a=1,b=6,c=2,e=4.001'] });
    expect([verdict, ...trace.map(({ action, time }) => `${action} ${time}`)]).toEqual([
      'fails',
      'tau 6',
      'reply 10.001',
    ]);
  });

  test("a claim may have parameters of its own, and use the model's", async () => {
    const claim = LATE.replace('t > 10', 't > limit + a').replace('initial', 'parameters limit\ninitial');
    expect(await never(LINK, claim, { fix: ['a=1,c=0,e=3'] })).toMatchObject({ budget: 'b + 2 <= limit' });
  });

  test('a planted fault in a trace does not replay', () => {
    const [[model], [claim]] = [LINK, LATE].map((text) => readPtia(new Source('m.ptia', text)).automata);
    const point = {
      values: new Map(
        Object.entries({ a: 1, b: 6, c: 2, e: 5 }).map(([name, value]) => [name, Rational.of(value)]),
      ),
      isDiscrete: false,
    };
    const question = { system: collapse([model]), claim, kind: 'never', prefixes: false };
    const violation = violationAt(question, point, new Limits());
    const [first, second] = violation.model.stem;
    const taking =
      (...stem) =>
      () =>
        replay(question, { ...violation, model: { stem, cycle: [] } }, point);
    expect(taking(first, second)).not.toThrow();
    expect(taking({ ...first, delay: Rational.of(7) }, second)).toThrow('not allowed');
    expect(taking({ ...first, delay: Rational.of(5) }, second)).toThrow('other actions or times');
    expect(taking(second)).toThrow('not offered');
    expect(() => replay({ ...question, kind: 'allow' }, { model: violation.model }, point)).toThrow(
      'it is valid',
    );
  });
});

describe('empty intervals', () => {
  const beside = (guard) =>
    `automaton M parameters p initial s\ns -> d : done [t <= p + 7]\ns -> off : quit [${guard}]`;

  test.each(['5 <= t <= p', 'p <= t <= 1'])(
    '[%s] on a harmless edge neither excuses nor limits',
    async (guard) => {
      expect(await never(beside(guard), claimOn('t > 10'), { largest: 'p' })).toMatchObject({
        condition: 'p <= 3',
        emptyIntervals: [],
        largest: { value: '3' },
      });
    },
  );

  test('no value is the largest if only they make it safe', async () => {
    const { largest } = await never(LINK, LATE, { fix: ['a=12'], largest: 'b' });
    expect(largest).toMatchObject({ value: null, values: 'false' });
  });

  test('one that the fixed values leave empty is named', async () => {
    const { condition, notes } = await never(LINK, LATE, { fix: ['c=40,e=30'] });
    expect([condition, notes.join()]).toEqual(['true', expect.stringContaining('reply [c <= t <= e]')]);
  });
});

describe('loops', () => {
  test.each([
    ['r -> r : tau [3 <= t <= 4] repeat k', 't > 20', 'k <= 4'],
    ['r -> r : tau [3 <= t <= 4] repeat <= k', 't > 20', 'k <= 4'],
    ['r -> r : tau [3 <= t <= 4] repeat k', 't < 8', 'k >= 2'],
    // No round needs no possible round.
    ['r -> r : tau [4 <= t <= 3] repeat k', 't > 2', 'k >= 1'],
    // Only one short round and one long one make 40.
    ['r -> r : tau [t = 10 or t = 30] repeat 2', 't = 42', 'false'],
    ['r -> r : tau [t = 10 or t = 30] repeat k', 't = 42', 'k <= 1 or k >= 5 or k mod 2 = 1'],
    ['r -> r : tau [t = 10]\nr -> r : tau [t = 7]', 't = 19', 'false'],
    ['r -> r : tau [t = 10]\nr -> r : tau [t = 7]', 't = 18', 'true'],
  ])('%j never ends at %s if %s', async (loop, guard, condition) => {
    expect(await never(retrying(loop), claimOn(guard))).toMatchObject({ condition, exact: true });
  });

  test('in whole time, strict bounds are rounded before they are multiplied', async () => {
    const model = retrying('r -> r : tau [t < 3] repeat k');
    expect(await ask(model, by(15))).toMatchObject({ condition: 'k <= 4' });
    expect(await ask(model, by(15, { discrete: true }))).toMatchObject({ condition: 'k <= 6' });
  });

  test('a count times a parameter stays in the answer', async () => {
    const model = retrying('r -> r : tau [l <= t <= u] repeat <= k', 'counts k parameters l, u');
    expect(await ask(model, by(20))).toMatchObject({ condition: 'l > u or k*u <= 17', exact: true });
    expect((await ask(model, by(20, { fix: ['l=1,u=4'], largest: 'k' }))).largest.value).toBe('4');
  });

  test('without a count, safety needs all counts, and a note gives the limit', async () => {
    const { condition, notes } = await ask(retrying('r -> r : resend [3 <= t <= 4]', ''), by(20));
    expect(condition).toBe('false');
    expect(notes[0]).toMatch(/at most k rounds .* k <= 4$/);
  });

  test('a loop through several states is counted by its way back', async () => {
    const loop = 'r -> n : nack [t <= 2]\nr -> n : timeout [t = 3]\nn -> r : resend [t = 1]';
    expect((await ask(retrying(loop, ''), by(20))).notes[0]).toMatch(/rounds of 'n -> r : resend .* k <= 4$/);
    expect((await ask(retrying(`${loop}\ns -> n : tau`, ''), by(20))).notes[0]).toContain('all were judged');
  });

  test('where gaps matter the condition is sufficient only, and a point is still decided', async () => {
    const model = retrying('r -> r : tau [t = p]', 'parameters p');
    expect(await never(model, claimOn('t = 12'), { at: ['p=4'] })).toMatchObject({
      exact: false,
      verdict: 'holds',
    });
    const open = retrying('r -> r : tau [t = p]', 'parameters p, q\nassume 4 <= p <= 5');
    const { diagnostics } = await never(open, claimOn('t = 12'), { at: ['q=1'] });
    expect(diagnostics[0].message).toBe('--at gives no value for p');
    expect(await never(model, claimOn('t = 12'), { at: ['p=3'] })).toMatchObject({ verdict: 'fails' });
    expect(await never(model, claimOn('t = 12'), { fix: ['p=4'] })).toMatchObject({
      exact: true,
      condition: 'true',
    });
  });
});

describe('which runs count', () => {
  test('runs that stop short are pointed out, and judged on request', async () => {
    const model =
      'automaton M parameters p initial s\naccepting s\ns -> u : done [t <= p]\nu -> s : reset [t < 0]';
    const { condition, notes } = await never(model, claimOn('t > 10'));
    expect([condition, notes.join()]).toEqual(['true', expect.stringContaining('--prefixes')]);
    expect(await never(model, claimOn('t > 10'), { prefixes: true })).toMatchObject({ condition: 'p <= 10' });
  });

  test('a fault in the middle of a run is pointed out, and in a program it counts', async () => {
    const model =
      'automaton M parameters p initial s\naccepting v\ns -> u : done [t <= p]\nu -> v : done [t = 1]';
    expect((await never(model, claimOn('t > 10'))).notes).toEqual([
      expect.stringContaining("give it the edge 'w -> w : done'"),
      expect.stringMatching(/--prefixes.*: p <= 10$/),
    ]);
    const texts = {
      'm.tprog': 'program P parameters p begin done in [0, p]; done in 1; end program',
      'c.ptia': claimOn('t > 10'),
    };
    const options = { never: 'c.ptia', at: ['p=11'] };
    const { summary } = await runJob({ command: 'timed params', inputs: ['m.tprog'], options, texts });
    expect(summary).toMatchObject({ condition: 'p <= 10', verdict: 'fails' });
  });

  test('a Büchi claim needs its fault to recur', async () => {
    const [model, claim] = ['refresh', 'decay'].map(example);
    expect(await never(model, claim)).toMatchObject({ condition: 'recovery < 1 or recovery + 6*k <= 37' });
    expect(await never(model, claim, { at: ['recovery=8,k=5'] })).toMatchObject({
      verdict: 'fails',
      loop: 10,
    });
    expect(await never(model.replace('charging -> serving', 'charging -> off'), claim)).toMatchObject({
      condition: 'true',
    });
  });

  test('a second request does not hide the age of the first', async () => {
    const model =
      'automaton M parameters p initial s\ns -> u : go\nu -> v : go [t <= p]\nv -> s : done [t <= 3]';
    expect(await ask(model, by(10, { from: ['go'] }))).toMatchObject({ condition: 'p <= 7' });
  });

  test('a misspelt action, a claim that loses track and an answer that never comes are pointed out', async () => {
    const misspelt = await run('timed params', LINK, { never: 'c.ptia' }, LATE.replace(': reply', ': repyl'));
    expect(misspelt.diagnostics[0]).toMatchObject({ severity: 'warning', hint: "did you mean 'reply'?" });
    const model = 'automaton M initial s\ns -> u : go\nu -> v : done\nu -> lost : tau';
    expect((await never(model, `${claimOn('t > 1')}\nactions go`)).notes.join()).toContain('no edge for');
    expect((await ask(model, by(1))).notes.join()).toContain('state lost');
  });

  test.each([
    [{}, '', 'say in one way'],
    [{ deadline: '3' }, '', 'needs the action'],
    [{ deadline: '3', to: ['replay'] }, '', "no visible action 'replay'"],
    [{ deadline: '3 ns', to: ['reply'] }, '', "found 'ns'"],
    [{ never: 'c.ptia' }, LATE.replace('accepting overdue', ''), 'does not say which runs are bad'],
    [{ allow: 'c.ptia' }, example('decay'), 'finite runs'],
    [{ never: 'c.ptia' }, `${LATE}overdue -> overdue : tau`, 'must not form a cycle'],
  ])('%j is refused', async (options, claim, message) => {
    expect((await ask(LINK, options, claim)).diagnostics[0].message).toContain(message);
  });
});

describe('networks', () => {
  test('one that hands its request on collapses', async () => {
    const summary = await ask(example('memory-read'), by('D', { from: ['read'], to: ['data'] }));
    expect(summary.condition).toBe('lookup + 2*bus + access + 1 <= D');
  });

  test('two internal steps at once are at fault, though only one has a guard', async () => {
    const network =
      'automaton A initial s\ns -> u : tau [t = 1]\nu -> v : done [t = 0]\nautomaton B initial s\ns -> u : tau';
    const { status, summary } = await run('timed params', network, by(1));
    expect(status).toBe('unknown');
    expect(summary.clashes[0]).toEqual({
      waiting: { automaton: 'A', edge: 's -> u : tau [t = 1]', line: 2 },
      overtaking: { automaton: 'B', edge: 's -> u : tau', line: 5 },
    });
    // With one clock, B's step would put off A's, and a deadline that is met would seem missed.
    const { automata } = readPtia(new Source('m.ptia', network));
    const late = (parts) =>
      bruteForceLate(parts, { from: [], to: ['done'], within: Linear.of(1) }, new Map());
    const trusting = { of: () => [], exists: () => [], includes: () => true };
    expect([late(automata), late([collapse(automata, trusting, new Limits()).automaton])]).toEqual([
      false,
      true,
    ]);
  });
});

describe('size', () => {
  const diamonds = (length, action, guard) =>
    [
      'automaton D parameters p initial s0',
      ...Array.from(
        { length },
        (_, at) =>
          `s${at} -> s${at + 1} : ${action} [t = 0]\ns${at} -> m${at} : ${action} [${guard(at)}]\nm${at} -> s${at + 1} : ${action} [t = 0]`,
      ),
      `s${length} -> end : done [t = p]`,
    ].join('\n');

  test('a chain of 30 hidden diamonds has 2^30 totals, of which only the longest is kept', async () => {
    const summary = await ask(
      diamonds(30, 'tau', (at) => `t = ${2 ** at}`),
      by(2 ** 30, { at: ['p=1'] }),
    );
    expect(summary).toMatchObject({ condition: 'p <= 1', verdict: 'holds' });
  });

  test('so it is against valid runs', async () => {
    const model = diamonds(20, 'tau', (at) => `t = ${2 ** at}`);
    expect(await allow(model, claimOn(`t <= ${2 ** 20}`))).toMatchObject({
      condition: 'p <= 1',
      exact: true,
    });
  });

  test.each(['', '<='])('a count for each hop (repeat %s) still gives one sum', async (bound) => {
    const hops = [0, 1, 2, 3, 4, 5, 6, 7];
    const lines = hops.map(
      (at) =>
        `parameters b${at} counts k${at}\ns${at} -> s${at} : tau [t <= b${at}] repeat ${bound} k${at}\ns${at} -> s${at + 1} : tau [t = 1]`,
    );
    const model = ['automaton M initial s0', ...lines, 's8 -> end : done [t = 2]'].join('\n');
    expect((await ask(model, by(100))).condition).toBe(
      `${hops.map((at) => `b${at}*k${at}`).join(' + ')} <= 90`,
    );
  });

  test('the search of 40 visible diamonds ends, and that of a clique is cut short', async () => {
    const claim = `${claimOn('t > 1')}\nw -> w : x`;
    expect(
      await never(
        diamonds(40, 'x', () => 't <= p'),
        claim,
      ),
    ).toMatchObject({ condition: 'p <= 1', crossChecked: true });
    const clique = Array.from({ length: 144 }, (_, at) => `s${at % 12} -> s${Math.floor(at / 12)} : x`).join(
      '\n',
    );
    const model = `automaton K parameters p initial s0\n${clique}\ns11 -> end : done [t = p]`;
    expect(await never(model, claim)).toMatchObject({ condition: 'p <= 1', crossChecked: false });
    expect(await never(model, claim, { maxStates: 5 })).toMatchObject({ verdict: 'unknown' });
  });
});

describe('weft timed reduce', () => {
  const reduced = async (model, options = {}) =>
    (await run('timed reduce', model, options)).summary.automaton;

  test('keeps the demand that each interval has a delay', async () => {
    expect(await reduced(LINK)).toContain('reply [a <= b and c <= e and a + c <= t <= b + e]');
  });

  test('accelerates a loop, or keeps it', async () => {
    expect(await reduced(retrying('r -> r : tau [3 <= t <= 4] repeat k'))).toContain(
      '[3*k + 2 <= t <= 4*k + 3]',
    );
    expect(await reduced(retrying('r -> r : tau [t = p]', 'parameters p'))).toContain('r -> r : tau [t = p]');
  });

  test('complements with a sink and strict bounds', async () => {
    const text = await reduced('automaton V initial w\naccepting f\nw -> f : reply [t <= 10]', {
      complement: true,
    });
    expect(text).toContain('accepting w, sink\nw -> f : reply [t <= 10]\nw -> sink : reply [t > 10]\n');
  });
});
