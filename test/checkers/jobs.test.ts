import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { formatDiagnostic } from '../../spec/diagnostics.js';
import { readAut, writeAut } from '../../spec/lts/aut.js';
import { example } from '../support/circuits.js';
import { scratch, weft } from '../support/command.js';
import { autOf, edgesOf, evaluate, runOn } from '../support/graphs.js';

const messages = ({ diagnostics }) => diagnostics.map(formatDiagnostic).join('\n');
const LIGHT =
  'type Colour is Red, Green endtype P [show, set] := set ?n:uint2; show !Red !n; show !Green !n; P';
const check = (formula, options) => runOn('check', { 'a.lotos': LIGHT, 'a.mcl': formula }, options);

describe('formulas', () => {
  test.each([
    ['mu X . (not X)', "1:13: the formula is not monotonic: 'X' is under an odd number of negations"],
    ['nu X . (X implies false)', 'not monotonic'],
    ['nu X . if X then true else false end if', "'X' is read both as it stands and negated"],
    ['nu X . mu Y . (<set> X or <true> Y)', 'not alternation-free'],
    ['nu X . <true* . {set ...}> X', "write '<…> @'"],
    ['[true*] fals', "1:9: 'fals' is not defined here"],
    ['<{show !Gren any}> true', "did you mean 'Green'?"],
    ['<{show ?c:Color any}> true', "did you mean 'Colour'?"],
    ['<set !1> true', 'an action with values goes in braces'],
    ['<{set ?n:nat}*> (n > 0)', "'n' is not defined here"],
    ['<{set ?n:nat}> (n + true > 0)', 'expected a number, but this is a Boolean'],
    ['forall n:nat . true', 'would range over every nat'],
    ['<not (true . true)> true', 'apply to single actions'],
    ['AG (true)', "need 'library"],
    ['library ctll end_library true', "did you mean 'ctl'?"],
    ['macro M (A) = M (A) end_macro M (true)', 'expands without end'],
    ['macro M (A) = A end_macro M (true, true)', "'M' takes 1 argument, not 2"],
    ['case 1 is 0 -> true end case', 'does not cover every value'],
    ['nu X (n:nat := 0) . [true] X (n - 1)', "1:31: this gives 'n' the value -1, which is no nat"],
    ["<'a\\('> true", 'not a regular expression'],
    ['property A is true end property property A is true end property', 'another property has this name'],
    ['<{set ?n:nat}> (n != 2)', "write '<>'"],
    ['true true', 'expected an operator or the end of the formula'],
    ['', 'expected a formula'],
    [`${'('.repeat(5000)}true${')'.repeat(5000)}`, 'nests'],
  ])('refusal %#', async (formula, message) => {
    const result = await check(formula);
    expect([result.status, messages(result)]).toEqual(['invalid', expect.stringContaining(message)]);
  });

  test.each([
    ['[true* . {sohw ...}] false', "no visible gate 'sohw'"],
    ['[true* . {show !"RED" any}] false', "did you mean 'Red'?"],
    ['[true* . show] false', "no event on 'show' has values like these"],
    ['[true* . {set !7}] <{show ...}> true', '1:2: warning: the property holds vacuously'],
    ['[true* . {set !7} . true* . {set !1}] false', 'holds vacuously'],
    ['[true*] (<{set !7}> true implies <{show ...}> true)', 'holds vacuously'],
    ['forall n:nat among {3 ... 2} . <{set !n}> true', 'holds vacuously'],
  ])('%s holds with a warning', async (formula, message) => {
    const result = await check(formula);
    expect([result.status, messages(result)]).toEqual(['done', expect.stringContaining(message)]);
  });

  test.each([
    '[true* . {SET ?n:nat}] <{show !Red !n} . {show ?c:Colour any where c <> Red}> true',
    'forall c:Colour . <true* . {show !c ...}> true',
    '[true* . ({show !Red ?n:nat} | {set ?n:nat})] <{show any !n}> true',
    '[true* . {show ?c:Colour ...}] case c is Red -> <{show ...}> true | Green -> [{show ...}] false end case',
    '[true* . {set ...} . {set ...}] false',
    'nu X . (<true> X) and mu X . (<{set ...}> true or <true> X)',
    'nu X . <true{3}> X',
    'forall j, k : uint1 . <{set ?n:nat}> ((n[0] = j and n[1:1] = k) equiv true)',
    '<{?g:string ?n:nat}> (g = "set" and (n and 6) = 2 and max (n, abs (0 - 9)) = 3 ^ 2)',
    '[true* . {set ?j:nat} . (not {show !Green any})* . {set ?k:nat}] (j = k)',
    Array(3000).fill('<true> true').join(' and '),
  ])('formula %# holds with none', async (formula) => {
    const result = await check(formula);
    expect([result.status, messages(result)]).toEqual(['done', '']);
  });

  test("other tools' labels have values and constructors", () => {
    const edges = [
      [0, 'send(d1, true)', 1],
      [1, 'ACK !READY (FALSE, 3) !"a b" ![1, 2]', 2],
    ];
    const formula = `<{send ?d:D !true} . {ACK ?m:Message !"a b" ![1, 2]}> (d = d1 and case m is READY (false, n:nat) -> n = 3 | any -> false end case)`;
    expect(evaluate(edges, formula).holds).toBe(true);
    expect(evaluate(edges, formula.replace('n = 3', 'n = 4')).holds).toBe(false);
    expect(evaluate(edges, `<'send(d[[:digit:]], \\(true\\|false\\))' . "ACK !R" # '.*'> true`).holds).toBe(
      true,
    );
  });

  test('an endless model gives its near counterexample', async () => {
    const counter =
      'P (n:uint64) := up; P (n + 1) [] [n = 5] -> alarm; (hide g in Spin [g]) process Spin [g] := g; Spin [g] endproc';
    const { summary } = await runOn(
      'check',
      { 'a.lotos': counter, 'a.mcl': '[true* . alarm] false' },
      { livelock: true, maxStates: 50_000 },
    );
    expect(summary.properties.map(({ trace, loop }) => [trace.length, loop])).toEqual([
      [7, 6],
      [6, undefined],
    ]);
  });

  test.each([
    [{ formula: 'a.mcl' }, '<true> true'],
    [{ formula: 'a.mcl' }, '[true*] [tau] -|'],
    [{ formula: 'a.mcl' }, '[true* . {set ...} . {show ...}] true'],
    [{ livelock: true }, 'true'],
  ])('confluence is refused where it is unsound: %j %s', async (options, formula) => {
    expect(messages(await check(formula, { ...options, confluence: true }))).toContain(
      '--confluence is unsound',
    );
  });
});

