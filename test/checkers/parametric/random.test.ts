import { describe, expect, test } from 'vitest';
import { deadlineQuestion } from '../../../checkers/parametric/deadline.js';
import { Delays } from '../../../checkers/parametric/delays.js';
import { derive } from '../../../checkers/parametric/derive.js';
import { collapse } from '../../../checkers/parametric/network.js';
import { violationAt } from '../../../checkers/parametric/point/check.js';
import { replay } from '../../../checkers/parametric/point/replay.js';
import { reduce } from '../../../checkers/parametric/reduce.js';
import { Limits } from '../../../solvers/limits.js';
import { Random } from '../../../spec/random.js';
import { Source } from '../../../spec/source.js';
import { holdsAt } from '../../../spec/timed/guard.js';
import { Linear } from '../../../spec/timed/linear.js';
import { alphabetOf } from '../../../spec/timed/ptia.js';
import { Rational } from '../../../spec/timed/rational.js';
import { readPtia } from '../../../spec/timed/read-ptia.js';
import { writePtia } from '../../../spec/timed/write-ptia.js';
import { bruteForceFails, bruteForceLate, randomAutomaton, randomClaim } from '../../support/random-ptia.js';

const CASES = Number(process.env.WEFT_PTIA_CASES ?? 40);
const read = (text, inherited) => readPtia(new Source('random.ptia', text), inherited).automata;

/** Guards turn at small whole values, so such points lie on boundaries, and halves and thirds beside them. */
function randomValues(random, isWhole) {
  const real = (below = isWhole ? 1 : random.pick([1, 2, 3])) =>
    Rational.of(random.below(3 * below + 1), below);
  return new Map(Object.entries({ a: real(), b: real(), k: Rational.of(random.below(4)) }));
}

function failsAt(question, point) {
  const violation = violationAt(question, point, new Limits());
  if (violation) replay(question, violation, point);
  return violation !== undefined;
}

/** `make` gives the texts, and for a system its question and the brute-force verdict in whole time. */
function campaign(first, make, cases = CASES) {
  const seen = { safe: 0, unsafe: 0, exact: 0, estimated: 0, refused: 0, cutShort: 0 };
  for (let seed = first; seed < first + cases; seed++) {
    const random = new Random(seed);
    const isDiscrete = seed % 2 === 0;
    const { texts, automata, ask, brute, isClosed } = make(random, isDiscrete);
    const delays = new Delays({ ...automata[0], isDiscrete });
    const system = collapse(automata, delays.arithmetic, delays.limits);
    if ('clashes' in system) {
      seen.refused++;
      continue;
    }
    const question = ask(system);
    const { unsafe, isExact, isCrossChecked } = derive(question, delays);
    if (!isCrossChecked) seen.cutShort++;
    seen[isExact ? 'exact' : 'estimated']++;
    const condition = delays.arithmetic.toGuard(unsafe);
    for (let round = 0; round < 12; round++) {
      const values = randomValues(random, isDiscrete || round < 6);
      if (!holdsAt(automata[0].assumption, values)) continue;
      const story = `seed ${seed} at ${[...values].join(' ')}\n${texts.join('\n')}`;
      const fails = failsAt(question, { values, isDiscrete });
      seen[fails ? 'unsafe' : 'safe']++;
      if (isExact || fails) expect(holdsAt(condition, values), story).toBe(fails);
      // Where all bounds are closed and whole, whole delays reach whatever real ones do.
      if (round < 2 && (isDiscrete || isClosed || !fails)) expect(brute(values), story).toBe(fails);
    }
  }
  expect(Math.min(seen.safe, seen.unsafe)).toBeGreaterThan((seen.safe + seen.unsafe) / 12);
  expect(seen.estimated + seen.cutShort).toBeLessThan(seen.exact / 6);
  return seen;
}

const ACTIONS = ['x', 'x', 'y', 'tau', 'z'];

function claimCase(random, kind, isBuchi = false) {
  const isClosed = kind === 'never' && random.chance(0.5);
  const ending = isBuchi ? 'recurring' : 'accepting';
  const texts = [
    randomAutomaton(random, { actions: ACTIONS, isClosed, ending }),
    randomClaim(random, { isClosed, isBuchi }),
  ];
  const automata = read(texts[0]);
  const [claim] = read(texts[1], automata[0]);
  const prefixes = random.chance(0.3);
  const ask = (system) => ({ system, claim, kind, prefixes });
  return {
    texts,
    automata,
    isClosed,
    ask,
    brute: (values) => bruteForceFails(automata, claim, kind, prefixes, values),
  };
}

function deadlineCase(random, text) {
  const automata = read(text);
  const deadline = {
    from: random.pick([[], ['x'], ['y']]),
    to: ['x'],
    within: Linear.of(random.pick([0, 2, 5, 'b'])),
  };
  const ask = (system) => deadlineQuestion(system, deadline);
  return { texts: [text], automata, ask, brute: (values) => bruteForceLate(automata, deadline, values) };
}

describe('the condition, the check at a point and brute force agree', { timeout: 2000 * CASES }, () => {
  test('on finite never-claims', () => void campaign(0, (random) => claimCase(random, 'never')));
  test('on Büchi claims', () => void campaign(100_000, (random) => claimCase(random, 'never', true)));
  test('on automata of valid runs', () => void campaign(200_000, (random) => claimCase(random, 'allow')));

  test('on deadlines, which are always exact', () => {
    const seen = campaign(300_000, (random) =>
      deadlineCase(random, randomAutomaton(random, { actions: ACTIONS })),
    );
    expect(seen.estimated).toBe(0);
  });

  test('on the networks that collapse', () => {
    const part = (random, name, actions, timed) => randomAutomaton(random, { name, actions, timed });
    const seen = campaign(
      400_000,
      (random) =>
        deadlineCase(
          random,
          part(random, 'A', ['x', 'x', 'y', 'tau'], 0.7) + part(random, 'B', ['x', 'x', 'y', 'z'], 0.3),
        ),
      2 * CASES,
    );
    expect(seen.refused).toBeGreaterThan(CASES / 4);
    expect(seen.exact).toBeGreaterThan(CASES / 4);
  });

  test('on a reduced model, written and read back', () => {
    campaign(500_000, (random, isDiscrete) => {
      const made = claimCase(random, 'never', random.chance(0.3));
      const { claim } = made.ask();
      const delays = new Delays({ ...made.automata[0], isDiscrete });
      const text = writePtia(reduce(made.automata[0], { visible: alphabetOf(claim) }, delays));
      return { ...made, texts: [...made.texts, text], automata: read(text) };
    });
  });

  test('on a claim that was complemented twice', () => {
    campaign(600_000, (random, isDiscrete) => {
      const made = claimCase(random, 'never');
      const question = made.ask();
      const delays = new Delays({ isDiscrete, counts: ['k'] });
      const flipped = (claim) =>
        read(writePtia(reduce(claim, { visible: alphabetOf(claim), complement: true }, delays)))[0];
      return { ...made, ask: (system) => ({ ...question, system, claim: flipped(flipped(question.claim)) }) };
    });
  });
});
