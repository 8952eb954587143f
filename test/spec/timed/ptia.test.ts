import { expect, test } from 'vitest';
import { Random } from '../../../spec/random.js';
import { Source } from '../../../spec/source.js';
import { readPtia } from '../../../spec/timed/read-ptia.js';
import { writePtia } from '../../../spec/timed/write-ptia.js';
import { randomAutomaton } from '../../support/random-ptia.js';

const read = (text) => readPtia(new Source('m.ptia', text));
const HEAD = 'automaton M\nparameters a, b\ncounts k\ninitial s\n';

test('what is written reads back the same', () => {
  for (let seed = 0; seed < 50; seed++) {
    const text = randomAutomaton(new Random(seed), { actions: ['x', 'i', 'τ'], ending: 'recurring' });
    const written = writePtia(...read(text).automata);
    expect(writePtia(...read(written).automata)).toBe(written);
    expect(written.split('->').length).toBe(text.split('->').length);
    expect(written).not.toMatch(/: [iτ]/);
  }
});

test('states may be numbers or keywords, and the automata of a file share their parameters', () => {
  const text =
    'automaton A initial 0\n0 → initial : x [t ≤ p]\ninitial -> repeat : y\nrepeat -> 0 : y\nautomaton B parameters p initial s';
  const [first, second] = read(text).automata;
  expect(first).toMatchObject({ states: ['0', 'initial', 'repeat'], parameters: ['p'] });
  expect(second).toMatchObject({ states: ['s'], edges: [] });
});

test.each([
  ['', '1:1: this file has no automaton'],
  ['s -> u : x', '1:1: this is in no automaton'],
  ['automaton M\ns -> u : x', "1:11: 'M' has no initial state"],
  [`${HEAD}accepting dnoe\ns -> done : x`, "5:11: no edge has the state 'dnoe'"],
  [`${HEAD}s -> u : x [t <= c]`, "5:18: 'c' is not a parameter"],
  [`${HEAD}s -> u : x [t <= a*b]`, "'a*b' is not linear"],
  [`${HEAD}s -> u : x [k*t <= a]`, "'k*t' is not linear"],
  [`${HEAD}s -> u : x [t mod 2 = 0]`, 'cannot take a remainder of the clock'],
  [`${HEAD}s -> u : tau repeat k`, "only a 'tau' edge from a state to itself can repeat"],
  [`${HEAD}s -> s : tau repeat a`, "'a' is not a count"],
  [`${HEAD}s -> s : tau repeat k - 1`, 'none negative'],
  [`${HEAD}assume t > 1\ns -> u : x`, "5:8: only an edge's guard can read the clock"],
  [`${HEAD}accepting s\nrecurring s\ns -> s : x`, 'not both'],
  [`${HEAD}parameters t`, "'t' is the clock"],
  [`${HEAD}s -> u x\nu -> s : y [t <]`, /5:8: expected ':'[^]*6:16: expected a number/],
])('refuses %j', (text, message) => expect(() => read(text)).toThrow(message));

test('warns of a state that no path reaches', () => {
  expect(read(`${HEAD}s -> busy : x\nbsuy -> s : y`).warnings[0].message).toContain("'bsuy'");
});