describe('.aut files', () => {
  const read = (text) => readAut('a.aut', Buffer.from(text));

  test('are read as tools write them, and written so that they read the same', () => {
    const text = `\n des(7,5,3)  \r\n(7, a, 9)\r\n( 7 ,"b(1, 'x')", 12 )\t\r\r(9,tau,9)\n(9, "say "hi", é", 7)\n(7, a, 9)`;
    const { lts } = read(text);
    const expected = [
      [0, 'a', 1],
      [0, "b(1, 'x')", 2],
      [0, 'a', 1],
      [1, 'i', 1],
      [1, 'say "hi", é', 0],
    ];
    expect([edgesOf(lts), edgesOf(read(writeAut(lts)).lts)]).toEqual([expected, expected]);
  });

  test.each([
    ['', "1:1: expected 'des"],
    ['des (0, 2, 2)\n(0, a, 1)\n', '1:1: the header gives 2 transitions, but the file has 1'],
    ['des (0, 1, 2)\n(0, a, x)', '2:8: expected the number of a state'],
    ['des (0, 1, 2)\n(0, "a, 1)', 'quotes are not closed'],
    ['des (0, 2, 2)\n(0, a, 1) (1, b, 0)', 'expected one label'],
    ['des (0, 1, 2)\n(0, a, 99999999999)', 'at most'],
  ])('%j is refused', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });

  test('the state after exit is no deadlock, unless something else leads there too', async () => {
    const trace = async (edges) => (await runOn('check', { 'a.aut': autOf(edges) })).summary.trace;
    expect(await trace([[0, 'exit', 1]])).toEqual([]);
    expect(
      await trace([
        [0, 'exit', 1],
        [0, 'a', 2],
        [2, 'b', 1],
      ]),
    ).toEqual(['a', 'b']);
  });

  test('a long chain needs no stack, and is minimised in step with its length', async () => {
    const chain = (label) => autOf(Array.from({ length: 100_000 }, (_, i) => [i, label(i), i + 1]));
    const texts = { 'a.aut': chain((i) => (i % 2 ? 'a' : 'i')) };
    expect((await runOn('lts', texts, { reduce: 'branching' })).summary.states).toBe(50_001);
    expect((await runOn('lts', texts, { reduce: 'strong' })).summary.states).toBe(100_001);
    expect((await runOn('check', { ...texts, 'a.mcl': 'mu X . [true] X' })).summary.verdict).toBe('holds');
    expect(
      (await runOn('compare', { ...texts, 'b.aut': chain((i) => (i % 2 && i > 1 ? 'a' : 'i')) })).summary
        .trace,
    ).toHaveLength(50_000);
  });
});

