import { expect, test } from 'vitest';
import { alone, check, messages, pair, sim, verdicts } from '../support/atlantif-jobs.js';
import { runOn } from '../support/graphs.js';

test.each([
  ['if b then x := if b then 1 else 2 end if end if', 1],
  ['if b then x := if b then 1 else 2 end if', 1],
  ['if b then x := 3 else x := if b then 1 else 2 end if', 3],
  ['if b then x := if not b then 1 else 2 end end', 2],
  ['x := if b then 1 else 2 end', 1],
])('an if value may leave its ending out, or shorten it: %s', async (action, value) => {
  const text = alone(`variables x: 0..3 := 0, b: bool := true from s ${action}; G !x; to s`);
  expect((await sim(text, `G !${value}`)).summary.status).toBe('running');
});

test('a declared name may be a keyword in other letter case', async () => {
  const text = alone(
    `variables From: Op := Not from s
       case From is Any -> From := True() | Not -> From := Any | any Op -> null end; G !From; to s`,
    { head: 'type Op is Not, Any, True() end type' },
  );
  expect((await sim(text, 'G !Any, G !True')).summary.status).toBe('running');
});

test('a missed deadline that strands its unit is marked, though others go on', async () => {
  const late = (wait) =>
    pair('from s G must in [1, 3]; to s', `from s select wait ${wait}; G; to s [] wait 9; T; to s end`, {
      syncs: 'sync G is A and B end sync sync T is B end sync',
    });
  expect(await verdicts(check(late(4)))).toEqual(['holds', 'holds']);
  expect(await messages(check(late(4)))).toContain('this deadline can pass');
  expect(await messages(check(late(3)))).toBe('');
});

test('a timer that a silent start copies does not pass for time going by', async () => {
  const text = `module M is dense time
    sync S: silent is A stop B start B end sync sync G: urgent is B end sync
    init A unit A is from s S; to s end unit unit B is from s wait 1; G; to s end unit end module`;
  expect(await verdicts(check(text))).toEqual(['holds', 'fails']);
});

test('where classes are too many, lts and compare by traces use zones', async () => {
  const drifting = (last) =>
    pair('from s G must in [1, 1]; to s', `from s H must in [${last}, ${last}]; to s`, {
      syncs: 'sync G is A end sync sync H is B end sync',
    });
  expect((await runOn('lts', { 'm.atlantif': drifting(3) })).text).not.toContain('graph of zones');
  expect((await runOn('lts', { 'm.atlantif': drifting(220) })).text).toContain('graph of zones');
  const traces = (a, b) =>
    runOn('compare', { 'a.atlantif': drifting(a), 'b.atlantif': drifting(b) }, { relation: 'trace' });
  expect((await traces(220, 221)).summary.verdict).toBe('fails');
  expect((await traces(220, 220)).text).toMatch(/^holds.*not their times/s);
});

test.each([
  ['1/2', '0.5'],
  ['1 + n / 2', '2.5'],
  ['if n / 2 = 1 then max(1/3, 0) else 9', '1/3'],
  ['n div 2', '1'],
  ['part', '0.25'],
])('a dense time of %s is %s', async (time, instant) => {
  const text = alone(`variables n: nat := 3, part: float := 1/4 from s wait ${time}; G must in [0, 0]; to s`);
  expect((await sim(text, undefined, { steps: 1 })).summary.time).toBe(instant);
});

test('a fraction that is rounded down is marked', async () => {
  const text = alone('from s wait half; G; to s', { head: 'constant half is 1/2' });
  expect(await messages(sim(text, 'G'))).toContain('so it gives 0');
});
