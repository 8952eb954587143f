// The contract of a circuit's ports, cycle by cycle.
import { describe, expect, test } from 'vitest';
import { Bench, eventCycles } from '../support/bench.js';
import { build, done, outputs } from '../support/circuits.js';

describe('handshakes', () => {
  test('valid rises without ready and holds its data until taken', () => {
    const bench = Bench.of('P (n:uint8) := y !n !(n = 0); P (n + 1)');
    bench.cycle();
    for (const ports of bench.cycles(5)) expect(ports).toMatchObject({ y_valid: 1, y_data: 0b01 });
    expect(bench.cycles(5, { y_ready: 1 }).flatMap(({ y_valid, y_data }) => (y_valid ? y_data : []))).toEqual(
      [0b01, 0b10, 0b100],
    );
  });

  test('nothing is offered or taken during reset, and reset starts afresh', () => {
    const bench = Bench.of('P (n:uint8) := (y !n; exit ||| a ?x:bool; exit) >> P (n + 1)');
    expect(bench.cycles(3, { y_ready: 1, a_valid: 1 }).at(-1).y_data).toBe(2);
    expect(bench.cycle({ rst: 1 })).toMatchObject({ y_valid: 0, a_ready: 0 });
    bench.simulator.reset();
    expect(bench.cycle({ rst: 0 })).toMatchObject({ y_valid: 1, y_data: 0 });
  });

  test('done rises at stop, at exit and when no guard holds', () => {
    for (const end of ['stop', 'exit', '[x] -> y; P']) {
      expect(
        Bench.of(`P := a ?x:bool; ${end}`)
          .cycles(4, { a_valid: 1 })
          .map(({ done }) => done)
          .join(''),
      ).toMatch(/^0+1+$/);
    }
  });

  test('a gate without values is an output, unless it starts an alternative or a handler', async () => {
    const { view } = await build('P := (go; tick; exit [] other; exit) [> halt; stop');
    const valids = view.ports
      .filter(({ name }) => name.endsWith('_valid'))
      .map(({ name, direction }) => `${name} ${direction}`);
    expect(valids).toEqual(['go_valid input', 'tick_valid output', 'other_valid input', 'halt_valid input']);
    expect(view.ports.some(({ name }) => name.endsWith('_data'))).toBe(false);
  });
});

describe('choices', () => {
  test('whichever input comes is taken, and on a tie the first in the text', () => {
    const text = 'P := a ?x:uint8; y !x; P [] b ?x:uint8; y !x; P';
    expect(Bench.of(text).cycle({ b_valid: 1 }).b_ready).toBe(1);
    expect(Bench.of(text).cycle({ a_valid: 1, b_valid: 1 })).toMatchObject({ a_ready: 1, b_ready: 0 });
  });

  test('guarded inputs wait together', async () => {
    const text =
      'P (n:uint2) := [n < 2] -> up ?x:bool; y !n + 1; P (n + 1) [] [n > 0] -> down ?x:bool; y !n - 1; P (n - 1)';
    expect(await outputs(text, { up: '1,1,1', down: '1,1,1,1' })).toEqual({ y: '1,2,1,2,1,0' });
  });

  test('of overlapping guards the first wins, unless its alternative can do nothing', async () => {
    const text =
      'P := a ?x:int; ([x > 9] -> Q (x) [] [x > 0] -> y !1; P [] [true] -> y !2; P)\nQ (x:int) := [x > 99] -> y !0; P';
    expect(await outputs(text, { a: '100,10,5,0' })).toEqual({ y: '0,1,1,2' });
  });

  test('a run of two-way choices grows by steps, not by doubling', async () => {
    const stage = '([x[0] = 1] -> y !x; exit(x shr 1) [] [x[0] = 0] -> exit(x shr 1)) >> accept x:uint32 in';
    expect((await build(`P := a ?x:uint32; (${Array(30).fill(stage).join('\n')} P)`)).states).toBeLessThan(
      70,
    );
  });
});

