import { describe, expect, it } from 'vitest';
import { highlightLotosT } from '../../../figures/timed/highlight-lotost.js';
import { runJob } from '../../../jobs/run.js';
import { Arithmetic } from '../../../solvers/polyhedra/arithmetic.js';
import { readGuard } from '../../../spec/timed/read-guard.js';

const kindOf = (text: string) =>
  text.startsWith('automaton') ? 'ptia' : text.startsWith('initial') ? 'tslts' : 'lotost';

async function equiv(left: string, right: string, options = {}, wantsView = false) {
  const inputs = [`a.${kindOf(left)}`, `b.${kindOf(right)}`];
  return runJob({
    command: 'timed equiv',
    inputs,
    options,
    wantsView,
    texts: { [inputs[0]]: left, [inputs[1]]: right },
  });
}

async function expectCondition(
  left: string,
  right: string,
  expected: string,
  options: Record<string, unknown> = {},
) {
  const { summary, text, diagnostics } = await equiv(left, right, options);
  expect(summary.condition, text + JSON.stringify(diagnostics)).toBeDefined();
  const arithmetic = new Arithmetic(() => options.discrete === true);
  const [found, wanted] = [summary.condition, expected].map((each) => arithmetic.of(readGuard(each)));
  expect(arithmetic.equals(found, wanted), summary.condition).toBe(true);
}

const WINDOW = 'a[x + 5 <= t and t <= y]; stop [] b[y <= t and t <= x + 10]; stop';
const SINGLE = 'a[10 <= t and t <= z]; stop';

describe("the method's own examples", () => {
  it('two windows against one', async () => {
    expect((await equiv(WINDOW, SINGLE)).summary).toMatchObject({
      condition: 'x = 5 and y = z and y > 15',
      exact: true,
    });
    await expectCondition(WINDOW, SINGLE, 'x = 5 and y = z and y >= 16', { discrete: true });
    await expectCondition(WINDOW, SINGLE, 'z >= 10 and y > x + 10', { untimed: true });
  });

  it('raw guards, which need not allow every shorter delay', async () => {
    const left = 'initial s1  s1 -> s2 : e(d) [d = x]  s2 -> s1 : a [d <= 3]';
    const right =
      'initial s3  s3 -> s4 : e(d) [d = y]  s4 -> s3 : a [d <= 2]  s4 -> s5 : a [d < 1 or 2 < d <= 3]';
    expect((await equiv(left, right)).summary.condition).toBe('x = y and (1 <= x <= 2 or x > 3)');
    expect((await equiv(left, right, { at: ['x=4,y=4'] })).summary.verdict).toBe('holds');
    expect((await equiv(left, right, { at: ['x=0.5,y=0.5'] })).summary.verdict).toBe('fails');
    const closed = (text: string) => text.replace(/d = /, 'd <= ');
    await expectCondition(closed(left), closed(right), 'false');
  });

  it('two actions in the other order are not even untimed equivalent', async () => {
    const system = (a: number, b: number) =>
      `initial s1  s1 -> s2 : e(d) [d <= 3]  s2 -> s0 : a [d = ${a}]  s2 -> s0 : b [d = ${b}]`;
    const { summary } = await equiv(system(2, 3), system(3, 2), { untimed: true });
    expect(summary).toMatchObject({ condition: 'false', verdict: 'fails', relation: 'untimed' });
    await expectCondition(system(2, 3), system(1, 3), 'true', { untimed: true });
  });

  it('a recorded time, whose runs in integer time are 2, 5, 6 and 3, 6, 7', async () => {
    const recording = 'a[2 ≤ t ≤ 3 ∧ x0 = t]; b[t = x0 + 3]; c[t = x0 + 4]; stop';
    const runs = 'a[t = 2]; b[t = 5]; c[t = 6]; stop [] a[t = 3]; b[t = 6]; c[t = 7]; stop';
    await expectCondition(recording, runs, 'true', { discrete: true });
    await expectCondition(recording, runs, 'false');
    const { view } = await equiv(recording, 'a[t <= 2]; stop [] b[t <= 3]; stop', {}, true);
    for (const { edges } of view.automata)
      expect(edges[0]).toMatchObject({ action: 'e(d)', guard: 'd <= 3' });
  });

  it('a recursion closes into a loop', async () => {
    const process = 'P(x) := a[t <= x + 3 and y = t]; b[t <= y and z = t]; P(z)';
    const { summary, view } = await equiv(process, process, {}, true);
    expect(summary).toMatchObject({ condition: 'true', parameters: ['x'] });
    expect(view.automata[0].states.length).toBeLessThanOrEqual(6);
  });

  it('a loop that rebinds a variable is not taken as true when it comes round', async () => {
    const raw = (guard: string) =>
      `initial s  s -> u : e(d) [d = 0]  u -> v : a [${guard}]  v -> w : e(x)  w -> s : b`;
    expect((await equiv(raw('x <= 1'), raw('true'))).summary.condition).toBe('false');
    const process = (guard: string) => `P(x) := a[${guard}]; b[y = t]; P(y)`;
    const { summary } = await equiv(process('x <= 1'), process('true'), { at: ['x=0'] });
    expect(summary).toMatchObject({ condition: 'false', verdict: 'fails' });
    expect(summary.trace.map(({ action }) => action)).toEqual(['a', 'b', 'a']);
  });
});

