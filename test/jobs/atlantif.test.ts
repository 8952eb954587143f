import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { runJob } from '../../jobs/run.js';
import { alone, check, ctrl, messages, pair, reason, sim, verdicts } from '../support/atlantif-jobs.js';
import { runOn } from '../support/graphs.js';

const LIGHT = readFileSync('test/spec/atlantif/light.atlantif', 'utf8');
const example = (name) => readFileSync(`examples/${name}`, 'utf8');

describe('the light switch', () => {
  test('brightens on a push within 5, and goes off on a later one', async () => {
    expect((await sim(LIGHT, '1, Push, 3, Push')).summary.units).toEqual({
      User: { state: 'Rdy', timer: '0' },
      Lamp: { state: 'Bright', timer: '0' },
    });
    expect((await sim(LIGHT, '1 Push 4.999 Push')).summary.units.Lamp.state).toBe('Bright');
    expect((await sim(LIGHT, '1; Push; 5; Push')).summary.units.Lamp.state).toBe('Off');
  });

  test('refuses a push before 1, and says why', async () => {
    const result = await sim(LIGHT, '1, Push, 1/3, Push');
    expect(result.status).toBe('fails');
    expect(result.summary).toMatchObject({ status: 'refused', time: '4/3', refusal: { item: 4 } });
    expect(result.summary.refusal.reason).toContain('User in Rdy waits for Push from 2 on');
  });

  test.each([
    ['AG EF Lamp.Bright', 'holds'],
    ['AG EF Lamp = Off', 'holds'],
    ['E[not Lamp.Low U Lamp.Bright]', 'fails'],
    ['EF Lamp.Bright and not AG Lamp.Off', 'holds'],
    // True of the zone of Low, but not of its late points.
    ['AG (Lamp.Low implies EX Lamp.Bright)', 'fails'],
    // The user need never push.
    ['AF Lamp.Low', 'fails'],
  ])('%s %s', async (formula, verdict) => {
    expect((await ctrl(LIGHT, formula)).summary.verdict).toBe(verdict);
  });

  test('works with lts, compare and MCL', async () => {
    expect(await verdicts(check(LIGHT, { deadlock: true, livelock: true }))).toEqual([
      'holds',
      'holds',
      'holds',
    ]);
    expect((await runOn('lts', { 'm.atlantif': LIGHT })).summary.states).toBe(4);
    const pushes = 'des (0, 1, 1)\n(0, "Push", 0)\n';
    expect((await runOn('compare', { 'm.atlantif': LIGHT, 'p.aut': pushes })).summary.verdict).toBe('holds');
    const twice = await runOn('check', { 'm.atlantif': LIGHT, 'f.mcl': '[Push . Push] false' });
    expect(twice.summary).toMatchObject({ verdict: 'fails', trace: ['Push', 'Push'] });
    expect(twice.summary.times[1] - twice.summary.times[0]).toBeGreaterThanOrEqual(1);
    const later = await runOn('check', {
      'm.atlantif': LIGHT,
      'f.mcl': '[true* . Push . true* . Push] false',
    });
    expect(later.summary).toMatchObject({
      verdict: 'fails',
      trace: ['Push', 'Push'],
      times: [1, expect.any(Number)],
    });
    expect((await check(LIGHT, { livelock: true, hide: ['Push'] })).text).toMatch(/fails.*i \(Push at/s);
  });
});

describe('time', () => {
  test('must stops time only while the partner is ready', async () => {
    const [ready, late] = ['wait 2', 'wait 4'].map((wait) =>
      pair('from s G must in [0, 3]; to s', `from s ${wait}; G; to s`),
    );
    expect(await reason(sim(ready, '3.5'))).toBe('time stops at 3, when A must do G');
    expect(await verdicts(check(ready))).toEqual(['holds', 'holds']);
    expect((await sim(late, '9')).text).toContain('A in s has missed G (due by 3)');
    expect(await verdicts(check(late))).toEqual(['fails', 'holds']);
  });

  test('an urgent gate stops time as soon as it can happen', async () => {
    expect(await reason(sim(alone('from s wait 1; Now in [1, 5]; to s'), '2.1'))).toBe(
      'time stops at 2, when Now is urgent',
    );
  });

  test('a deadlock in part of a zone is found, with its times', async () => {
    // B is too late for G only if it enters b after 8.
    const syncs = 'sync G is A and B end sync sync H is B end sync';
    const model = (last) =>
      pair('from a G must in [0, 10]; to a', `from s H must in [0, ${last}]; to b from b wait 2; G; to s`, {
        syncs,
      });
    expect(await verdicts(check(model(8)))).toEqual(['holds', 'holds']);
    expect((await check(model(8.25))).summary).toMatchObject({
      verdict: 'fails',
      trace: ['H'],
      times: [8.25],
    });
  });

  test('dense and discrete time differ between the whole numbers', async () => {
    const model = (time) => pair('from s G in ]1, ...[; to s', 'from s G in [0, 2[; to s', { time });
    expect(await reason(sim(model('dense'), '1.5 G'))).toBeUndefined();
    expect(await reason(sim(model('discrete'), '1.5 G'))).toContain('whole units');
    expect((await runOn('lts', { 'm.atlantif': model('discrete') })).summary.transitions).toBe(0);
    expect(await reason(sim(alone('from s G; to s', { time: 'no' }), 'G 1'))).toBe('this module has no time');
  });

  test('a timelock is a state that time cannot leave, not just a Zeno run', async () => {
    expect(await verdicts(check(alone('from s G must in [0, 1]; to s')))).toEqual(['holds', 'holds']);
    const locked = await check(alone('from s wait 2; G; to t from t G must in [0, 0]; to t'));
    expect(locked.summary).toMatchObject({ name: 'no timelock', verdict: 'fails', times: [2, 2], loop: 1 });
    const refresh = example('timelock.atlantif');
    expect(await verdicts(check(refresh))).toEqual(['holds', 'fails']);
    expect(await verdicts(check(refresh.replace('ask ?', 'wait 1; ask ?')))).toEqual(['holds', 'holds']);
  });

  test('a silent gate passes on the least remainder, and happens only for an event that needs it', async () => {
    const syncs = 'sync S: silent is A and B end sync sync G is B end sync sync H is A end sync';
    const model = pair(
      'from s select wait 3; S; to t [] H; to s end from t H must in [4, 4]; to t',
      'from s wait 1; S; to t from t G in [1, 2]; to t',
      { syncs },
    );
    expect(await reason(sim(model, '3.5 G'))).toContain('the timers allow it in [4, 5]');
    expect((await sim(model, '4.5 G')).summary.units).toEqual({
      A: { state: 't', timer: '1.5' },
      B: { state: 't', timer: '0' },
    });
    expect(await reason(sim(model, '4.5 G 3'))).toBe('time stops at 7, when A must do H');
  });

  test('a timer that silent steps count down in a cycle still gets a verdict', async () => {
    const syncs = 'sync S: silent is A and B end sync sync G is B end sync sync H is A end sync';
    const model = pair(
      'from s select wait 1; S; to s [] H in [2, 3]; to s end',
      'from s S; to t from t G; to s',
      { syncs },
    );
    expect(await verdicts(check(model))).toEqual(['holds', 'holds']);
  });

  test('a sequence that only a larger zone has is no counterexample', async () => {
    // C can follow only Late. Early leads to the same state, with a smaller zone.
    const syncs = 'sync Late is B end sync sync Early is B end sync sync C is A and B end sync';
    const model = pair(
      'from s C in [5, 9]; to t from t',
      'from s select Late; to t [] Early in [0, 1]; to t end from t C in [0, 1]; to u from u',
      { syncs },
    );
    const never = async (first) =>
      (await runOn('check', { 'm.atlantif': model, 'f.mcl': `[true* . ${first} . true* . C] false` }))
        .summary;
    expect((await never('Early')).verdict).toBe('holds');
    expect(await never('Late')).toMatchObject({ verdict: 'fails', times: [4, 5] });
  });

  test('a jump without a communication goes on in the same step', async () => {
    expect(await reason(sim(alone('from s wait 1; to t from t wait 2; G; to s'), '2.9 G'))).toContain(
      'from 3 on',
    );
    expect(await verdicts(check(alone('from s select G; to s [] wait 2; to s end')))).toEqual([
      'holds',
      'holds',
    ]);
  });

  test.each([
    ['from s select G in [0, 1]; to s [] wait 2; to s end', 'wait again and again'],
    ['from s select G; to s [] wait 2; S; to s end', 'silent steps'],
    ['variables n: nat from s G ?n; to s', 'too many values'],
    ['variables n: nat := 0 from s G; n := n + 1; to s', '50 states'],
    ['from s wait 100000000; G; to s', '2^26'],
  ])('%s is unknown', async (body, limit) => {
    expect((await check(alone(body), { maxStates: 50 })).summary).toMatchObject({
      verdict: 'unknown',
      limit: expect.stringContaining(limit),
    });
  });
});

describe('data', () => {
  const head = `type Small is range 0..3 end type
    type List is Nil, Cons(head: Small, tail: List) end type
    type Point is record x, y: int end record
    constant limit is 2
    function length(l: List): nat is case l is Nil -> 0 | Cons(any Small, rest) -> 1 + length(rest) end case end function`;

  test.each([
    ['length(Cons(1, Cons(limit, Nil)))', '2'],
    ['Point(1, -7 div 2).y + (-7) mod 4', '-3'],
    ['if not 1 > 2 and 1 == 1 then max(1, 2.5) else 0 end if', '2.5'],
    ['[1, 2, 3][1 := 7]', '[1, 7, 3]'],
    ['Cons(3, Nil) <> Cons(3, Nil)', 'false'],
  ])('%s is %s', async (expression, value) => {
    expect((await sim(alone(`from s G !${expression}; to s`, { head }), 'G')).summary.trace[0].action).toBe(
      `G !${value}`,
    );
  });

  test('assignments, loops, patterns and choices', async () => {
    const body = `variables a: int := 1, b: int := 2, l: List := Nil, h: Small, marks: array [3] of bool := [false, false, false]
      from s a, b := b, a; while length(l) < a do l := Cons(length(l), l) end while;
        case l is Cons(h, _) where h > 1 -> null | Cons(h, l) -> marks[h] := true end case;
        b := any int where b > a and b <= 4; G !l !b; reset h; to s`;
    const model = alone(body, { head });
    expect((await sim(model, 'G !Cons(0, Nil) !4')).summary.variables).toEqual({
      'U.a': '2',
      'U.b': '4',
      'U.l': 'Cons(0, Nil)',
      'U.marks': '[false, true, false]',
    });
    expect(await reason(sim(model, 'G !Nil !5'))).toBe(
      'the values differ: there is only G !Cons(0, Nil) !3, G !Cons(0, Nil) !4',
    );
  });

  test("an 'if' value may close inside an 'if' action", async () => {
    const model = alone(
      'variables n: nat := 0 from s if n = 0 then n := if true then 1 else 2 end if; G !n; to s end if',
    );
    expect(await reason(sim(model, 'G !1'))).toBeUndefined();
  });

  test('receivers agree on a value that nobody sends', async () => {
    const model = pair('variables n: nat from s G ?n where n <> 1; to s', 'from s G ?any 0..2; to s', {
      time: 'no',
    });
    expect((await sim(model, '')).text).toContain('Next can come: G !0; G !2.');
  });

  test('a value outside its range is an error only if a run comes to it', async () => {
    const model = (wait) =>
      alone(
        `variables n: Small := 3 from s select H must in [0, 1]; to s [] wait ${wait}; G; n := n + 1; to s end`,
        { head },
      );
    expect((await check(model(2))).status).toBe('done');
    const { status, diagnostics } = await check(model(1));
    expect(status).toBe('invalid');
    expect(diagnostics[0]).toMatchObject({
      message: '4 is outside Small (0..3)',
      hint: expect.stringContaining('at 1'),
    });
  });

  test('a script follows every run that fits it', async () => {
    expect((await sim(alone('from s select G; to s [] G; to t end from t H; to s'), 'G H G i')).status).toBe(
      'done',
    );
  });

  test.each([
    ['u1 and (u2 or u3)', 2],
    ['2 or 3 among (u1, u2, u3)', 4],
    ['1 among (u1 and u2, u3)', 2],
  ])('%s has %i synchronisation sets', async (formula, sets) => {
    const units = [1, 2, 3].map((n) => `unit u${n} is from s G; to t from t end unit`).join(' ');
    const text = `module M is sync G is ${formula} end sync init u1, u2, u3 ${units} end module`;
    const { view } = await runOn('lts', { 'm.atlantif': text });
    expect(view.graph.edges.filter(([from]) => from === 0)).toHaveLength(sets);
  });
});

test("Fischer's protocol excludes only if the check comes strictly after the longest write", async () => {
  const unit = (
    n,
    check,
  ) => `unit P${n} is from Idle read !0; to Ask from Ask write !${n} must in [0, 2]; to Check
    from Check select read !0; to Ask [] read !${n} in ${check}; to Inside end from Inside write !0; to Idle end unit`;
  const model = (check) => `module Fischer is dense time
    sync read is Lock and (P1 or P2 or P3) end sync sync write is Lock and (P1 or P2 or P3) end sync init Lock, P1, P2, P3
    unit Lock is variables id: 0..3 := 0 from s select read !id; to s [] write ?id; to s end end unit
    ${[1, 2, 3].map((n) => unit(n, check)).join(' ')} end module`;
  const exclusion = 'AG not (P1.Inside and P2.Inside)';
  expect((await ctrl(model(']2, ...['), exclusion)).summary.verdict).toBe('holds');
  expect((await ctrl(model('[2, ...['), exclusion)).summary).toMatchObject({
    verdict: 'fails',
    times: [0, 0, 0, 2, 2, 4],
  });
});

describe('start and stop', () => {
  test('a variable outlives the subunits that hand it on', async () => {
    const model = example('power-gate.atlantif');
    expect(await reason(sim(model, 'wake !1, 4, power_on, 2, result !1, 20, power_off'))).toBeUndefined();
    expect(await reason(sim(model, 'submit'))).toBe('Core is not active');
    expect(
      (
        await ctrl(
          model,
          'AG ((Ramp implies not Core) and (Core.Working implies Domain.pending = Client.job))',
        )
      ).summary.verdict,
    ).toBe('holds');
  });

  test('a module whose units have all stopped has no deadlock', async () => {
    const model = (stop) =>
      pair('from s G; to t from t', 'from s G; to s', { syncs: `sync G is A and B stop ${stop} end sync` });
    expect((await sim(model('A, B'))).summary.status).toBe('ended');
    expect(await verdicts(check(model('A, B')))).toEqual(['holds', 'holds']);
    expect(await verdicts(check(model('B')))).toEqual(['fails', 'holds']);
  });

  test('a hasty watchdog is caught', async () => {
    const [model, formulas] = [example('watchdog.atlantif'), example('watchdog.ctrl')];
    expect(await verdicts(ctrl(model, formulas))).toEqual(['holds', 'holds']);
    expect(await verdicts(ctrl(model.replace('patience is 8', 'patience is 5'), formulas))).toEqual([
      'holds',
      'fails',
    ]);
  });
});

describe('bad input', () => {
  test.each([
    ['from s G; H; to s', 'second communication'],
    ['from s if true then G end if; G; to s', 'second communication'],
    ['from s G', 'without a jump'],
    ['variables b: bool := true from s G; if b then to s end if', 'without a jump'],
    ['from s while true do G end while; to s', 'could repeat'],
    ['from s G; wait 1; to s', "'wait' cannot follow"],
    ['from s S in [0, 1]; to s', 'is silent'],
    ['from s G must in [0, 3[; to s', 'needs a last instant'],
    ['from s Now in ]0, ...[; to s', 'needs a first instant'],
    ['variables n: nat from s G ?n in [0, n]; to s', 'bound its window'],
    ['variables n: nat := 0 from s G ?n !n; to s', 'later offer'],
    ['variables n: nat from s G ?n ?n; to s', 'second value'],
    ['variables n: nat from s n := true; G; to s', 'expected nat'],
    ['variables n: 0..1 := 2 from s', 'outside 0..1'],
    ['from s wait true; G; to s', 'expected a number'],
    ['from s G !x; to s', "'x' is not declared"],
    ['from s Gate; to s', 'no synchronizer'],
    ['from s G; to t', "no state 't'"],
    ['from s from s', "already a state 's'"],
    ['from s select G; to s', 'still open'],
    ['from s G to s', "expected ';'"],
  ])('%s: %s', async (body, message) => {
    const result = sim(alone(body));
    expect((await result).status).toBe('invalid');
    expect(await messages(result)).toContain(message);
  });

  test.each([
    [{ time: 'no' }, 'has no time'],
    [{ time: 'discrete' }, 'whole numbers'],
    [{ head: 'type A is B type B is A' }, 'defined by itself'],
    [{ head: 'constant a is b constant b is a' }, 'defined by itself'],
    [{ head: 'sync K is 2 among (U) end sync' }, 'cannot be chosen'],
  ])('%j: %s', async (options, message) => {
    expect(await messages(sim(alone('from s wait 0.5; G; to s', options)))).toContain(message);
  });

  test('a module cut short anywhere gives an error with a place', async () => {
    const text = example('power-gate.atlantif').trimEnd();
    for (let length = 0; length < text.length; length += 37)
      expect((await sim(text.slice(0, length))).diagnostics[0].location).toBeDefined();
  });

  test('deep nesting is refused, and does not overflow the stack', async () => {
    for (const head of ['G !', 'G ?', 'G in ', ''])
      expect(await messages(sim(alone(`from s ${head}${'('.repeat(5000)}`)))).toContain('nested more than');
  });

  test('gates may be called like keywords', async () => {
    const syncs = 'sync Reset is A and B end sync sync wait is A end sync';
    const model = pair('from End Reset; to From from From wait 1; wait; to End', 'from s Reset; to s', {
      syncs,
    });
    expect((await sim(model, 'Reset 1 wait Reset')).summary.trace).toHaveLength(3);
  });

  test('a script names gates that exist', async () => {
    expect((await sim(LIGHT, '1 push')).diagnostics[0].hint).toBe("did you mean 'Push'?");
  });
});

test('a seed gives one run, and a report that draws it', async () => {
  const run = (seed) =>
    runJob({
      command: 'timed sim',
      inputs: ['examples/watchdog.atlantif'],
      options: { seed, output: 'out' },
    });
  const [first, again, other] = [await run(1), await run(1), await run(2)];
  expect(again.text).toBe(first.text);
  expect(other.text).not.toBe(first.text);
  expect(first.summary.trace).toHaveLength(20);
  expect(first.files[0].text).toMatch(/<svg.*acknowledge/s);
});
