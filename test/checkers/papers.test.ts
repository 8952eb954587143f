// The worked examples of the methods' authors, and Milner's scheduler.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { confluenceHints } from '../../checkers/confluence/compositional.js';
import { Confluence } from '../../checkers/confluence/maximal.js';
import { ConfluentReduction } from '../../checkers/confluence/reduction.js';
import { generate } from '../../checkers/explore/generate.js';
import { LazyGraph } from '../../checkers/explore/graph.js';
import { printEquations } from '../../checkers/logic/equations.js';
import { translate } from '../../checkers/logic/translate.js';
import { specificationModel } from '../../jobs/check/process-model.js';
import { Composition } from '../../simulators/process/composition.js';
import { Limits } from '../../solvers/limits.js';
import { ltsSpace } from '../../spec/lts/lts.js';
import { example, systemOf } from '../support/circuits.js';
import { edgesOf, evaluate, formulaOf, ltsOf, runOn } from '../support/graphs.js';
import { referenceData } from '../support/judges.js';

const limits = new Limits();
const line = (...labels) => labels.map((label, i) => [i, label, i + 1]);
const ring = (...labels) => labels.map((label, i) => [i, label, (i + 1) % labels.length]);

describe('Mateescu and Thivolle', () => {
  const BUFFER = '[true* . {put ?p:nat}] <tau{4} . {get !p}> true';

  test('the buffer formula becomes a greatest fixed point and a countdown that carries the value', () => {
    expect(printEquations(translate(...formulaOf(BUFFER)))).toEqual([
      'Y1 =nu ([{put ?p:nat}] Z2 (4, p) and [true] Y1)',
      'Z2 (c1, p) = if c1 > 0 then <tau> Z2 (c1 - 1, p) else <{get !p}> true end if',
    ]);
  });

  test.each([
    [
      'the buffer',
      BUFFER,
      line('put !7', 'i', 'i', 'i', 'i', 'get !7'),
      line('put !7', 'i', 'i', 'i', 'get !7'),
    ],
    [
      'mutual exclusion',
      '[true*.{open ?i:nat}.(¬{close !i})*.{open ?j:nat}] (i = j)',
      ring('open !1', 'close !1', 'open !2', 'close !2'),
      line('open !1', 'close !2', 'open !2'),
    ],
    [
      'broadcast',
      '[{bcast ?m:nat}] forall a:uint1 . μY.(⟨true⟩ true ∧ [¬{recv !m !a}] Y)',
      line('bcast !5', 'recv !5 !1', 'recv !5 !0'),
      line('bcast !5', 'recv !5 !1', 'recv !4 !0'),
    ],
    [
      'three requests',
      'νY(c:nat:=0). if c = 3 then <true*.resp> true else [r1 ∨ r2 ∨ r3] Y(c + 1) end if',
      line('r2', 'r1', 'r3', 'x', 'resp'),
      line('r2', 'r1', 'r3', 'x'),
    ],
    [
      'parentheses',
      'nu X(n:nat:=0).([open] X(n + 1) and [close] (n > 0 and X(n - 1)) and [eof] (n = 0) and [not (open or close or eof)] X(n))',
      line('open', 'x', 'open', 'close', 'close', 'eof'),
      line('open', 'open', 'close', 'eof'),
    ],
    [
      'a two-place buffer',
      '[true*.((not output)*.input){2 + 1}] false',
      ring('input', 'input', 'output', 'output'),
      line('input', 'i', 'input', 'input'),
    ],
    [
      'the alarm',
      '[{level ?l:nat}] ((l > 9) ⇒ ([(¬alarm){3}] false ∧ [(¬alarm){0 ... 2}] <true> true))',
      ring('level !10', 'tick', 'tick', 'alarm'),
      ring('level !10', 'tick', 'tick', 'tick', 'alarm'),
    ],
    [
      'starvation',
      '[true*.{ask ?i:nat}] <(¬{get !i})*.{get ?j:nat where j ≠ i}> @',
      ring('ask !1', 'get !2'),
      ring('ask !1', 'get !2', 'get !1'),
    ],
    [
      'Büchi acceptance',
      '<true+ . if not <final> true then false end if> @',
      '0 a 1, 1 a 0, 1 final 2',
      '0 a 0, 0 a 1, 1 final 2',
    ],
    [
      'the disk counter',
      'nu Y(c:nat:=0).([{cmd !1}]((c < 8) and Y(c + 1)) and [{rec !1}]((c > 0) and Y(c - 1)) and [not ({cmd !1} or {rec !1})] Y(c))',
      ring(...Array(8).fill('cmd !1'), ...Array(8).fill('rec !1')),
      ring('cmd !1', 'cmd !1', 'rec !1'),
    ],
    // The published algorithm misses this one.
    ['a loop of one transition', '<a> @', '0 a 0', '0 a 1'],
  ])('%s', (_, formula, good, bad) => {
    expect([good, bad].map((model) => evaluate(model, formula).holds)).toEqual([true, false]);
  });

  test("the bus formula finds a disk's starvation, and is vacuous when no disk is below the controller", async () => {
    const formula = (controller) => `[true* . {request ?i:nat where i > ${controller}}]
      forall j:nat among {0 ... i - 1} . (j <> ${controller}) implies <(not {grant !i})* . {request !j} . (not {grant !i})* . {grant !j}> @`;
    const run = async (controller) =>
      (await runOn('check', { 'a.lotos': example('bus.lotos'), 'a.mcl': formula(controller) })).summary;
    expect(await run(2)).toMatchObject({ verdict: 'holds', vacuous: true });
    expect(await run(1)).toMatchObject({ verdict: 'holds', vacuous: false });
  });
});

