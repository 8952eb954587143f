import { describe, expect, test } from 'vitest';
import { CIRCUIT_LINKS } from '../../../figures/circuit/links.js';
import { bookSimSymbols } from '../../../jobs/editor/booksim-symbols.js';
import { packets } from '../../../jobs/editor/packets.js';
import { processSymbols } from '../../../jobs/editor/process-symbols.js';
import { step } from '../../../jobs/editor/stepper.js';
import { createContext } from '../../../jobs/context.js';
import { runJob } from '../../../jobs/run.js';
import { done } from '../../support/circuits.js';
import { randomSpecification } from '../../support/random-specification.js';

const ask = async (service, text, options = {}, name = 'a.lotos') =>
  (await service([name], options, createContext({ command: '', inputs: [], texts: { [name]: text } }, {})))
    .view;

describe('symbols', () => {
  /** The symbol at the `§` in a text, and whether it is declared at the `¶`. */
  async function at(marked) {
    const { symbols, uses } = await ask(processSymbols, marked.replace(/[§¶]/g, ''));
    const [use, declaration] = [/¶/g, /§/g].map((other) => marked.replace(other, '').search(/[§¶]/));
    const { detail, span } = symbols[uses.find(({ start }) => start === use).symbol];
    return [detail, span.start === declaration];
  }

  test.each([
    ['P := a ?x:int8; a ?¶x:int8; b !§x; P', 'x : int8'],
    ['P := a ?¶x:bool; (c ?x:int; stop [] b !§x; P)', 'x : bool'],
    ['P := a ?¶x:int; (b !§x; exit(true) >> accept x:bool in stop)', 'x : int'],
    ['P := a ?x:uint8; let ¶y = {x, x} in b !§y; P', 'y : uint16 = {x, x}'],
    ['process P [¶g] := §g !true; (hide g in g; stop) endproc', 'gate g : bool'],
    ['P [g] := hide ¶g in §g; stop', 'hidden gate g'],
    ['P := §Q [a] (1) where process ¶Q [g] (n:nat) := g !n; stop endproc', 'process Q [g] (n:nat)'],
    ['type Side is ¶Left, Right endtype P := a !§Left; P', 'Left : Side'],
    ['const ¶N = 4 function f (x:int) : int := x + §N endfunc P := a !f(1); P', 'const N = 4'],
    ['P := a ?¶x:int8; b !§x + true; P', 'x : int8'],
  ])('in %s the name is %s', async (marked, detail) => {
    expect(await at(marked)).toEqual([detail, true]);
  });

  test('a syntax error does not hide the rest', async () => {
    const { symbols, whole } = await ask(processSymbols, 'P := a ?; P\nQ := b; Q');
    expect([symbols.map(({ name }) => name), whole]).toEqual([['P', 'Q', 'b'], false]);
  });

  test('a BookSim key is defined by its last assignment, not by a comment', async () => {
    const { symbols, uses } = await ask(bookSimSymbols, 'k = 4;\nk = 8; // k = 9');
    expect(uses.map(({ symbol }) => symbols[symbol].span.start)).toEqual([7, 7]);
  });
});

describe('the stepper', () => {
  const replayed = (text, trace, at = undefined) => ask(step, text, { path: [], trace, at });
  const labels = (events) => events.map(({ label }) => label);

  test('lists few values, asks for many, and names every partner of a rendezvous', async () => {
    const text = 'P := a ?x:bool; stop [] b ?y:int; stop [] hide g in (g !3; stop |[g]| g ?z:int; stop)';
    const { enabled } = await ask(step, text, { path: [] });
    expect(labels(enabled)).toEqual(['a !false', 'a !true', 'b ?int32', 'i']);
    expect(enabled[3].spans.map(({ start, end }) => text.slice(start, end))).toEqual(['g !3', 'g ?z:int']);
    expect(enabled[3].detail).toBe('g !3');
  });

  test('follows the branch of a trace that fits to its end, and prefers the deadlock', async () => {
    const text = 'P := i; a; b; P [] i; a; c ?x:int; P [] i; a; c ?x:int; stop';
    expect(await replayed(text, { labels: ['i', 'a', 'c !-70000'] })).toMatchObject({
      at: 3,
      end: 'deadlock',
      stuckAt: undefined,
    });
  });

  test('closes a lasso', async () => {
    const view = await replayed('P := a; (b; stop [] b; Q) Q := b; Q', {
      labels: ['a', 'b', 'b'],
      loopStart: 2,
    });
    expect([view.at, labels(view.enabled)]).toEqual([3, ['b']]);
  });

  test('puts back internal events, matches hidden gates, and says where a trace stops', async () => {
    const text = 'type Pair is array [2] of int8 endtype P := i; a ?p:Pair; i; b !p[1]; exit';
    const whole = await replayed(text, { labels: ['a ![1, -2]', 'b !-2', 'exit'] });
    expect(whole).toMatchObject({ positions: [1, 3, 4], end: 'terminated' });
    expect(await replayed(text, { labels: ['i', 'a ![1, -2]', 'i', 'b !1'] })).toMatchObject({
      at: 3,
      stuckAt: 'b !1',
    });
    expect(
      labels((await replayed('P := a; b; stop', { labels: ['i', 'b'], hidden: ['a'] })).history),
    ).toEqual(['a', 'b']);
  });
});

