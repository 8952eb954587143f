import { describe, expect, test } from 'vitest';
import { processStateSpace } from '../../simulators/process/state-space.js';
import { LimitError } from '../../spec/diagnostics.js';
import { systemOf } from '../support/circuits.js';

function explore(text, ranges = {}) {
  const space = processStateSpace(systemOf(text), new Map(Object.entries(ranges)));
  const states = [space.initial()];
  const numbers = new Map([[states[0].join(), 0]]);
  const edges = [];
  for (const [from, state] of states.entries()) {
    edges.push([]);
    space.successors(state, (label, target) => {
      if (!numbers.has(target.join())) numbers.set(target.join(), states.push(target.slice()) - 1);
      edges[from].push([label, numbers.get(target.join())]);
    });
  }
  return { space, states, edges };
}

/** Every complete run of a specification without loops. */
function runs(text, ranges) {
  const { edges } = explore(text, ranges);
  const from = (state) =>
    edges[state].length === 0
      ? ['']
      : edges[state].flatMap(([label, to]) => from(to).map((rest) => `${label}, ${rest}`));
  return [...new Set(from(0).map((run) => run.slice(0, -2)))].sort();
}

describe('transition rules', () => {
  test.each([
    ['a; stop [] b; c; stop', ['a', 'b, c']],
    ['a; stop ||| b; stop', ['a, b', 'b, a']],
    ['a; b; stop |[b]| c; b; stop', ['a, c, b', 'c, a, b']],
    ['a; b; stop || a; c; stop', ['a']],
    ['g !3 ?b:bool; stop |[g]| g ?x:int !true; stop |[g]| g ?y:int ?c:bool [y > 2]; stop', ['g !3 !true']],
    ['g !1; stop |[g]| g !2; stop', ['']],
    ['a; b; exit [> c; stop', ['a, b, c', 'a, b, exit', 'a, c', 'c']],
    [
      '(a; exit(1, any bool) ||| exit(any int, true)) >> accept n:int, b:bool in c !n !b; stop',
      ['a, i, c !1 !true'],
    ],
    ['(exit(1) ||| exit(2)) >> accept n:int in c; stop', ['']],
    ['hide g in g ?x:uint128 [x = 5]; a !x; stop', ['i, a !5']],
    ['hide g in g ?x:uint2 [x > 1]; a !x; stop', ['i, a !2', 'i, a !3']],
    ['choice x:uint2 [] [x <> 1] -> a !x; stop', ['a !0', 'a !2', 'a !3']],
    ['wait 5; i; a; stop', ['i, i, a']],
    // Precedence: [] binds tighter than |||, that than [>, and that than >>.
    ['a; stop [] b; stop ||| c; stop', ['a, c', 'b, c', 'c, a', 'c, b']],
    ['a; exit [> b; exit >> c; stop', ['a, b, i, c', 'a, i, c', 'b, i, c']],
    ['[false] -> a; stop [] b; stop', ['b']],
  ])('%s', (behaviour, expected) => expect(runs(`P := ${behaviour}`)).toEqual(expected));

  test('a hidden gate is not confused with an outer one of the same name', () => {
    expect(runs('P := hide g in (Q [g] |[g]| g; b; stop)\nQ [h] := hide g in g; h; stop')).toEqual([
      'i, i, b',
    ]);
  });

  test('labels name members and show arrays', () => {
    expect(runs('type Op is Add, Sub endtype P := a !Sub ![1, -2]; stop')).toEqual(['a !Sub ![1, -2]']);
  });

  test('a range bounds a wide input', () => {
    expect(runs('P := a ?x:int; b !x * x; stop', { a: [-1n, 1n] })).toEqual([
      'a !-1, b !1',
      'a !0, b !0',
      'a !1, b !1',
    ]);
  });

  test('a loop with no event is run through, however long', () => {
    const count = 'Count (n:int) := [n < 20000] -> Count (n + 1) [] [n = 20000] -> a !n; stop';
    expect(runs(count)).toEqual(['a !20000']);
    expect(runs('P := P')).toEqual(['']);
    expect(runs('P := P [] a; stop')).toEqual(['a']);
  });
});

describe('states', () => {
  test('a tail call under hide adds no scope, and dead values are forgotten', () => {
    expect(explore('P := hide g in a ?x:uint4; g; b; P').states).toHaveLength(3);
  });

  test('the state after exit is told from a deadlock', () => {
    const { space, states } = explore('P := a; stop [] b; exit');
    expect(states.map((state) => space.terminated(state))).toEqual([false, false, false, true]);
  });

  test("Milner's scheduler with n cyclers has 3n·2^(n-1) + 1 states", () => {
    const n = 5;
    const all = (make) => Array.from({ length: n }, (_, i) => make(i));
    const ring = all((i) => `Cycler [g${i}, a${i}, b${i}, g${(i + 1) % n}]`);
    const chain = ring.slice(1).reduceRight((rest, cycler, i) => `(${cycler} |[g${i + 2}]| ${rest})`);
    const text = `S := hide ${all((i) => `g${i}`)} in (${ring[0]} |[g0, g1]| (${chain} ||| g0; stop))
      Cycler [g, a, b, h] := g; a; (b; h; Cycler [g, a, b, h] [] h; b; Cycler [g, a, b, h])`;
    const { states, edges } = explore(text);
    expect([states.length, edges.flat().length]).toEqual([
      3 * n * 2 ** (n - 1) + 1,
      3 * n * (n + 1) * 2 ** (n - 2) + 1,
    ]);
  });

  test('too many values, or a state that grows for ever, reach a limit', () => {
    expect(() => explore('P := a ?x:int; stop')).toThrow(LimitError);
    expect(() => explore('P := (a; P) >> stop')).toThrow(LimitError);
  });
});
