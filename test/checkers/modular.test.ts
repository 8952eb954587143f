import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { productGraph } from '../../checkers/modular/fair-graph.js';
import { Prover } from '../../checkers/modular/prove.js';
import { replaysFairly } from '../../checkers/modular/replay.js';
import { Violations } from '../../checkers/modular/violations.js';
import { shownRows } from '../../figures/modular/timeline.js';
import { loadSyncModel } from '../../jobs/modular/model.js';
import { createContext } from '../../jobs/context.js';
import { runJob } from '../../jobs/run.js';
import { Limits } from '../../solvers/limits.js';
import { projectFormula } from '../../spec/sync/formula.js';
import { project } from '../../spec/sync/program.js';
import { messagesOf, onSync, syncOf } from '../support/sync.js';

const RING = readFileSync('examples/token-ring.sync', 'utf8');
const ROUTER = readFileSync('examples/router.sync', 'utf8');
const check = (text, options) => onSync('check', text, options);
const verdicts = async (text, options) =>
  (await check(text, options)).summary.properties.map(({ verdict }) => verdict);

function modelOf(text, param = []) {
  const context = createContext({ command: 'lts', inputs: [], texts: { 'model.sync': text } }, {});
  return loadSyncModel('model.sync', { param }, context, new Limits());
}

const heldIn = (space, state) => space.propositions.filter(({ read }) => read(state)).map(({ name }) => name);

/** Each way to follow a lasso's labels in the whole's compiled product, as the propositions along it. */
function replays(text, param, { trace, loop }) {
  const { space } = modelOf(text, param);
  let paths = [[space.initial()]];
  for (const label of trace)
    paths = paths.flatMap((path) => {
      const longer = [];
      space.successors(path.at(-1), (own, target) => own === label && longer.push([...path, target.slice()]));
      return longer;
    });
  return paths
    .filter((path) => String(path.at(-1)) === String(path[loop]))
    .map((path) => path.map((state) => heldIn(space, state)));
}

describe("Drábik, Maggiolo-Schettini and Milazzo's definitions", () => {
  const THREE = `
    automaton P1 states a, b initial a  a -> b with A:B end
    automaton P2 states A, B initial A  A -> B with a:b end
    automaton P3 states X, Y initial X  X -> Y with a:b end`;

  test('from [a, A, X] the only step is that of P1 and P2, to [b, B, X]', async () => {
    const { space, warnings } = modelOf(THREE);
    const steps = [];
    space.successors(space.initial(), (label, target) => steps.push([label, heldIn(space, target)]));
    expect(steps).toEqual([['step !P1 !P2', ['P1.b', 'P2.B', 'P3.X']]]);
    expect(warnings.map(({ message }) => message)).toEqual([
      'this move is never taken: no move of P1 matches it',
    ]);
    expect((await onSync('lts', THREE)).summary).toMatchObject({ states: 2, transitions: 1 });
  });

  test('projected onto P3, its move is NOSYNC', async () => {
    const { text } = await onSync('sync export', THREE, { to: 'sync', components: ['P3'] });
    expect(text).toBe('automaton P3\n  states X, Y\n  initial X\n  X -> Y\nend');
    expect((await onSync('lts', text)).summary).toMatchObject({ states: 2, transitions: 1 });
  });

  test('without a fair path everything holds, with a warning, and the deadlock is found separately', async () => {
    const text = `${THREE} property never: AG false`;
    const result = await check(text);
    expect(result.summary).toMatchObject({ verdict: 'holds', vacuous: true });
    expect(messagesOf(result)).toContain(
      'there is no fair path, so every temporal property holds: P1 cannot move for ever',
    );
    const deadlock = await check(text, { deadlock: true });
    expect(deadlock.summary).toMatchObject({ verdict: 'fails', trace: ['step !P1 !P2'] });
    expect(deadlock.text).toContain('P3 is X, and waits for P1');
  });

  test('each move of a step must name all the others', async () => {
    const steps = async (third) =>
      (
        await onSync(
          'lts',
          `automaton P states a, b initial a a -> b with Q, R end
        automaton Q states a, b initial a a -> b with P, R end
        automaton R states a, b initial a a -> b with ${third} end`,
        )
      ).summary.transitions;
    expect([await steps('P, Q'), await steps('P')]).toEqual([1, 0]);
  });

  test('Uw is the weak until of the proof, not the release of the definition', async () => {
    const text = `automaton P states f, g initial f  f -> f  f -> g  g -> g end
      property weak: A[f Uw g]  property release: A[f W (f and g)]  property strong: A[f U g]`;
    expect(await verdicts(text)).toEqual(['holds', 'fails', 'fails']);
  });

  test('a path on which an automaton waits for ever does not count', async () => {
    const text = (rest) => `automaton Busy states a initial a a -> a end
      automaton Slow states early, late initial early early -> late late -> late ${rest} end property p: AF late`;
    expect([await verdicts(text('')), await verdicts(text('early -> early'))]).toEqual([
      ['holds'],
      ['fails'],
    ]);
  });
});

