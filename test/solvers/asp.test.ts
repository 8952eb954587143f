import { describe, expect, test } from 'vitest';
import { extensions, stableModels } from '../../solvers/asp/models.js';
import { Limits } from '../../solvers/limits.js';
import { NO_HEAD, normalRules, shownAtoms, writeProgram } from '../../spec/asp/program.js';
import { readProgram } from '../../spec/asp/read.js';
import { Diagnostics } from '../../spec/diagnostics.js';
import { Random } from '../../spec/random.js';
import { Source } from '../../spec/source.js';
import { clingoModels } from '../support/clingo.js';
import { needProgram } from '../support/judges.js';

const parse = (text) => readProgram(new Diagnostics(new Source('p.lp', text)));
const named = (program, atoms) =>
  atoms
    .map((atom) => program.atoms[atom])
    .sort()
    .join(' ');
const stableOf = (program) =>
  Array.from(stableModels(program, new Limits()), (m) => named(program, m)).sort();
const extensionsOf = (program) =>
  Array.from(
    extensions(program, new Limits()),
    ({ atoms, undecided }) => `${named(program, atoms)} / ${named(program, undecided)}`,
  ).sort();

/** With some choices, positive loops, constraints and strong negation. */
function randomProgram(seed) {
  const random = new Random(seed);
  const names = [...'abcdefg'.slice(0, 2 + random.below(6)), '-a', '-b'];
  const part = () => (random.chance(0.4) ? 'not ' : '') + random.pick(names);
  const rule = () => {
    const [a, b] = [random.pick(names), random.pick(names)];
    if (random.chance(0.2)) return `${a} :- not ${b}. ${b} :- not ${a}.`;
    if (random.chance(0.2)) return `${a} :- ${b}. ${b} :- ${a}.`;
    return `${random.chance(0.1) ? '' : a} :- ${Array.from({ length: random.below(4) }, part)}.`;
  };
  return Array.from({ length: 2 + random.below(10) }, rule).join('\n');
}

/** The definitions, applied to every set of atoms. */
function bruteForce(program) {
  const rules = normalRules(program);
  const all = [...program.atoms.keys()];
  const subsets = (items) => items.reduce((sets, item) => sets.flatMap((set) => [set, [...set, item]]), [[]]);
  const derive = (absent) => {
    const derived = new Set();
    for (let size = -1; size < derived.size;) {
      size = derived.size;
      for (const { head, positive, negative } of rules)
        if (positive.every((a) => derived.has(a)) && negative.every((a) => absent.includes(a)))
          derived.add(head);
    }
    return derived.has(NO_HEAD) || absent.some((atom) => derived.has(atom)) ? undefined : [...derived];
  };
  const assumable = all.filter((atom) => rules.some(({ negative }) => negative.includes(atom)));
  return {
    stable: subsets(all)
      .filter((model) => derive(all.filter((atom) => !model.includes(atom)))?.length === model.length)
      .map((model) => named(program, model))
      .sort(),
    extensions: subsets(assumable)
      .flatMap((absent) => {
        const [atoms, refused] = [derive(absent), assumable.filter((atom) => !absent.includes(atom))];
        if (!atoms || refused.some((atom) => derive([...absent, atom]))) return [];
        return `${named(program, atoms)} / ${named(
          program,
          refused.filter((atom) => !atoms.includes(atom)),
        )}`;
      })
      .sort(),
  };
}

describe('the search', () => {
  test('finds a stable and an extra-stable model', () => {
    const program = parse('q ← not r. r ← not q. p ← not p. p ← not r.');
    expect(stableOf(program)).toEqual(['p q']);
    expect(extensionsOf(program)).toEqual(['p q / ', 'r / p']);
  });

  test('keeps an atom apart from its strong negation', () => {
    expect(stableOf(parse('b :- not ¬b, a. ¬b :- not b. a :- not ¬a.'))).toEqual(['-b a', 'a b']);
    expect(stableOf(parse('a. -a.'))).toEqual([]);
  });

  test('lets no loop support itself', () => {
    expect(stableOf(parse('a :- b. b :- a. a :- not c. c :- not d. d :- not c.'))).toEqual(['a b d', 'c']);
  });

  test('equals the definitions on random programs', () => {
    let [several, extra] = [0, 0];
    for (let seed = 0; seed < Number(process.env.WEFT_RANDOM_CASES ?? 300); seed++) {
      const program = parse(randomProgram(seed));
      const found = { stable: stableOf(program), extensions: extensionsOf(program) };
      expect(found, randomProgram(seed)).toEqual(bruteForce(program));
      expect(found.extensions.filter((text) => text.endsWith('/ '))).toHaveLength(found.stable.length);
      several += Number(found.stable.length > 1);
      extra += Number(found.extensions.length > found.stable.length);
    }
    expect(Math.min(several, extra)).toBeGreaterThan(20);
  });

  test('equals clingo on the programs as they are written out', (context) => {
    needProgram(context, 'clingo');
    for (let seed = 0; seed < 15; seed++) {
      const program = parse(randomProgram(seed));
      expect(stableOf(program), randomProgram(seed)).toEqual(clingoModels(writeProgram(program)));
    }
  });
});

describe('the reader', () => {
  test('takes terms, strings and comments', () => {
    const program = parse(
      '%* a\r\nb *% p( f(1, -02),"a,\\"(" ).\t% c\r\nq:-p(f(1,-2),"a,\\"("); not r. #show p/2.',
    );
    expect(program.atoms).toEqual(['p(f(1,-2),"a,\\"(")', 'q', 'r']);
    expect(shownAtoms(program)).toEqual([true, false, false]);
    expect(parse(writeProgram(program))).toEqual(program);
    expect(stableOf(parse(''))).toEqual(['']);
  });

  test.each([
    ['p(X) :- q(X).', "1:3: 'X' is a variable"],
    ['a.\n{ b }.', '2:1: this is a choice or an aggregate'],
    ['a | b.', '1:3: this head is a disjunction'],
    ['p(1..3).', '1:4: this term is not a value'],
    ['a :- b', "expected ',' or '.', but found the end of the text"],
    ['a :- not not b.', '1:10: expected an atom'],
    ['#const n = 1.', "the only directive that is read is '#show'"],
    ['p("x).', `1:3: expected a name, a number or a string, but found '"x).'`],
    ['a. %* b.', 'this comment never ends'],
  ])('refuses %j', (text, message) => expect(() => parse(text)).toThrow(message));
});
