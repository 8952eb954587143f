// CTRL itself: the worked examples of its authors, the places where they are wrong or silent, and its spellings.
import { describe, expect, test } from 'vitest';
import { printSystems } from '../../checkers/logic/ctrl/systems.js';
import { Limits } from '../../solvers/limits.js';
import { printCtrl } from '../../spec/logic/ctrl/formula.js';
import { checkOn, ctrlOf, fileOf } from '../support/kripke.js';

const holds = (structure, text, start = 0) => checkOn(structure, text, { start }).holds;
/** One path, of which the last state repeats. */
const line = (...states) =>
  states.map((own, i) => `${own} > ${Math.min(i + 1, states.length - 1)}`).join(';');

function systemsOf(text, names) {
  const systems = {};
  for (const printed of printSystems(ctrlOf(text, names).formula, new Limits())) {
    if (printed.startsWith(' ')) Object.values(systems).at(-1).push(printed.trim());
    else systems[printed.replace(/,.*/, '')] = [];
  }
  return systems;
}

describe('the equation systems', () => {
  const systems = systemsOf('AF_{(q|p*)*.(q.r*).(p*|q*)} Y', ['p', 'q', 'r', 'Y']);
  /** Each equation as its name and operands, such as `X3: qX3 Y`, whatever their order. */
  const sorted = (equations) => equations.map((text) => text.split(' ').sort().join(' ')).sort();
  const brief = (equations) =>
    sorted(
      equations.map((text) =>
        text
          .replace(/[AE]F\{(.*?)\} /g, (_, tests) => tests.split(' and ').sort().join(''))
          .replace(' =mu', ':')
          .replaceAll(' or', ''),
      ),
    );

  test('four guarded equations', () => {
    expect(brief(systems['Guarded form of F1'])).toEqual(
      sorted(['X1: pX1 qX1 qX2', 'X2: pX4 qX3 rX2 Y', 'X3: qX3 Y', 'X4: pX4 Y']),
    );
  });

  test('thirteen once they are determinised', () => {
    expect(brief(systems['Determinised form of F1'])).toEqual(
      sorted([
        'X1: pX1 qX12 pqX12',
        ...['12', '123', '124', '1234'].map(
          (set) => `X${set}: pX14 qX123 rX2 pqX1234 prX124 qrX123 pqrX1234 Y`,
        ),
        'X14: pX14 qX12 pqX124 Y',
        ...['2', '23', '24', '234'].map((set) => `X${set}: pX4 qX3 rX2 pqX34 prX24 qrX23 pqrX234 Y`),
        ...['X3: qX3 Y', 'X34: pX4 qX3 pqX34 Y', 'X4: pX4 Y'],
      ]),
    );
  });

  test('seven once they are simplified, and those in Hennessy-Milner logic', () => {
    expect(brief(systems['Simplified form of F1'])).toEqual(
      sorted([
        ...['X1: pX1 qX12', 'X12: pX14 qX12 rX2 prX12 Y', 'X14: pX14 qX12 Y', 'X2: pX4 qX3 rX2 pqX34 Y'],
        ...['X3: qX3 Y', 'X34: pX4 qX3 pqX34 Y', 'X4: pX4 Y'],
      ]),
    );
    expect(systems['Hennessy-Milner logic with recursion']).toContain(
      'X3 =mu (<q> true and [true] X3) or <Y> true',
    );
  });

  test('a block for each operator of bistability, and for a formula inside a regular one', () => {
    expect(
      systemsOf('AG_{true*.init} (EF_{true*} eql1 ∧ EF_{true*} eql2)', ['init', 'eql1', 'eql2'])[
        'Regular equation system'
      ],
    ).toEqual([
      'F1 =nu AG{true* . init} F2',
      'F2 = F3 and F4',
      'F3 =mu EF{true*} eql1',
      'F4 =mu EF{true*} eql2',
    ]);
    expect(systemsOf('EF_{(AG_{true*} p)*} q', ['p', 'q'])['Regular equation system']).toEqual([
      'F1 =mu EF{F2*} q',
      'F2 =nu AG{true*} p',
    ]);
  });

  test.each([
    ['EF{p} q', 'F1 = X1; X1 =mu <p> X2; X2 =mu <q> true'],
    ['AG{p} q', 'F1 = X1; X1 =nu [p] X2; X2 =nu <q> true'],
    ['EG{p} q', 'F1 = X1; X1 =nu (<p> true implies <true> X2); X2 =nu <q> true'],
    ['AF∞{p}', 'F1 =nu X1; X1 =mu (<p> true and [true] X2); X2 =mu F1'],
    ['AG⊣{p}', 'F1 =mu X1; X1 =nu [p] X2; X2 =nu F1'],
  ])('%s as modalities', (text, expected) => {
    expect(systemsOf(text, ['p', 'q'])['Hennessy-Milner logic with recursion'].join('; ')).toBe(expected);
  });

  test('a determinised system that is too large to show is still checked', () => {
    const text = 'AF{true* . p . true{24}} q';
    expect(systemsOf(text, ['p', 'q'])['Determinised form of F1']).toEqual([]);
    const path = (gap) => line('p', ...Array(gap).fill(''), 'q', '');
    expect([23, 24, 25].map((gap) => holds(path(gap), text))).toEqual([false, true, false]);
  });
});