describe('a ring of 50 stations', () => {
  test('each is served, as follows from itself and the one before', async () => {
    const { status, summary, diagnostics, text } = await check(RING);
    expect([status, diagnostics]).toEqual(['done', []]);
    expect(
      summary.instances.map(({ verdict, components, added }) => [verdict, components.length, added]),
    ).toEqual(Array.from({ length: 50 }, (_, i) => ['holds', 2, [`Station[${(i + 49) % 50}]`]]));
    expect(text).toContain('served[0] on Station[0], with Station[49] added');
  });

  test('that is undecided on any single station', async () => {
    const { program, properties } = syncOf(RING);
    for (const station of program.keys()) {
      const alone = new Violations(productGraph(project(program, [station]), new Limits()), new Limits());
      expect(alone.start(projectFormula(properties[station].formula, [station]))).toBeDefined();
    }
    const { status, summary } = await check(RING, { property: ['served[7]'], maxComponents: 1 });
    expect([status, summary.trace, summary.components]).toEqual(['unknown', [], ['Station[7]']]);
  });

  test('named stations are kept, and only what is needed is added', async () => {
    const { summary } = await check(RING, {
      property: ['served[7]'],
      components: ['Station[8], Station[30]'],
    });
    expect(summary).toMatchObject({
      components: [6, 7, 8, 30].map((i) => `Station[${i}]`),
      added: ['Station[6]'],
    });
  });

  test.each([
    ['jabber=17', 18],
    ['deaf=31', 31],
  ])('with %s a station starves, on a fair path of the whole', async (fault, victim) => {
    const { status, summary } = await check(RING, { param: [fault], property: ['served'] });
    expect([status, summary.instance]).toEqual(['fails', `served[${victim}]`]);
    const [path] = replays(RING, [fault], summary);
    const last = (proposition) =>
      path.findLastIndex((held) => held.includes(`Station[${victim}].${proposition}`));
    expect(last('sending')).toBeLessThan(Math.min(last('waiting'), summary.loop));
    const movers = summary.trace.slice(summary.loop).flatMap((label) => {
      const station = Number(label.split('!')[1]);
      return /^(pass|frame)/.test(label) ? [station, (station + 1) % 50] : [station];
    });
    expect(new Set(movers).size).toBe(50);
  });

  test.each([[[]], [['jabber=2']], [['deaf=0']]])(
    'five stations with %j get the verdicts of the whole',
    async (fault) => {
      const param = ['n=5', ...fault];
      expect(await verdicts(RING, { param })).toEqual(await verdicts(RING, { param, whole: true }));
    },
  );
});

describe('faults far from the property, in a ring whose stations never rest', () => {
  const HANDSHAKES = (formula) => `param n = 50, copy = -1, lose = -1
    automaton S[i] for i in 0..n-1
      states think, ready, got {token}, use {token}, offer {token}
      initial got if i = 0
      initial think if i > 0
      think -> ready
      ready -> got with S[(i - 1) mod n](offer : true)
      got -> use
      got, use -> offer
      offer -> think with S[(i + 1) mod n](ready : got)
      offer -> got with S[(i + 1) mod n](ready : got) if i = copy
      use -> think if i = lose
    end
    property p: ${formula}`;

  test.each([
    ['AG not (S[3].use and S[4].use)', 'S[3] is use and S[4] is use'],
    ['AG forall i in 0..49, j in i+1..49: not (S[i].use and S[j].use)', 'S[0] is use and S[1] is use'],
    ['AG not S[7].use or AG not S[30].use', 'That takes 1 other path too'],
    ['AF AG not S[7].use', 'Further paths branch off'],
  ])('%s', async (formula, expected) => {
    const { status, text } = await check(HANDSHAKES(formula), { param: ['copy=25'] });
    expect([status, text]).toEqual(['fails', expect.stringContaining(expected)]);
  });

  test('a true property that needs every station stays unknown', async () => {
    const { program, properties } = syncOf(HANDSHAKES('AG not (S[3].use and S[4].use)'));
    expect(new Prover(program, new Limits()).decide(properties[0].formula, {}, 1).verdict).toBe('unknown');
  });

  test('a fault that ends in a deadlock is no fair counterexample, but is mentioned', async () => {
    const { status, text } = await check(HANDSHAKES('AG exists i in 0..n-1: S[i].token'), {
      param: ['n=8', 'lose=5'],
      maxStates: 100,
    });
    expect([status, text]).toEqual(['unknown', expect.stringContaining('look for a deadlock')]);
  });
});

