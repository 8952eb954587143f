// Boolean SIGNAL and `.ilts` files.
import { describe, expect, test } from 'vitest';
import { compare } from '../../checkers/equivalence/compare.js';
import { programSystems } from '../../checkers/intensional/encode.js';
import { generatorOf } from '../../checkers/intensional/generator.js';
import { isDeterministic, Pair } from '../../checkers/symbolic/bisimulation.js';
import { Bdd } from '../../solvers/bdd/bdd.js';
import { solutionsOf } from '../../solvers/bdd/inspect.js';
import { Limits } from '../../solvers/limits.js';
import { Diagnostics, formatDiagnostic } from '../../spec/diagnostics.js';
import { withHidden } from '../../spec/intensional/program.js';
import { readIlts } from '../../spec/intensional/read-ilts.js';
import { readSignal } from '../../spec/intensional/read-signal.js';
import { readAut } from '../../spec/lts/aut.js';
import { Random } from '../../spec/random.js';
import { Source } from '../../spec/source.js';
import { example } from '../support/circuits.js';
import { after, edgesOf, runOn } from '../support/graphs.js';
import { expansionOfEquations, randomEquations, signalText } from '../support/random-signal.js';
import { ltsSpace } from '../../spec/lts/lts.js';
import { expectSameAsExplicit } from '../support/symbolic.js';

const CASES = Number(process.env.WEFT_RANDOM_MODELS ?? 3000) / 25;
const limits = new Limits();
const signal = (text) => readSignal(new Diagnostics(new Source('a.sig', text)));
const expansion = async (name, text, options) => {
  const { files, diagnostics } = await runOn('lts', { [name]: text }, { output: 'a.aut', ...options });
  expect(files, `${diagnostics.map(formatDiagnostic)}\n${text}`).toHaveLength(1);
  return readAut('a.aut', Buffer.from(files[0].text)).lts;
};
const LETTERS = { true: 'T', false: 'F', absent: '-' };
/** The instants that the initial state allows, a letter for each signal. */
const instants = async (text, name = 'a.sig') =>
  edgesOf(await expansion(name, text))
    .flatMap(([from, label]) =>
      from === 0
        ? label
            .split(' !')
            .slice(1)
            .map((value) => LETTERS[value])
            .join('')
        : [],
    )
    .sort()
    .join(' ');

test.each([
  ['c := not a', '-- FT TF'],
  ['c := a and b', '--- FFF FTF TFF TTT'],
  ['c := a or b', '--- FFF FTT TFT TTT'],
  ['c := a default b', '--- -FF -TT F-F FFF FTF T-T TFT TTT'],
  ['c := a when b', '--- -F- -T- F-- FF- FTF T-- TF- TTT'],
  ['c := a $1 init true', '-- FT TT'],
  ['c := false when a', '-- F- TF'],
  ['c := a default false', '-- -F FF TT'],
  ['c := (a default false) and b', '--- -FF -TF FFF FTF TFF TTT'],
  ['c := ^a ^- when b', '--- -F- -T- F-T FFT FT- T-T TFT TT-'],
  ['a ^# b', '-- -F -T F- T-'],
  ['a ^< b', '-- -F -T FF FT TF TT'],
  ['(b := not a | c := not b) \\ {b}', '-- FF TT'],
  [
    'process P = ( ? event a; ! boolean c; ) (| c := z $1 | z := not c | z ^= a |) where boolean z; end;',
    '-- TF',
  ],
])('%s has its truth table', async (text, table) => {
  expect(await instants(text)).toBe(table);
});

describe('a negation before a delay, and after it', () => {
  const texts = (first, second) => ({
    'a.sig': `A := (not B) $1 init ${first}`,
    'b.sig': `A := not (B $1 init ${second})`,
  });

  test('are equivalent exactly when their memories are opposite', () => {
    const systems = programSystems(new Bdd(), Object.values(texts(true, true)).map(signal));
    const pair = new Pair(systems);
    const { bdd, bits } = pair.joint;
    for (const related of [pair.greatestRelation(), pair.greatestInvariant()])
      expect(
        solutionsOf(bdd, related, bits)
          .map((state) => bits.map((bit) => state[bit]).join())
          .sort(),
      ).toEqual(['0,1', '1,0']);
  });

  test('so the verdict depends on their initial values, as it says', async () => {
    expect((await runOn('compare', texts(true, false))).status).toBe('done');
    const { summary, text } = await runOn('compare', texts(true, true));
    expect(summary).toMatchObject({ verdict: 'fails', instants: [{ A: true, B: expect.any(Boolean) }] });
    expect(text).toContain('b.sig answers A=false');
    expect(text).toContain('-A.A*B.delay - 1 = 0');
  });
});

