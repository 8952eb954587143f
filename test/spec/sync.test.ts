import { describe, expect, test } from 'vitest';
import { highlightSync } from '../../figures/modular/highlight.js';
import { formatDiagnostic } from '../../spec/diagnostics.js';
import { writeSync } from '../../spec/sync/write-sync.js';
import { messagesOf, onSync, syncOf } from '../support/sync.js';

const PAIR = (move, rest = '') => `automaton P states a {p}, b initial a
${move}
end
automaton Q states c {q}, d {q, r} initial c c -> d with P d -> c end ${rest}`;
const moveText = (move) =>
  writeSync(syncOf(PAIR(move)))
    .split('\n')[3]
    .trim();

test.each([
  ['a -> b', 'a -> b'],
  ['a → b NOSYNC', 'a -> b'],
  ['a -> b with Q(c : d)', 'a -> b with Q(c : d)'],
  ['a -> b with c:d', 'a -> b with Q(c : d)'],
  ['a -> b with true:r', 'a -> b with Q(true : r)'],
  ['a -> b with ¬r ∧ q : true', 'a -> b with Q(not r and q : true)'],
  ['a -> b with Q', 'a -> b with Q(true : true)'],
  ['a -> b with q↺', 'a -> b with Q(q : q)'],
  ['a -> b with Q(q stays)', 'a -> b with Q(q : q)'],
  ['a -> b with q:true, not r:r', 'a -> b with Q(q and not r : r)'],
  ['a -> b as go !(-7) mod 3 !7 / 2 !1 < 2 with Q', 'a -> b with Q(true : true) as go !2 !3 !true'],
])('%s is %s', (written, full) => expect(moveText(written)).toBe(full));

test('families expand by their parameters, with indices that wrap round', () => {
  const text = `param n = 2, broadcast = false
    automaton Node[i] for i in 0..n-1
      let prev = (i - 1) mod n
      states count[k] {zero if k = 0} for k in 0..i
      initial count[0]
      count[k] -> count[0] with Node[prev] for k in 0..i if not broadcast
      count[0] -> count[0] with forall j in 0..n-1 if j <> i: Node[j](zero stays) if broadcast
    end
    property some: AG exists i in 0..n-1: Node[i].zero`;
  const teams = (parameters) =>
    syncOf(text, parameters).program.map(({ moves }) => moves.map(({ team }) => team));
  expect(teams({ n: 3 })).toEqual([['0,2'], ['0,1', '0,1'], ['1,2', '1,2', '1,2']]);
  expect(teams({ n: 3, broadcast: true })).toEqual([['0,1,2'], ['0,1,2'], ['0,1,2']]);
  expect(writeSync(syncOf(text))).toContain('property some: AG (Node[0].zero or Node[1].zero)');
});