describe('interrupts', () => {
  const TEXT = 'P := a ?x:uint8; ((y !x / 3; b ?v:uint8; exit) [> abort; z !x; exit) >> P';

  test('beat their body on a tie', () => {
    const bench = Bench.of('P := (a ?x:bool; exit ||| y !1; exit) [> abort; stop');
    expect(bench.cycle({ a_valid: 1, y_ready: 1, abort_valid: 1 })).toMatchObject({
      abort_ready: 1,
      a_ready: 0,
      y_valid: 0,
    });
  });

  test('are heard in every cycle of the body, within a division too, and leave nothing behind', () => {
    for (let delay = 0; delay < 14; delay++) {
      const bench = Bench.of(TEXT);
      bench.cycle({ a_valid: 1, a_data: 200 });
      bench.cycles(delay, { a_valid: 0 });
      expect(bench.cycle({ abort_valid: 1 }).abort_ready).toBe(1);
      expect(bench.cycle({ abort_valid: 0, z_ready: 1 })).toMatchObject({
        y_valid: 0,
        z_valid: 1,
        z_data: 200,
      });
      expect(bench.cycles(20, { a_valid: 1, a_data: 99 }).at(-1)).toMatchObject({ y_valid: 1, y_data: 33 });
    }
  });

  test('are not heard outside their body, and keep a stopped body from being done', () => {
    expect(Bench.of(TEXT).cycle({ abort_valid: 1 }).abort_ready).toBe(0);
    expect(Bench.of('P := stop [> abort; stop').cycles(3).at(-1)).toMatchObject({ done: 0, abort_ready: 1 });
  });

  test('that can withdraw an output bring a warning', async () => {
    expect((await done('lint', TEXT)).diagnostics.map(({ message }) => message)).toEqual([
      "this interrupt can withdraw an offer on 'y' before it is taken",
    ]);
  });
});

describe('wait n adds exactly n cycles', () => {
  test.each([
    ['between events', 'P := y !1; WAIT y !2; stop'],
    ['beside hidden work', 'P := a ?x:int; y !x; let z = x * x * x * x in WAIT y !z; stop'],
    ['before a call', 'P := y !1; WAIT P'],
    ['after a call', 'P := y !1; Q\nQ := WAIT y !2; stop'],
    ['alone in a process', 'P := y !1; Q\nQ := WAIT P'],
    ['after a guard', 'P := a ?x:int; y !x; ([x > 0] -> WAIT y !2; stop [] [x <= 0] -> stop)'],
    ['after an input of a choice', 'P := y !1; (a ?x:int; WAIT P [] b; P)'],
    ['before a choice', 'P := y !1; WAIT (a ?x:int; P [] b; P)'],
    ['before an exit', 'P := (y !1; WAIT exit) >> y !2; stop'],
    ['under an interrupt', 'P := ((y !1; WAIT exit) [> b; stop) >> P'],
  ])('%s', (_, template) => {
    const gap = (wait) =>
      eventCycles(template.replace('WAIT', wait), { a: [1, 1] })
        .y.slice(0, 2)
        .reduce((first, second) => second - first);
    for (const n of [0, 1, 2, 7, 64]) expect(gap(`wait ${n};`) - gap('')).toBe(n);
    expect(gap('wait 3; wait 4;') - gap('')).toBe(7);
  });

  test.each(['y !2; stop', 'Q\nQ := y !2; stop'])('for a value read at run time, before %s', (rest) => {
    const gaps = [-3, 0, 1, 9].map((n) =>
      eventCycles(`P := a ?n:int8; y !1; wait n; ${rest}`, { a: [n] }).y.reduce(
        (first, second) => second - first,
      ),
    );
    expect(gaps).toEqual([1, 1, 2, 10]);
  });

  test('in each of two parallel threads', () => {
    expect(eventCycles('P := wait 3; y; stop ||| wait 5; z; stop')).toEqual({ y: [3], z: [5] });
  });
});

test('a level output holds its value, and a level input is sampled once', () => {
  const bench = Bench.of(
    'P [level pin, level lamp, y] := (pin ?x:uint4; exit(x) ||| y; exit(any uint4)) >> accept x:uint4 in lamp !x; stop',
  );
  bench.cycle({ pin: 9 });
  expect(bench.cycles(3, { pin: 2 }).at(-1).lamp).toBe(0);
  expect(
    bench
      .cycles(9, { y_ready: 1 })
      .map(({ lamp }) => lamp)
      .join(''),
  ).toBe('009999999');
});
