import { describe, expect, it } from 'vitest';
import { loadModule } from '../../../jobs/atlantif/load.js';
import { InputError } from '../../../spec/diagnostics.js';
import { Source } from '../../../spec/source.js';

/** Each error as its marked text, its message and its hint. */
function errors(body) {
  const text = `module M is dense time ${body} end module`;
  try {
    const { warnings } = loadModule('m.atlantif', { read: (path) => new Source(path, text) });
    return warnings.map(({ message }) => `warning: ${message}`);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.diagnostics.map(
      ({ location, message, hint }) => `${text.slice(location.start, location.end)} | ${message} | ${hint}`,
    );
  }
}

const family = (syncs, init = 'P') => `${syncs} init ${init}
  unit P is from p Go; to p
    unit A is from a Back; to a end unit
    unit B is from b null end unit
  end unit`;

/** Units that make the whole graph far too large. */
const CROWD = Array.from({ length: 24 }, (_, n) => n);
const crowded = (syncs, init, units) =>
  `${syncs} ${CROWD.map((n) => `sync t${n} is C${n} end sync`).join(' ')} init ${init}, ${CROWD.map((n) => `C${n}`)}
   ${units} ${CROWD.map((n) => `unit C${n} is from a t${n}; to b from b t${n}; to a end unit`).join(' ')}`;

describe('activation', () => {
  const [go, back] = ['sync Go is P stop P start A, B end sync', 'sync Back is A stop A, B start P end sync'];

  it('accepts a parent that hands over to its subunits and back', () => {
    expect(errors(family(`${go} ${back}`))).toEqual([]);
  });

  it('refuses nested units in one list', () => {
    expect(errors(family(`${go} ${back}`, 'P, B'))).toEqual([
      expect.stringContaining("'init' names both P and its subunit B"),
    ]);
    expect(errors(family(`${go} ${back.replace('start P', 'start P, A')}`))).toEqual([
      expect.stringContaining("'Back' starts both P and its subunit A"),
    ]);
  });

  it('lists the missing stops', () => {
    expect(errors(family(`${go} ${back.replace('stop A, B', '')}`))).toContain(
      "Back | 'Back' can start P while its subunit A is active, after Go | write 'stop A, B' before 'start'",
    );
    expect(errors(family(`${go.replace('stop P', '')} ${back}`))[0]).toMatch(
      /start A while P, which holds it, is active, at the start \| write 'stop P/,
    );
  });

  it('refuses a second start only if it can happen', () => {
    const gated = (after) => `sync On is C start W end sync sync Off is C stop W end sync init C
      unit C is from off On; to on from on Off; to ${after} from twice On; to off end unit unit W is from w null end unit`;
    expect(errors(gated('off'))).toEqual([]);
    expect(errors(gated('twice'))).toEqual([
      "On | 'On' can start W while it is already active, after On, Off, On | write 'stop W' before 'start'",
    ]);
  });
});

describe('shared variables', () => {
  const sharing = (a, b, start = 'A, B') => `sync Go is P stop P start ${start} end sync
    sync G is A or B end sync sync Next is A stop A, B start B end sync init P
    unit P is variables v: int := 0 from p v := 1; Go; to p
      unit A is from a ${a}; to a end unit
      unit B is from b ${b}; to b end unit
    end unit`;

  it('lets subunits read together, or write in turn', () => {
    expect(errors(sharing('G !v', 'G !v'))).toEqual([]);
    expect(errors(sharing('v := 2; Next', 'G ?v', 'A'))).toEqual([]);
  });

  it.each([
    [
      'v := 2; G',
      'v := 3; G',
      "v := 3 | B writes 'v' and A writes it on line 4, but both can be active after Go",
    ],
    ['G ?v', 'wait v; G', "v | B reads 'v' and A writes it"],
    ['G !v', 'reset v; G', "reset v | B writes 'v' and A reads it"],
  ])('refuses %s beside %s', (a, b, message) => {
    expect(errors(sharing(a, b))).toEqual([expect.stringContaining(message)]);
  });
});

describe('initialisation', () => {
  const alone = (
    states,
  ) => `type T is None, Some(int) end type sync G is U end sync sync H is U end sync init U
    unit U is variables x: int, t: T := None, b: bool := true ${states} end unit`;

  it.each([
    'from s G !t !b; to s',
    'from s case t is Some(x) where x > 0 -> G !x; to s | any T -> G; to s end case',
    'from s x := any 0..3 where x > 1; G !x; to s',
    'from s G ?x where x > 0; to u from u H !x; to u',
    'from s if b then x := 1 else x := 2 end if; to u from u G !x; to s',
    'from s while true do x := 1; to u end while; to u from u G !x; to s',
    'from s G; to s from unreached G !x; to s',
    `from s ${'if b then x := 1 else x := 2 end if; '.repeat(60)} G !x; to s`,
  ])('accepts %s', (states) => expect(errors(alone(states))).toEqual([]));

  it.each([
    ['from s G !x; to s', 'x', 'at the start'],
    ['from s G in [0, x]; to s', 'x', 'at the start'],
    ['from s wait x', 'x', 'at the start'],
    ['from s select G ?x [] H end select; to u from u G !x; to s', 'x', 'after H'],
    ['from s while b do x := 1; b := false end while; G !x; to s', 'x', 'at the start'],
    ['from s G !b; to u from u reset b; H; to s', 'b', 'after G, H'],
    ['from s x := 1; while b do G !x; to s end while; reset x; H !x; to s', 'x', "after its 'reset'"],
    ['from s x := 1; while b do b := x > 0; reset x end while; G; to s', 'x', "after its 'reset'"],
  ])('refuses %s', (states, name, occasion) => {
    expect(errors(alone(states))).toEqual([
      expect.stringContaining(`'${name}' can be read here without a value, ${occasion} |`),
    ]);
  });

  it('knows what partners rule out', () => {
    const pair = (
      first,
    ) => `sync Set is U and V end sync sync Skip is U and V end sync sync Use is U end sync init U, V
      unit U is variables x: int from s select Set ?x [] Skip end select; to u from u Use !x; to s end unit
      unit V is from s ${first}; to u from u Set !1; to u from unreached Skip; to u end unit`;
    expect(errors(pair('Set !0'))).toEqual([]);
    expect(errors(pair('Skip'))).toEqual([expect.stringContaining('after Skip')]);
  });

  it('follows a value from a unit to its subunit, until both have stopped', () => {
    const handing = (again) => `sync Go is P stop P start A end sync sync Use is A end sync
      sync Off is C and A stop A end sync sync On is C stop P, A start ${again} end sync init P, C
      unit P is variables v: int from p v := 1; Go; to p unit A is from a select Use !v [] Off end select; to a end unit end unit
      unit C is from c Off; to d from d On; to c end unit`;
    expect(errors(handing('P'))).toEqual([]);
    expect(errors(handing('A'))).toEqual([expect.stringContaining('after Go, Off, On')]);
  });

  it('decides among many units', () => {
    const among = (first) =>
      crowded(
        'sync G is U end sync',
        'U',
        `unit U is variables x: int from s ${first}; to u from u G !x; to s end unit`,
      );
    expect(errors(among('G ?x'))).toEqual([]);
    expect(errors(among('G'))).toEqual([expect.stringContaining("'x' can be read here without a value")]);
  });
});