describe('the reasons for a schedule', () => {
  const chain = (view, label) => {
    const index = view.schedule.findIndex((entry) => entry.label === label);
    return CIRCUIT_LINKS.select(view, `event ${index}`).reasons.map(
      ({ subject, because }) => `${subject} ${because}`,
    );
  };

  test('lead from an event through a test, data and the order of events to the start', async () => {
    const text =
      'P (n:int) := a ?x:int; a ?y:int; let s = x + y in ([s = 0] -> b !1; c !2; P (n + 1) [] [s <> 0] -> d !n; stop)';
    const { view } = await done('synth', text, { yosys: false }, true);
    expect(chain(view, 'c !2')).toEqual([
      'c !2 follows ‘b !1’ in the source, and visible events keep their order',
      'b !1 depends on the test ‘s = 0’, which is made in step 4',
      's = 0 needs s, which is computed in step 3',
      's = x + y needs y, which is received in step 2',
      'a ?y follows ‘a ?x’ in the source, and visible events keep their order',
      'a ?x waits for nothing: P starts in step 1',
    ]);
    expect(chain(view, 't1 = n + 1')[0]).toContain('is needed only by the call of P');
  });

  test('come with just the Verilog of their event, which leads back to it', async () => {
    const { view } = await done('synth', 'P := a ?x:int; b !x; a ?y:int; b !y; P', { yosys: false });
    const key = `event ${view.schedule.findIndex(({ label }) => label === 'a ?y')}`;
    const lines = CIRCUIT_LINKS.select(view, key).lines.Verilog.map(
      (line) => view.verilog.split('\n')[line - 1],
    );
    expect(lines.filter((line) => line.includes('<='))).toEqual([expect.stringContaining('a ?y')]);
    expect(CIRCUIT_LINKS.inListing(view, 'Verilog', lines[0], '')).toBe(key);
  });

  test('account for every step of random circuits, and end', async () => {
    let explained = 0;
    for (let seed = 1; seed <= 25; seed++) {
      const options = seed % 2 ? {} : { units: ['alu=1,mul=1,div=1'], latency: ['mul=3'] };
      const texts = { 'a.lotos': randomSpecification(seed) };
      const { view } = await runJob({
        command: 'sim',
        inputs: ['a.lotos'],
        options: { ...options, cycles: 1 },
        texts,
        wantsView: true,
      });
      view.schedule.forEach(({ label, firstStep, reason }, index) => {
        expect(`${seed}: ${label} ${reason.text}`).not.toContain('the scheduler chose');
        expect(view.schedule[reason.after]?.firstStep ?? 0).toBeLessThanOrEqual(firstStep);
        const last = CIRCUIT_LINKS.select(view, `event ${index}`).reasons.at(-1);
        expect(`${seed}: ${last.subject} ${last.because}`).toMatch(
          /waits for nothing|is an interrupt|follows the choice/,
        );
        explained++;
      });
    }
    expect(explained).toBeGreaterThan(300);
  });
});

test("a recorded stretch of packets agrees with the simulation's flit log", async () => {
  const text = 'topology: { size: [3, 3] }\nfaults: ["1,1>2,1"]\nrun: { warmup: 100, cycles: 900 }\n';
  const { files } = await runJob({
    command: 'noc sim',
    inputs: ['a.noc.yaml'],
    options: { log: 'log.csv', seed: 5 },
    texts: { 'a.noc.yaml': text },
  });
  const rows = files[0].text
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const { journeys, from, until } = await ask(packets, text, { from: 200, seed: '5' }, 'a.noc.yaml');
  const heads = rows.filter(
    ([cycle, event, , flit]) => event === 'switch' && flit === '0' && cycle >= from && cycle < until,
  );
  const recorded = journeys.flatMap(({ packet, hops }) =>
    hops
      .filter(({ cycle }) => cycle >= from && cycle < until)
      .map(({ cycle, node }) => `${cycle} ${packet} ${node}`),
  );
  expect(heads.length).toBeGreaterThan(400);
  expect(recorded.sort()).toEqual(heads.map((row) => `${row[0]} ${row[2]} ${row[7]}`).sort());
  expect(new Set(journeys.map(({ end }) => end.fate))).toEqual(new Set(['delivered', 'dropped']));
});