test("a router's buffer is safe by its upstream neighbour, and overflows with a credit too many", async () => {
  const { summary } = await check(ROUTER, { property: ['lossless[2,1,0]'] });
  expect(summary).toMatchObject({
    verdict: 'holds',
    vacuous: false,
    added: ['Output[1,1,0]', 'Switch[1,1]'],
  });
  const faulty = await check(ROUTER, { param: ['spare=1'] });
  expect(faulty.summary).toMatchObject({ verdict: 'fails', instance: 'lossless[2,1,0]' });
  expect(faulty.text).toContain('after 6 events, where Buffer[2,1,0] is overflow');
  const [timeline] = faulty.view.properties[0].timelines;
  expect(shownRows(timeline).map((row) => timeline.rows[row].name)).toEqual([
    'Output[1,1,0]',
    'Buffer[2,1,0]',
    'Switch[1,1]',
  ]);
});

test('a run that is tampered with does not replay', () => {
  const { program, properties } = syncOf(RING, { n: 4, jabber: 1 });
  const [run] = new Prover(program, new Limits()).decide(properties[2].formula).counterexample.runs;
  const { steps, loop } = run;
  const joint = steps.findIndex((step) => step.length > 1);
  const tampered = [
    { start: [0, 0, 0, 0] },
    { steps: steps.slice(1), loop: loop - 1 },
    { steps: steps.with(joint, steps[joint].slice(1)) },
    { steps: steps.slice(0, -1) },
    { loop: 0 },
  ];
  expect([{}, ...tampered].map((change) => replaysFairly(program, { ...run, ...change }))).toEqual([
    true,
    ...tampered.map(() => false),
  ]);
});

describe('warnings', () => {
  const stuckAt = (station, options) =>
    check(RING.replace('as pass !i', `as pass !i if i <> ${station}`), {
      property: ['served[3]'],
      ...options,
    });

  test('one station of 50 that cannot go on leaves no fair path, and is named', async () => {
    const result = await stuckAt(0);
    expect(result.summary).toMatchObject({ verdict: 'holds', vacuous: true });
    expect(messagesOf(result).join()).toMatch(/there is no fair path.*Station\[0\]/);
  });

  test('if a fair path is neither found nor ruled out, the verdict says so', async () => {
    expect((await stuckAt(7, { param: ['n=10'], maxStates: 100 })).text).toContain(
      'holds: served[3]. It may do so vacuously: no fair path was found.',
    );
  });

  test('an error state without a way out is not passed over in silence', async () => {
    const text =
      'automaton P states ok, error initial ok ok -> ok ok -> error end property safe: AG not error';
    const result = await check(text);
    expect([result.summary.vacuous, ...messagesOf(result)]).toEqual([
      true,
      expect.stringContaining('safe holds only on fair paths'),
    ]);
    expect(await verdicts(text.replace('end', 'error -> error end'))).toEqual(['fails']);
  });

  test('a premise that is never true is marked, unless --no-vacuity', async () => {
    const text =
      'automaton P states a, b, c initial a, c a -> a c -> a end property p: AG (not a and not c implies AF c)';
    const { diagnostics } = await check(text);
    expect(diagnostics.map(({ location: { start, end } }) => text.slice(start, end))).toEqual([
      'not a and not c',
    ]);
    expect((await check(text, { vacuity: false })).diagnostics).toEqual([]);
  });
});