describe("the authors' properties", () => {
  const BUFFER = 'AG_{((nil | (true*.rcv)).(¬snd)*.rcv) | (true*.snd.(¬rcv)*.snd)} false';
  const GOOD = '> 1; snd > 2; > 2 3; rcv > 0';

  test('a buffer of one slot', () => {
    expect(
      [GOOD, line('', 'rcv', ''), line('snd', '', 'snd', ''), line('snd', 'rcv', 'rcv', '')].map((model) =>
        holds(model, BUFFER),
      ),
    ).toEqual([true, false, false, false]);
  });

  test('their CTL form of it fails on a correct buffer, for want of next-step operators', () => {
    const inCtl = (next) =>
      `¬E[¬snd U rcv] ∧ AG(rcv ⇒ ${next}¬E[¬snd U rcv]) ∧ AG(snd ⇒ ${next}¬E[¬rcv U snd])`;
    expect([holds(GOOD, inCtl('')), holds(GOOD, inCtl('AX '))]).toEqual([false, true]);
  });

  test('a message arrives after finitely many errors', () => {
    const text = 'AG_{true*.snd} AF_{(true*.err)*.rcv} true';
    expect(holds('snd > 1 3; > 2; err > 3; rcv > 0', text)).toBe(true);
    expect(checkOn('snd > 1 3; > 2; err > 1 3; rcv > 0', text)).toMatchObject({
      holds: false,
      states: expect.not.arrayContaining([3]),
      loop: expect.any(Number),
    });
  });

  test('no process is preempted for ever', () => {
    const again = '{(¬get1)*.req2.(¬get1)*.get2}';
    for (const text of [`¬EF_{true*.req1} EF∞_${again}`, `AG_{true*.req1} AG⊣_${again}`])
      expect(['0 1', '3'].map((next) => holds(`req1 > 1; req2 > 2; get2 > ${next}; get1 > 0`, text))).toEqual(
        [false, true],
      );
  });

  test('bistability', () => {
    const text = 'AG_{true*.init} (EF_{true*} eql1 ∧ EF_{true*} eql2)';
    expect(['1', '1 2'].map((next) => holds(`init > ${next}; > 2 3; eql1 > 2; eql2 > 3`, text))).toEqual([
      true,
      false,
    ]);
  });

  test("Büchi's acceptance", () => {
    expect(['0', '1'].map((next) => holds(`p > 1; > ${next}`, 'EF∞_{true*.p.true+}'))).toEqual([true, false]);
  });

  // Their model of E. coli is not published. This one has what they say of it: a terminal cycle that may oscillate, and a way past it.
  test('an oscillation that is possible, but not inevitable', () => {
    const model =
      '> 1 6; inc_Fis > 2; dec_Crp > 3; inTermCycle > 4; inTermCycle inc_rrn > 4 5; inTermCycle dec_rrn > 3; > 6';
    const swing = '{inTermCycle+.(inc_rrn+.dec_rrn+)+}';
    const formulas = [
      `EF_{true*} AF_${swing} true`,
      `EF_{true*} EF∞_${swing}`,
      `AG_{true*} EF∞_${swing}`,
      `AG_{true*.inc_Fis+.dec_Crp+.inTermCycle} EF∞_${swing}`,
    ];
    expect(formulas.map((text) => holds(model, text))).toEqual([false, true, false, true]);
  });
});