describe('the command', () => {
  test('a deadlock is told in the terms of the source, with a report and a trace', () => {
    const folder = scratch();
    const { status, stdout } = weft('check', 'examples/crossed-links.lotos', '-o', folder);
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(/left_in !0 +Router #1 at line 11[^]*Router #2 waits for send at line 11/),
    ]);
    expect(readFileSync(join(folder, 'trace.aut'), 'utf8')).toBe(
      'des (0, 2, 3)\n(0, "left_in !0", 1)\n(1, "right_in !0", 2)\n',
    );
    expect(readFileSync(join(folder, 'report.html'), 'utf8')).toContain('Sequence chart');
  });

  test('labels stay text in DOT, SVG and the report', () => {
    const folder = scratch({ 'a.aut': 'des (0, 1, 2)\n(0, "<b>&"\\N", 1)\n' });
    const written = (command, name, file = name) => (
      weft(command, join(folder, 'a.aut'), '-o', join(folder, name)),
      readFileSync(join(folder, file), 'utf8')
    );
    expect(written('lts', 'a.dot')).toContain('0 -> 1 [label="<b>&amp;\\"\\\\N"];');
    for (const text of [written('lts', 'a.svg'), written('check', 'out', 'out/report.html')])
      expect(text).toContain('&lt;b&gt;&amp;&quot;');
  });

  const LIMITS = [
    ['--max-states', '5000', 'passed 5,000 states'],
    ['--max-memory', '90', 'passed 90 MB'],
    ['--time-limit', '1', 'time limit'],
  ];
  test.each(['check', 'lts', 'compare'].flatMap((command) => LIMITS.map((limit) => [command, ...limit])))(
    '%s %s gives unknown with the figures so far',
    (command, flag, value, limit) => {
      const inputs = Array(command === 'compare' ? 2 : 1).fill('examples/scheduler.lotos');
      const { status, stdout } = weft(command, ...inputs, '--param', 'n=30', flag, value, '--json');
      expect([status, JSON.parse(stdout)]).toMatchObject([
        3,
        { verdict: 'unknown', limit: expect.stringContaining(limit), states: expect.any(Number) },
      ]);
    },
  );

  test.each([
    ['P := a ?x:int; P', {}, 'bound an input with --range'],
    ['P := a; (P ||| P)', { maxStates: 2000 }, 'passed 2,000 states'],
    ['P := P ||| a; stop', {}, 'nests more than'],
  ])('%s is unknown', async (text, options, limit) => {
    expect((await runOn('check', { 'a.lotos': text }, options)).summary).toMatchObject({
      verdict: 'unknown',
      limit: expect.stringContaining(limit),
    });
  });

  test.each([
    ['nu X (n:nat := 0) . [true] X (n + 1)', "for 'n'"],
    ['nu X (n:nat := 2) . [true] X (n * n)', '1,024 bits'],
  ])('%s is unknown', async (formula, limit) => {
    expect((await check(formula, { maxStates: 100 })).summary).toMatchObject({
      verdict: 'unknown',
      limit: expect.stringContaining(limit),
    });
  });

  test('no option is silently ignored', async () => {
    const graph = { 'a.aut': autOf([[0, 'a', 0]]), 'b.lotos': 'P := a; P' };
    const runs = [
      runOn('lts', graph, { param: 'n=1' }),
      runOn('compare', graph, { hide: 'A' }),
      runOn('compare', graph, { range: 'b=0..1' }),
    ];
    expect((await Promise.all(runs)).map(({ status }) => status)).toEqual(['invalid', 'invalid', 'invalid']);
    expect(
      weft('check', 'examples/bus.lotos', '--formula', 'examples/bus.mcl', '--formula', 'examples/bus.mcl')
        .status,
    ).toBe(2);
  });

  test("two tools' spellings of an event are the same event, unless their letter case differs", async () => {
    const against = (label) =>
      runOn('compare', { 'a.lotos': 'P := g !3 !true; P', 'b.aut': autOf([[0, label, 0]]) });
    expect((await against('g(3, TRUE)')).status).toBe('done');
    expect(messages(await against('G !3 !TRUE'))).toContain('letter case');
  });

  test('hiding, ranges and a second top', async () => {
    const texts = { 'a.lotos': example('queue.lotos'), 'b.lotos': example('queue.lotos') };
    const options = { secondTop: 'Ideal', range: 'put=0..1' };
    expect((await runOn('compare', texts, options)).status).toBe('done');
    expect((await runOn('compare', texts, { ...options, relation: 'strong' })).summary).toMatchObject({
      trace: ['put !0', 'i'],
      performer: 'first',
    });
    expect(
      (await runOn('lts', texts, { range: '0..1', hide: 'get', reduce: 'branching' })).summary,
    ).toMatchObject({ states: 1, transitions: 2 });
    expect(messages(await runOn('lts', texts, { range: 'pt=0..1' }))).toContain("did you mean 'put'?");
  });
});