describe('as a model like any other', () => {
  const param = ['n=4'];

  test('its graph has 3n·2ⁿ⁻¹ states, and compositional reduction agrees', async () => {
    expect((await onSync('lts', RING, { param })).summary.states).toBe(96);
    const options = { param, hide: ['tick,request,frame'], reduce: 'branching' };
    for (const compositional of [false, true])
      expect((await onSync('lts', RING, { ...options, compositional })).summary).toMatchObject({
        states: 4,
        transitions: 4,
      });
  });

  test('MCL and compare see its events', async () => {
    const mcl = (formula) => onSync('check', RING, { param, formula: 'f.mcl' }, { 'f.mcl': formula });
    expect((await mcl('[true* . {pass !0} . (not {pass !1})* . {pass !2}] false')).status).toBe('done');
    expect((await mcl('[true* . {frame !1}] false')).text).toContain('frame !1    Station[1] at line');
    const texts = { 'a.sync': RING, 'b.lotos': 'P [pass] := pass !0; pass !1; pass !2; pass !3; P [pass]' };
    const options = { param, hide: ['tick,request,frame'] };
    expect(
      (await runJob({ command: 'compare', inputs: Object.keys(texts), options, texts })).summary.verdict,
    ).toBe('holds');
  });

  test('a first internal step chooses among several initial states', async () => {
    const text = `automaton P states a, b initial a, b a -> a as tick b -> b as tock end
      automaton Q states c initial c c -> c as tap end property p: AG a`;
    expect((await onSync('lts', text)).summary).toMatchObject({ states: 3, transitions: 6 });
    const { summary } = await check(text);
    expect(summary).toMatchObject({ verdict: 'fails', trace: ['i', 'tock', 'tap'], loop: 1 });
    expect(
      (await check(text.replace('b -> b as tock', '').replace('c -> c as tap', ''), { deadlock: true })).text,
    ).toContain('i (P is b)');
  });

  test.each([
    ['f.ctrl', 'P.a or P.b', 'holds'],
    ['f.ctrl', 'AG (P.a or P.b)', 'holds'],
    ['f.ctrl', 'not P.b', 'fails'],
    ['f.ctrl', 'EF P.b', 'fails'],
    ['f.mcl', '[tock] false', 'fails'],
    ['f.mcl', '<tick or tock> true', 'holds'],
    ['f.mcl', '<true* . tock> true', 'fails'],
  ])('a formula must hold in each initial state: %s, %s', async (formula, written, verdict) => {
    const text = 'automaton P states a, b initial a, b a -> a as tick b -> b as tock end';
    const run = (options) => onSync('check', text, { formula, ...options }, { [formula]: written });
    expect(await run()).toMatchObject({ summary: { verdict }, diagnostics: [] });
    expect((await run({ confluence: true })).status).toBe('invalid');
    if (formula === 'f.mcl') expect((await run({ compositional: true })).summary.verdict).toBe(verdict);
  });

  test.each(['exit', 'i !1'])('no event is called %s, which other checkers would misread', async (event) => {
    const result = await check(`automaton P states a, b initial a a -> b as ${event} end`, {
      compositional: true,
    });
    expect(result.status).toBe('invalid');
  });

  test('a barrier of 50 with two moves each needs one vector', () => {
    const text = `automaton W[i] for i in 0..49 states a, b initial a
      a -> b with forall j in 0..49 if j <> i: W[j]  b -> a with forall j in 0..49 if j <> i: W[j] end`;
    expect(modelOf(text).network.vectors).toHaveLength(1);
  });

  test('without properties it is checked for deadlock', async () => {
    const text = 'automaton P states a initial a end';
    expect((await check(text)).text).toContain('fails: no deadlock');
    expect((await check(text, { symbolic: true })).text).toMatch(/fails: no deadlock.*BDD node/);
  });
});

test.each([
  [{ components: ['Station[50]'] }, "--components: there is no automaton 'Station[50]'"],
  [{ property: ['serve'] }, "--property: there is no property 'serve'"],
  [{ deadlock: true, components: ['Station[1]'] }, '--components serves only the properties'],
  [{ whole: true, maxComponents: 2 }, '--whole cannot be combined'],
  [{ compositional: true }, '--compositional means nothing'],
  [{ symbolic: true }, '--symbolic means nothing'],
  [{ maxNodes: 1000 }, '--max-nodes means nothing'],
  [{ observer: 'alarm.sig' }, '--observer is for SIGNAL programs'],
])('%j is refused', async (options, expected) => {
  const result = await check(RING, options);
  expect([result.status, ...messagesOf(result)]).toEqual(['invalid', expect.stringContaining(expected)]);
});

test('a limit gives unknown', async () => {
  expect(
    await verdicts(RING, { whole: true, maxStates: 500, property: ['served[1]'], param: ['n=12'] }),
  ).toEqual(['unknown']);
  expect((await check(RING, { timeLimit: 0 })).status).toBe('unknown');
});

test('the export keeps the properties of a projection, and gives every name its own identifier', async () => {
  const { summary, text } = await onSync('sync export', RING, { components: ['Station[3],Station[4]'] });
  expect(summary.properties).toEqual(['served[3]', 'served[4]', 'released[3]', 'released[4]']);
  expect(text.match(/^FAIRNESS/gm)).toHaveLength(2);
  expect((await onSync('sync export', RING, { to: 'sync', output: 'ring.smv' })).status).toBe('invalid');
  const odd = await onSync('sync export', 'automaton case states é, è, x[1], x_1 initial é é -> è end');
  expect(new Set(/a_case : \{(.*)\}/.exec(odd.text)[1].match(/\w+/g)).size).toBe(4);
});

test("the manual's programs have no mistake", async () => {
  const blocks = Array.from(
    readFileSync('docs/modular.md', 'utf8').matchAll(/^```sync\n(.*?)^```/gms),
    (match) => match[1],
  );
  expect(blocks.length).toBeGreaterThan(0);
  for (const text of blocks) expect(await check(text)).toMatchObject({ status: 'done', diagnostics: [] });
});