describe('corners', () => {
  test('AF does not distribute over a choice or a sequence', () => {
    const fork = 'p > 1 2; q > 3; r > 3; > 3';
    expect(['AF{p.q | p.r} true', 'AF{p.q} true or AF{p.r} true'].map((text) => holds(fork, text))).toEqual([
      true,
      false,
    ]);
    const late = 'p > 1; p q > 2 3; > 2; q > 2';
    expect(['AF{p+ . q} not q', 'AF{p+} AF{q} not q'].map((text) => holds(late, text))).toEqual([
      true,
      false,
    ]);
  });

  test('AF∞ is the greatest fixed point, and says so where cutting each path on its own would differ', () => {
    const model = 'p > 1; q > 2 3; r > 3; t > 3';
    const check = (operator, start) => checkOn(model, `${operator}{p | p.q | q.r | t}`, { start });
    expect([0, 1, 2, 3].map((start) => check('AF∞', start).holds)).toEqual([false, false, false, true]);
    expect([0, 1, 2, 3].map((start) => check('AF∞', start).needsForesight)).toEqual([
      true,
      false,
      false,
      false,
    ]);
    expect(check('EG⊣', 0)).toMatchObject({ holds: true, needsForesight: true });
    expect(check('AX true and AG{nil} EG⊣', 0)).toMatchObject({ holds: true, needsForesight: true });
  });

  test('the trace against AF∞ is the loop that never repeats, not a nearer one', () => {
    expect(checkOn('p > 0 1; > 2; > 2', 'AF∞{true* . p}').states.at(-1)).toBe(2);
  });

  test.each(['EF∞{p*}', 'AF∞{p*}', 'not AG⊣{nil}', 'not EG⊣{p | nil}', 'EF{p*} true'])(
    '%s is trivial, with a warning',
    (text) => {
      expect(checkOn('> 0', text)).toMatchObject({
        holds: true,
        warnings: [expect.stringContaining('no steps')],
      });
    },
  );

  test('a state with no successor repeats', () => {
    expect(
      ['AF AG q', 'EF∞{true}', 'AX AX AX q', 'AF r', 'EF AX false'].map((text) => holds('p > 1; q >', text)),
    ).toEqual([true, true, true, false, false]);
  });

  test('a long chain needs no recursion', () => {
    const chain = {
      next: Array.from({ length: 30_000 }, (_, i) => [(i + 1) % 30_000]),
      has: (state) => state === 29_999,
    };
    expect(holds(chain, 'AF∞{true* . p} and AF p')).toBe(true);
  });

  test.each([
    ['AG (r => AF q)', ['r']],
    ['AG (p => AF q)', []],
    ['AG{true* . q . q} p', ['true* . q . q']],
    ['AG{true* . r . p} false', ['true* . r']],
    ['AG{true* . p . p} false', []],
    ['not EF{true* . r} q', ['true* . r']],
    ['AG (p => AG (r => AX q))', ['r']],
    ['forall i among {0 ... 1} . AG (p = i => AX p <> i)', []],
  ])('vacuity in %s', (text, expected) => {
    const result = checkOn('p > 1; q > 0', text, { names: ['p', 'q', 'r'] });
    expect([result.holds, result.vacuous()]).toEqual([true, expected]);
  });
});