describe('LOTOS/T', () => {
  it.each([
    ['a call starts time anew', 'a[t = 2]; P where P := b[t = 1]; stop', 'a[t = 2]; b[t = x]; stop', 'x = 3'],
    [
      'a value may be negative',
      'P(x - 3) where P(v) := a; Q(v - 1) Q(w) := b[t = w + 9]; stop',
      'a; R where R := b[t = 6]; stop',
      'x = 1',
    ],
    [
      'a rendezvous needs both',
      'a[t <= x]; stop |[a]| a[2 <= t <= 9]; stop',
      'a[2 <= t <= 5]; stop',
      'x = 5',
    ],
    ['|| shares every gate', 'a; b; stop || a[t <= x]; c; stop', 'a[t <= 1]; stop', 'x = 1'],
    ['hiding makes i', 'hide a in a[t = x]; b; stop', 'i[t = 1]; b; stop', 'x = 1'],
    [
      '>> hands over at once',
      'a[t <= 2]; exit >> b[t = x]; stop',
      'a[u = t and t <= 2]; i[t = u]; b[t = 5]; stop',
      'x = 5',
    ],
    [
      '[> expands to a choice',
      'a[t <= 1]; exit [> c[t = x]; stop',
      'a[t <= 1]; (exit [] c[t = 4]; stop) [] c[t = 4]; stop',
      'x = 4',
    ],
    ['a false branch has no say', '[x > 1] -> a; stop [] b[t <= 1]; stop', 'b[t <= 1]; stop', 'x <= 1'],
    [
      'a choice keeps a parallel side after its first deadline',
      '(a[t <= 1]; stop |[a]| b[t = x]; stop) [] c; stop',
      'b[t = 2]; a[false]; stop [] c; stop',
      'x = 2',
    ],
    [
      'a handover that was missed is gone',
      '(exit >> a; stop) [] c; stop',
      'i[t = x]; a; stop [] c; stop',
      'x = 0',
    ],
    ['= defines a process too', 'B = a[t <= x]; B', 'P(2) where P(v) = a[t <= v]; P(v)', 'x = 2'],
    [
      'the top behaviour may follow the definitions',
      'P(v) := a[t <= v]; P(v)\nP(x)',
      'process Q(v) := a[t <= v]; Q(v) endproc Q(3)',
      'x = 3',
    ],
    [
      'gates are passed',
      'P[b, a] where process P [a, b] : noexit := a; P[b, a] endproc',
      'specification S [a, b] : noexit behaviour Q where Q := b; a; Q endspec',
      'true',
    ],
    [
      'a counter is unrolled',
      'P(0) where P(n) := [n < 40] -> a; P(n + 1)',
      'P(40) where P(n) := [n > 0] -> a; P(n - 1)',
      'true',
    ],
    ['a BOM, CRLF and tabs', '\uFEFF(* é *)\r\na[t <=\té];\r\nSTOP\r\n', 'a[t <= 1]; stop', 'é = 1'],
    [
      'a parameter may be called d',
      'a[t <= d]; b[t <= c]; stop',
      'a[t <= 1]; b[t <= 2]; stop',
      'd = 1 and c = 2',
    ],
  ])('%s', (_name, left, right, condition) => expectCondition(left, right, condition));

  it('a persistent choice ends at its first deadline', async () => {
    const pair = ['a[t <= 2]; stop [] b[t <= x]; stop', 'a[t <= 2]; stop [] b[t <= 2]; stop'] as const;
    await expectCondition(...pair, 'x = 2');
    await expectCondition(...pair, 'x >= 2', { persistent: true });
  });

  it('has Presburger quantifiers in integer time', async () => {
    const even = 'a[t <= x and exists k: t = 2*k]; stop';
    await expectCondition(even, 'a[t = 0 or t = 2 or t = 4]; stop', '4 <= x <= 5', { discrete: true });
    await expectCondition('a[exists k: t = x + 2*k]; stop', 'a[t mod 2 = 1]; stop', 'x = 1', {
      discrete: true,
    });
  });

  it.each([
    ['', "1:1: expected an action, a process, 'stop' or 'exit'"],
    ['a[t <= 1]', "1:10: expected ';'"],
    ['a; b', "1:4: there is no process 'b'"],
    ['a !3; stop', '1:3: LOTOS/T actions carry no data'],
    ['P := a; stop [] Q  Q := P', "1:25: 'P' calls itself before any action"],
    ['P(1, 2) where P(x) := stop', "1:1: 'P' takes 1 value, not 2"],
    ['P := stop  P := stop', "1:12: the process 'P' is defined twice"],
    ['P := a; stop\nb; stop', '2:1: expected an operator'],
    ['[t > 1] -> stop', '1:2: only an action has a time'],
    ['a[t <= x*y]; stop', '1:8: this multiplies two variables'],
    ['a;'.repeat(5000), '1:801: this behaviour is nested more than 400 deep'],
    ['initial s  s -> u : a', "1:12: 's' must be active here"],
    ['initial s  s -> u : e(d)  s -> v : e(d)', "1:27: 's' has a delay already"],
    ['initial z  s -> u : e(d)', "1:9: no edge names the state 'z'"],
  ])('refuses bad input %#', async (text, message) => {
    const { status, diagnostics } = await equiv(text, 'stop');
    const [{ location, message: found }] = diagnostics;
    expect(status).toBe('invalid');
    expect(`${location.line}:${location.column}: ${found}`).toContain(message);
  });

  it('warns where x = t may have been meant to compare', async () => {
    const { diagnostics } = await equiv('a[x = t]; stop', 'a[y = t]; b[t = y]; stop [] c[t <= y]; stop');
    expect(diagnostics.map(({ message }) => message)).toEqual([
      "'x = t' records a time that nothing uses",
      "'y' is a parameter here, but a recorded time elsewhere",
    ]);
    const rebinding = await equiv('P(x) where P(x) := a[x <= 1]; b[x = t]; P(x)', 'stop');
    expect(rebinding.diagnostics.map(({ message }) => message)).toEqual(["'x = t' gives 'x' a new value"]);
  });
});