test('the shortcut keeps the test of admissible events in every round', async () => {
  // The two differ only after two instants, and then agree again for ever.
  const line = (last) =>
    `automaton A (a) initial 0; 0 -> 1 : a = 1; 1 -> 2 : a = 1; 2 -> 3 : ${last}; 3 -> 3 : a; end`;
  const programs = [line('a = 1'), line('a^2 = 1')].map((text) =>
    readIlts(new Diagnostics(new Source('a.ilts', text))),
  );
  const pair = new Pair(programSystems(new Bdd(), programs));
  expect(pair.greatestInvariant()).toBe(pair.greatestRelation());
  expect(pair.joint.bdd.and(pair.greatestInvariant(), pair.joint.initial)).toBe(0);
});

test('an edge is matched by several that cover its events', async () => {
  const whole = 'automaton A (a, b) initial s; s -> t : a^2 = 1; t -> s : b; end';
  const split = (second) =>
    `automaton A (b, a) initial s; s -> t : a = 1; s -> u : ${second}; t -> s : b; u -> s : b^2; end`;
  expect((await runOn('compare', { 'a.ilts': whole, 'b.ilts': split('a + 1') })).status).toBe('done');
  expect(
    (await runOn('compare', { 'a.ilts': whole, 'b.ilts': split('a + 1 ⊓ b² − b') })).summary,
  ).toMatchObject({
    verdict: 'fails',
    trace: ['tick !false !false'],
  });
});

test('hiding can destroy determinism', async () => {
  const program = signal('x := h $1 init false');
  expect(programSystems(new Bdd(), [program]).map(isDeterministic)).toEqual([true]);
  expect(programSystems(new Bdd(), [withHidden(program, ['h'])]).map(isDeterministic)).toEqual([false]);
  // These have the same traces, but one chooses early.
  const early = 'automaton A (a) initial 0; 0 -> 1 : a; 0 -> 2 : a; 1 -> 3 : a = 1; 2 -> 3 : a = -1; end';
  const late = 'automaton A (a) initial 0; 0 -> 1 : a; 1 -> 2 : a^2 = 1; end';
  const verdictOn = async (relation) =>
    (await runOn('compare', { 'a.ilts': late, 'b.ilts': early }, { relation })).summary;
  expect(await verdictOn('strong')).toMatchObject({ verdict: 'fails', formula: expect.any(String) });
  expect([(await verdictOn('simulation')).verdict, (await verdictOn('trace')).verdict]).toEqual([
    'fails',
    'holds',
  ]);
});

test('polynomials with the same zeros have one canonical generator', () => {
  const generator = (polynomial) => {
    const program = readIlts(new Diagnostics(new Source('a.ilts', `system S (a, b) ${polynomial}; end`)));
    const [{ bdd, admissible, signals }] = programSystems(new Bdd(), [program]);
    return generatorOf(bdd, admissible(), signals);
  };
  for (const polynomial of ['a - b', 'b - a', '(a - b)^2', 'a^3 - b + 3'])
    expect(generator(polynomial)).toBe('a^2 + a*b + b^2');
  expect(generator('a^2 + b^2')).toBe('-a^2*b^2 + a^2 + b^2');
});

test('random programs have the behaviour that a plain interpreter gives them', async () => {
  for (let seed = 1; seed <= CASES; seed++) {
    const equations = randomEquations(new Random(seed));
    const text = signalText(equations);
    const expected = expansionOfEquations(equations);
    expect(compare(await expansion('a.sig', text), expected, 'strong', limits), text).toBeUndefined();
    // Written with polynomials for labels and read back, it is the same; and minimal if that was asked for.
    const reduce = seed % 2 ? 'none' : 'strong';
    const { files, summary } = await runOn('lts', { 'a.sig': text }, { output: 'b.ilts', reduce });
    expect(
      compare(await expansion('b.ilts', files[0].text), expected, 'strong', limits),
      text,
    ).toBeUndefined();
    expect(summary.states).toBe((await expansion('a.sig', text, { reduce })).states);
  }
});

test('symbolic bisimulation is strong bisimulation of the expansions, and its traces tell them apart', async () => {
  const verdicts = { holds: 0, fails: 0 };
  for (let seed = 1; seed <= CASES; seed++) {
    const random = new Random(seed);
    const first = randomEquations(random);
    const changed = random.below(first.length);
    const sides = [first, first.with(changed, randomEquations(random)[changed])];
    const texts = { 'a.sig': signalText(sides[0]), 'b.sig': signalText(sides[1]) };
    const hide = random.pick([[], ['a'], ['a,x'], ['x,y']]);
    const graphs = [];
    for (const [name, text] of Object.entries(texts)) graphs.push(await expansion(name, text, { hide }));
    const relation = random.pick(['strong', 'branching', 'simulation', 'trace']);
    const { verdict, trace, performer } = (await runOn('compare', texts, { hide, relation })).summary;
    expect(verdict, JSON.stringify(texts)).toBe(compare(...graphs, relation, limits) ? 'fails' : 'holds');
    verdicts[verdict]++;
    if (trace)
      expect(graphs.map((graph) => after(ltsSpace(graph), trace).length > 0)).toEqual([
        performer === 'first',
        performer === 'second',
      ]);
    if (seed % 4 === 0) await expectSameAsExplicit({ 'a.sig': texts['a.sig'] }, { hide }, random);
  }
  expect(Math.min(verdicts.holds, verdicts.fails)).toBeGreaterThan(CASES / 10);
});