describe('mistakes', () => {
  const property = (formula) => PAIR('a -> b with Q', `property x: ${formula}`);
  test.each([
    [PAIR('a -> c'), "2:6: P has no state 'c'"],
    [PAIR('a -> b with R'), 'there is no automaton R'],
    [PAIR('a -> b with P'), 'P cannot be its own partner'],
    [PAIR('a -> b with Q(rr : true)'), "did you mean 'r'?"],
    [PAIR('a -> b with Q.c : d'), "a condition reads 'Q(before : after)'"],
    [PAIR('a -> b with true:true'), 'does not tell who the partner is'],
    [PAIR('a -> b with Q(c or d : true)'), 'a condition is a conjunction'],
    [PAIR('a -> b if 1'), 'expected true or false, but this is 1'],
    [PAIR('a -> b for k in 0..m'), "there is no constant or index 'm'"],
    [PAIR('a -> b for k in 0..1 / 0'), 'divides by zero'],
    [PAIR('a -> b for k in 0..99999999999'), 'expands to more than'],
    [PAIR('a -> b for k in 0..1 shl 60'), 'too large'],
    [PAIR('state p'), "'p' is both a state and a proposition of 'a'"],
    [PAIR('state a'), 'there is already a state a'],
    [PAIR('state with'), "'with' is a keyword"],
    ['automaton P states a end', 'P has no initial state'],
    ['automaton P states a initial a', "close the automaton 'P'"],
    ['automaton P for i in 0..1 states a initial a end', "as in 'P[i]'"],
    [
      'automaton P[i] for i in 0..3 states a initial a a -> a with P[i + 1] end',
      'they run from P[0] to P[3]',
    ],
    ['automaton P[i] for i in 0..1 states a initial a end property x: a', "as in 'P[0].a'"],
    ['automaton P[i] for i in 0..20000 states a initial a end', 'at most 10,000 automata'],
    ['-- nothing', 'the program has no automaton'],
    [property('AG AX p'), "AX is not allowed: a projection leaves out the other automata's steps"],
    [property('AX_1 p'), 'AX_1 is not allowed'],
    [property('AG EF p'), 'EF is not allowed'],
    [property('E[p U q]'), 'E is not allowed'],
    [property('not AG p'), "a temporal operator cannot stand under 'not'"],
    [property('AG p implies q'), "write 'AG (p implies q)'"],
    [property('A[p R q]'), "expected 'U' or 'W'"],
    [property('G (p implies F q)'), "write 'AG'"],
    [property('af p'), "write 'AF'"],
    [property('p & q'), "write 'and' or 'or'"],
    [property('AG P'), "as in 'P.a'"],
    [property(`${'('.repeat(5000)}p`), 'more than 200 operators deep'],
  ])('case %#', async (text, expected) => {
    const { status, diagnostics } = await onSync('sync lint', text);
    expect([status, diagnostics.length]).toEqual(['invalid', 1]);
    expect(formatDiagnostic(diagnostics[0])).toContain(expected);
  });

  test('each is reported once, however large its family', async () => {
    const family = (body) =>
      onSync('sync lint', `automaton P[i] for i in 0..49 states a initial a\n${body}\nend`);
    expect(messagesOf(await family('a -> b\na -> c'))).toEqual([
      "P[0] has no state 'b'",
      "P[0] has no state 'c'",
    ]);
    expect(messagesOf(await family('a b\na -> a\na -> ,'))).toHaveLength(2);
  });

  test.each([
    ['m=1', "the program has no parameter 'm'"],
    ['k=1', "the program has no parameter 'k'"],
    ['n=true', "must be a whole number, not 'true'"],
    ['n=0', 'the program has no automaton'],
  ])('--param %s', async (param, expected) => {
    const text = 'param n = 1 let k = 2 automaton P[i] for i in 1..n states a initial a end';
    expect(messagesOf(await onSync('sync lint', text, { param: [param] })).join()).toContain(expected);
  });

  test('a move that no partner matches gets a warning', async () => {
    expect(messagesOf(await onSync('sync lint', PAIR('a -> b with Q\nb -> a with Q(d : c)')))).toEqual([
      'this move is never taken: no move of Q matches it',
    ]);
  });

  test('no cut of a program gives anything but diagnostics', async () => {
    const text = property('A[p W forall i in 0..1: AF (q implies not Q.r)]');
    const cuts = Array.from(text, (_, at) => [
      text.slice(0, at),
      text.slice(0, at) + text.slice(at + 1),
    ]).flat();
    const statuses = new Set();
    for (const cut of cuts) statuses.add((await onSync('sync lint', cut)).status);
    expect([...statuses].sort()).toEqual(['done', 'invalid']);
  });
});

test('colouring tells operators from states of the same name', () => {
  const text = 'property x: AG A[P.AF U A] -- why';
  expect(highlightSync(text).map(({ kind, start, end }) => `${text.slice(start, end)} ${kind}`)).toEqual([
    'property keyword',
    'x typeName',
    ': operator',
    'AG meta',
    'A meta',
    'U meta',
    '-- why comment',
  ]);
});