describe('limits', () => {
  it('a loop that never settles is unknown, and a point is still decided', async () => {
    const counter = (bound: string) => `P(0) where P(n) := [n < ${bound}] -> a; P(n + 1)`;
    const { status, summary } = await equiv(counter('k'), counter('m'), { maxRounds: 3 });
    expect([status, summary.verdict, summary.condition]).toEqual(['unknown', 'unknown', undefined]);
    expect((await equiv(counter('k'), counter('m'), { maxRounds: 3, at: ['k=3,m=4'] })).summary.verdict).toBe(
      'fails',
    );
  });

  it('a condition that grows too fast is unknown before its rounds are up', async () => {
    const down = (name: string) => `P(${name}) := a[t <= ${name}]; P(${name} - 1)`;
    const { summary } = await equiv(down('x'), down('y'), { untimed: true, maxRounds: 2, at: ['x=3,y=3.5'] });
    expect(summary).toMatchObject({ verdict: 'holds', limit: expect.stringContaining('too large') });
  });

  it('the last few points are decided one by one', async () => {
    const counter = (step: string) => `P(0) where P(n) := a[${step} and n <= 40]; P(n + 1)`;
    await expectCondition(counter('t <= x'), counter('t <= 2'), 'x = 2', { maxRounds: 3 });
    await expectCondition(counter('t <= x and n <= 39'), counter('t <= 2'), 'false', { maxRounds: 3 });
  });

  it('a behaviour that grows is unknown', async () => {
    expect((await equiv('P := a; (P ||| P)', 'stop')).summary).toMatchObject({
      verdict: 'unknown',
      limit: expect.stringContaining('grows'),
    });
  });
});