describe('the text', () => {
  const wide = (name, width, more = {}) => ({ name, width, ...more });
  const NAMES = [
    ...['p', 'q', 'r', 'AF', 'AF_flag', 'div', 'True', 'u.go', 'a b', 'cell[1].on'],
    ...[wide('x', 4), wide('y', 4), wide('s', 4, { signed: true }), wide('up', 3, { indices: [1, 3] })],
    ...[
      wide('m[0]', 4),
      wide('m[1]', 4),
      wide('mode', 2, { members: ['Idle', 'Run'] }),
      wide('N', 32, { constant: 2n }),
    ],
  ];
  const printed = (text) => {
    fileOf(text).file.checkSyntax();
    return printCtrl(ctrlOf(text, NAMES).formula);
  };

  test.each([
    [
      'EF{p*} q',
      'EF_{p*} q',
      'EF[p*] q',
      'EF (p*) q',
      'EF_(p*) q',
      'EF_p* q',
      'EF_(p)* q',
      'ef{p∗} q',
      'E[p U q]',
      'E (p U q)',
      'EF{p^*} q',
    ],
    ['AF{p . q} r', 'AF{p.q} r', 'AF_{p·q} r', 'AF{p; q} r'],
    [
      'AG{true*} p',
      'AG p',
      'AG(p)',
      'ag p',
      'AG{⊤*} p',
      '/* a */ AG (* b *) p // c',
      'property "x" is AG p end_property',
    ],
    [
      'EFinf{p}',
      'EF∞_{p}',
      'EF∞_p',
      'EF^∞_{p}',
      'EF_p^∞',
      'EF_{p}^{\\infty}',
      'EF_p^\\infty',
      'EF{p}@',
      'EF@{p}',
      'EF_inf{p}',
      'EFinf_p',
      'EF inf {p}',
      'EF^oo(p)',
      'EF{p} inf',
      'EF(p)∞',
    ],
    ['AGsat{p}', 'AG⊣_{p}', 'AG^⊣_p', 'AG{p}-|', 'AG-|{p}', 'AG_p^\\dashv', 'AG^sat{p}'],
    ['EF{(not p)* . (p and q)+ | nil} r', 'EF{¬p* . p ∧ q⁺ | nil} r', 'EF{!p* . (p && q)+ | nil} r'],
    ['AG{true*} p implies (q implies r)', 'AG p -> q -> r'],
    ['AF{true*} (AF and AF_flag)', 'AF (AF & AF_flag)'],
    ['EF{u.go . p . div} "a b"', 'EF{u.go.p.div} "a b"'],
    ['AF{true{0 ... 3}} cell[1].on', 'AF{true{0..N+1}} cell[N - 1].on'],
    ['x[0] or x[1]', 'exists i among {0 ... N - 1} . x[i]', '∃ i:nat in {0..1} : x[i]'],
    ['True or true', 'True or TRUE'],
    ['AG{(not q)*} (p or q)', 'A[p W q]'],
    ['EF{p} q', 'macro THEN (a, b) = EF{a} b end_macro THEN (p, q)'],
  ])('%s', (...spellings) => {
    expect(spellings.map(printed)).toEqual(spellings.map(() => spellings[0]));
  });

  test.each([
    ...[
      "x == 4'b1010",
      'x = 0xA',
      'x + y = 22',
      'x * 2 > 15',
      '(x & y) = 8',
      'x & y',
      '~x = 5',
      '(x & ~2) = 8',
      'x[3:1] = 5',
      '(x ^ y) >> 1 = 3',
    ],
    ...[
      's = -2',
      's < 0',
      's[3]',
      'up[1] = up[3] + 1',
      'up[1:2] = 2',
      'm[p] = 7',
      'x[p]',
      'mode = Run',
      'Idle <> mode',
    ],
    ...[
      'countones(x) = 2',
      '$onehot(up)',
      'onehot0(q)',
      'defined(x) > defined(y / q)',
      '(p && !q) = 1',
      'x mod 4 = N',
    ],
  ])('%s is true of its values', (text) => {
    const values = { p: 1n, q: 0n, x: 10n, y: 12n, s: -2n, up: 4n, 'm[0]': 3n, 'm[1]': 7n, mode: 1n };
    expect(ctrlOf(text, NAMES).formula.holds(({ name }) => values[name])).toBe(true);
  });

  test.each([
    ['AG mdoe = 1', "1:4: the model has nothing called 'mdoe'", "'mode'"],
    ['AG go', "1:4: the model has nothing called 'go'", "'u.go'"],
    ['AG mode = Rn', "1:11: the model has nothing called 'Rn'", "'Run'"],
    ['AG{u.og . p} q', "1:4: the model has nothing called 'u.og'", "'u.go'"],
    ['AG x[4]', "1:4: 'x' has the bits [3:0]", ''],
    ['EF{p* q} r', '1:4: expected a condition, but this is a number', "write '.'"],
    ['AG (p)\nAG (q)', "2:1: expected an operator, but found 'AG'", 'property NAME'],
    ['EG∞{p}', '1:1: EG has no such form', 'EGsat'],
    ['EF∞ p', "1:5: expected '{'", ''],
    ['EF{p . q r', "1:10: expected '.', '|' or '}'", ''],
    ['EF{p | q => r} r', '1:8: it is unclear how far', ''],
    ['p | q && r', "1:5: it is unclear how far this reaches beside '|'", 'brackets'],
    ['!x < y', "1:2: it is unclear how far this reaches beside '!'", 'brackets'],
    ['EF{not (p . q)} r', '1:8: expected a state formula', ''],
    ['(x and 3) = 1', "1:1: 'and' takes conditions", "'&'"],
    ['p & x', "1:1: '&' has one bit on one side", "'and'"],
    ['AG $past(p)', "1:4: there is no function 'past'", 'sequence'],
    ['EF{p{3 ... 2}} q', '1:4: the counts of a repetition must rise', ''],
    ['EF{p{x}} q', '1:6: this must be a constant', ''],
    ["x = 2'd7", '1:5: this number does not fit', ''],
    ['A[p q]', "1:5: expected 'U', 'W' or 'R'", ''],
    ['', '1:1: expected a formula', ''],
    ['forall i among {0 ... 1 << 40} . p', 'expands to more than', ''],
    [`${'('.repeat(5000)}p${')'.repeat(5000)}`, 'operators deep', ''],
  ])('mistake %#', (text, message, hint) => {
    expect(() => ctrlOf(text, NAMES)).toThrow(message);
    expect(() => ctrlOf(text, NAMES)).toThrow(hint || message);
  });

  test('a comparison with a value that does not fit gets a warning', () => {
    expect(ctrlOf('AG x <> 16', NAMES).diagnostics.all[0].message).toMatch("'x' can never be 16");
  });
});