describe('Pace, Lang and Mateescu', () => {
  const confluentEdges = (space) => {
    const graph = new LazyGraph(space, limits);
    const confluence = new Confluence(graph);
    const verdicts = [];
    for (let state = 0; state < graph.states.size; state++) {
      for (let edge = graph.first(state); edge < graph.end(state); edge++)
        if (graph.edges.label.items[edge] === 0)
          verdicts.push(confluence.isConfluent(state, graph.edges.target.items[edge]));
    }
    return verdicts;
  };

  test.each([
    ['0 i 1, 0 a 2, 1 a 3, 2 i 3', [true, true], ['a']],
    ['0 i 1, 0 a 2', [false], ['i', 'a']],
    ['0 i 1', [true], []],
    ['0 i 0, 0 a 1', [true], ['i', 'a']],
    ['0 i 1, 1 i 0, 0 a 2, 1 a 2', [true, true], ['i', 'a']],
  ])('in %s', (text, confluent, labels) => {
    const space = ltsSpace(ltsOf(text));
    expect(confluentEdges(space)).toEqual(confluent);
    expect(
      edgesOf(generate(new ConfluentReduction(space, limits).space(), limits)).map(([, label]) => label),
    ).toEqual(labels);
  });

  test('all 12,801 internal transitions of eight cyclers are confluent, and priority leaves 25 states', () => {
    const { space } = specificationModel(
      new Composition({ ...systemOf(example('scheduler.lotos')), args: [8n] }),
      limits,
    );
    expect(confluentEdges(space)).toEqual(Array(12_801).fill(true));
    const sizes = [false, true].map((compress) =>
      generate(new ConfluentReduction(space, limits).space(compress), limits),
    );
    expect(sizes.map(({ states, label }) => [states, label.length])).toEqual([
      [25, 25],
      [8, 8],
    ]);
  });

  test('components vouch for their own hidden steps, and rule out those that decide something', () => {
    const text = 'Top [a, b] := hide g, h in (g; a; stop) ||| (h; stop [] b; stop)';
    const { space, network } = specificationModel(new Composition(systemOf(text)), limits);
    const { certain, possible } = confluenceHints(network, limits);
    const hidden = (part) =>
      edgesOf(generate(part, limits)).filter(([from, label]) => from === 0 && label === 'i').length;
    expect([space, possible, certain].map(hidden)).toEqual([2, 1, 1]);
  });
});

describe("Milner's scheduler", () => {
  const size = async (n, options, text = example('scheduler.lotos')) => {
    const { summary } = await runOn('lts', { 'a.lotos': text }, { param: `n=${n}`, ...options });
    return `${summary.states}/${summary.transitions}`;
  };

  test.each([
    [4, '97/241', '96/240'],
    [8, '3073/13825', '3072/13824'],
    [10, '15361/84481', '15360/84480'],
  ])('with %i cyclers', async (n, full, strong) => {
    expect([
      await size(n),
      await size(n, { reduce: 'strong' }),
      await size(n, { reduce: 'branching' }),
    ]).toEqual([full, strong, `${n}/${n}`]);
  });

  test('with the ends of tasks visible too', async () => {
    const text = example('scheduler.lotos')
      .replace('hide finish in', '')
      .replaceAll('[start', '[finish, start')
      .replaceAll('finish;', 'finish !id;');
    expect(await size(4, { reduce: 'branching' }, text)).toBe('64/160');
  });

  test('a planted fault deep in a ring of 40 is found compositionally, with a trace of the whole', async () => {
    const text = example('scheduler.lotos').replace('take; start !id;', 'take; start !id [id <> 37];');
    const { summary } = await runOn('check', { 'a.lotos': text }, { param: 'n=40', compositional: true });
    expect(summary.verdict).toBe('fails');
    expect(summary.trace.filter((label) => label !== 'i')).toEqual(
      Array.from({ length: 37 }, (_, id) => `start !${id}`),
    );
  });

  test('both reductions take 80 cyclers', async () => {
    expect(await size(80, { confluence: true })).toBe('80/80');
    const { summary } = await runOn(
      'lts',
      { 'a.lotos': example('scheduler.lotos') },
      { param: 'n=80', compositional: true },
    );
    expect(summary).toEqual({ states: 80, transitions: 80, largest: { states: 161, transitions: 161 } });
  });
});

test('the formula with shared terms implements the plain one, and not one that reads in another order', async (context) => {
  const shared = readFileSync(referenceData(context, '../examples/formula.lotos'), 'utf8');
  const plain = `P(n:int) := (a?x:int; a?y:int; exit(x, y, any:int, any:int) ||| b?z:int; b?w:int; exit(any:int, any:int, z, w))
    >> accept x:int, y:int, z:int, w:int in
    ([x+y+z+w=0] -> c!0; stop [] [not(x+y+z+w=0)] -> d!((x*x-z*z)+(y*y-w*w))/(x+y+z+w); P(n+1))`;
  const ordered = 'Q := a?x:int; a?y:int; b?z:int; b?w:int; ([x = 0] -> c!0; stop [] [x <> 0] -> d!x; Q)';
  const verdict = async (a, b) =>
    (await runOn('compare', { 'a.lotos': a, 'b.lotos': b }, { relation: 'implements' })).summary;
  expect(await verdict(shared, plain)).toMatchObject({ verdict: 'holds' });
  expect(await verdict(ordered, plain)).toMatchObject({ verdict: 'holds' });
  expect(await verdict(shared, ordered)).toMatchObject({ verdict: 'fails', trace: ['b'] });
});