describe('a point that fails', () => {
  it('has a timed trace', async () => {
    const { status, summary, text } = await equiv(WINDOW, SINGLE, { at: ['x=5,y=16,z=17'] });
    expect([status, summary.trace.length]).toEqual(['fails', 1]);
    expect(text).toMatch(/b\.lotost can do a at time (16\.\d+|17), and a\.lotost cannot/);
  });

  it('has a strategy where the traces are the same', async () => {
    const { summary } = await equiv(
      'a; (b; stop [] c; stop) [] a; b; stop [] a; c; stop',
      'a; b; stop [] a; c; stop',
    );
    expect(summary.strategy).toEqual([
      'Let a.lotost do a at time 0.',
      'If b.lotost chooses to do a at time 0 (answer 1 of 2):',
      '  a.lotost can do c at time 0, and b.lotost cannot.',
      'If b.lotost chooses to do a at time 0 (answer 2 of 2):',
      '  a.lotost can do b at time 0, and b.lotost cannot.',
    ]);
  });
});

describe('automata', () => {
  const split =
    'automaton A parameters a, b initial s  s -> u : go  u -> v : tau [1 <= t <= a]  v -> w : done [1 <= t <= b]';
  const whole = 'automaton B initial s  s -> u : go  u -> w : done [2 <= t <= 5]';

  it('internal steps make the condition sufficient only, and a real difference still fails', async () => {
    await expectCondition(split, whole, 'a + b = 5 and a >= 1 and b >= 1');
    const { summary } = await equiv(split, whole, { at: ['a=3,b=3'] });
    expect(summary).toMatchObject({ exact: false, verdict: 'fails' });
    expect(summary.trace.map(({ action }) => action)).toEqual(['go', 'tau', 'done']);
    expect((await equiv(split, whole, { at: ['a=2,b=3'] })).summary.verdict).toBe('holds');
  });

  it('outside the condition, equal traces are unknown', async () => {
    const hidden =
      'automaton A initial s  s -> u : a  u -> v : tau [t = 0]  u -> w : tau [t = 0]  v -> z : b  w -> z : c';
    const early = 'automaton B initial s  s -> v : a  s -> w : a  v -> z : b  w -> z : c';
    expect((await equiv(hidden, early)).summary).toMatchObject({ condition: 'false', verdict: 'unknown' });
  });

  it('may have loops if they have no internal steps, and can be compared with LOTOS/T', async () => {
    const loop = 'automaton A parameters p initial s  s -> s : tick [t >= p]';
    expect((await equiv(loop, 'P := tick[t >= 2]; P')).summary).toMatchObject({
      condition: 'p = 2',
      exact: true,
    });
    expect((await equiv(`${loop}  s -> s : tau`, whole)).status).toBe('invalid');
  });

  it('have no deadlines, unlike LOTOS/T', async () => {
    const open = 'automaton A initial s  s -> u : a [t <= 2]';
    expect((await equiv(open, 'a[t <= 2]; stop')).text).toContain('a.ptia can wait until');
    await expectCondition(open, 'a[t <= 2]; stop [] stop', 'true');
  });
});

it('the pipelined bridge can replace the plain one within a budget', async () => {
  const inputs = ['examples/bridge.lotost', 'examples/bridge-pipelined.lotost'];
  const { summary } = await runJob({ command: 'timed equiv', inputs, options: { fix: ['sync=1'] } });
  expect(summary.condition).toBe('work <= 3 and patience > 9');
});

it('the editor colours LOTOS/T', () => {
  const kinds = highlightLotosT('a[t <= 1]; stop [] exit').map(({ kind }) => kind);
  expect(kinds).toEqual(['typeName', 'number', 'keyword', 'operator', 'keyword']);
});