test('programs with 2^24 states and 3^48 events are compared', async () => {
  const bank = (cell) =>
    Array.from({ length: 24 }, (_, i) => cell(`x${i}`, `y${i}`, i ? `y${i - 1}` : 'x0')).join(' | ');
  const plain = bank((x, y, left) => `${y} := (${x} default ${left}) $1 init false`);
  const inverted = bank((x, y, left) => `${y} := not ((not ${x} default not ${left}) $1 init true)`);
  expect((await runOn('compare', { 'a.sig': plain, 'b.sig': inverted })).summary).toMatchObject({
    verdict: 'holds',
    pairs: 2 ** 24,
  });
  const faulty = inverted.replace('not x17 default not y16', 'not y16 default not x17');
  expect((await runOn('compare', { 'a.sig': plain, 'b.sig': faulty })).summary.instants).toHaveLength(2);
});

describe('an observer', () => {
  const [handshake, watch] = ['handshake.sig', 'handshake-observer.sig'].map(example);
  const verdicts = async (program, observer = watch) =>
    (await runOn('check', { 'a.sig': program, 'o.sig': observer }, { observer: 'o.sig' })).summary.properties
      .map(({ verdict }) => verdict)
      .join();

  test('passes the handshake, and catches planted faults', async () => {
    expect(await verdicts(handshake)).toBe('holds,holds,holds');
    expect(await verdicts(handshake.replace('Sample(acknowledge, ^send)', 'request'))).toMatch(/^fails/);
    expect(
      await verdicts(
        handshake.replace('acknowledge := seen $1 init false', 'acknowledge := seen $1 init true'),
      ),
    ).toMatch(/,fails,holds$/);
  });

  test('that forbids instants fails, since it would hide them', async () => {
    expect(await verdicts(handshake, watch.replace('| before :=', '| send ^= pulse | before :='))).toMatch(
      /,fails$/,
    );
  });
});

test('clocks that contradict each other are a deadlock', async () => {
  const { summary } = await runOn('check', { 'a.sig': 'z := a $1 init true | a ^= when z' });
  expect(summary).toMatchObject({ verdict: 'fails', trace: ['tick !false !true'] });
});

test.each([
  ['a.sig', 'process P = ( ? integer a; ) (| a ^= a |)', "a.sig:1:17: expected 'boolean' or 'event'"],
  ['a.sig', 'process P = ( ? boolean in1; ! boolean b; ) (| b := inl |)', "did you mean 'in1'?"],
  ['a.sig', 'process P = ( ? boolean a; ) (| a := true |)', "'a' is an input"],
  ['a.sig', 'a := b | a := c', "a.sig:1:10: 'a' is defined twice"],
  ['a.sig', 'process P = ( ? boolean a; ! boolean b; ) (| b := P(a) |)', 'defined in terms of itself'],
  ['a.sig', 'a := b $1', 'has no initial value'],
  ['a.sig', `a := ${'('.repeat(10_000)}b`, 'nests more than'],
  ['a.sig', `a := b${' default b'.repeat(10_000)}`, 'nests more than'],
  ['a.sig', '', 'expected a signal'],
  ['a.ilts', 'system S (a, b) a b; end', "a product reads 'a * b'"],
  ['a.ilts', 'system S (a) state x = 0; end', 'a state variable is never 0'],
  ['a.ilts', "system S (a) a' = a; end", "there is no signal or state variable 'a''"],
  ['a.ilts', 'compose C (a) S (a) end system S (a, b) end', "'S' has 2 signals"],
])('a mistake in %s has its place and cause: %#', async (name, text, message) => {
  expect((await runOn('lts', { [name]: text })).diagnostics.map(formatDiagnostic).join('\n')).toContain(
    message,
  );
});

test('programs with different signals are refused', async () => {
  const { diagnostics } = await runOn('compare', { 'a.sig': 'ack := req', 'b.sig': 'akc := req' });
  expect(formatDiagnostic(diagnostics[0])).toContain("a.sig has a signal 'ack' that b.sig has not");
});
