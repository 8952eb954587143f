import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { jobsForFile } from '../../jobs/for-file.js';
import { runJob } from '../../jobs/run.js';
import { JOB_SCHEMAS } from '../../jobs/catalogue.js';
import { Evaluator, parseState, stateText } from '../../simulators/boolean/evaluator.js';
import { readBoolsim, writeBoolsim } from '../../spec/boolean/boolsim-net.js';
import { isBoolsim } from '../../spec/boolean/formats.js';
import { regulators } from '../../spec/boolean/network.js';
import { parseBnet } from '../../spec/boolean/read-bnet.js';
import { readSbml } from '../../spec/boolean/read-sbml.js';
import { writeBnet } from '../../spec/boolean/write-bnet.js';
import { writeSbml } from '../../spec/boolean/write-sbml.js';
import { Diagnostics } from '../../spec/diagnostics.js';
import { Random } from '../../spec/random.js';
import { Source } from '../../spec/source.js';
import { allStates, bruteAttractors, nextState, randomBnet, successorStates } from '../support/boolean.js';
import { referenceData } from '../support/judges.js';

const boolsim = (text) => readBoolsim(new Diagnostics(new Source('n.net', text))).network;
const sbml = (text) => readSbml(new Source('n.sbml', text)).network;
const table = (network) => allStates(network).map((state) => nextState(network, state));
const column = (network, node = 0) =>
  table(network)
    .map((state) => state[node])
    .join('');

/** Compares by name, on 128 random states. */
function expectAlike(a, b, rename = (name) => name) {
  const places = a.names.map((name) => b.names.indexOf(rename(name)));
  expect(places.toSorted((x, y) => x - y)).toEqual([...b.names.keys()]);
  const [random, first, second] = [new Random(1), new Evaluator(a), new Evaluator(b)];
  for (let round = 0; round < 4; round++) {
    const lanes = Int32Array.from(a.names, () => Number(random.bits(32)));
    const moved = new Int32Array(lanes.length);
    places.forEach((place, node) => (moved[place] = lanes[node]));
    const next = second.stepLanes(moved);
    expect(Int32Array.from(places, (place) => next[place])).toEqual(first.stepLanes(lanes));
  }
}

describe('.bnet', () => {
  test('rules mean what JavaScript makes of them', () => {
    for (let seed = 0; seed < 20; seed++) {
      const text = randomBnet(seed, 5, 6);
      const network = parseBnet(text);
      const rules = text
        .trim()
        .split('\n')
        .map((line) => `Number(${line.split(',')[1]})`);
      const step = new Function(...network.names, `return [${rules}].join('')`);
      const evaluator = new Evaluator(network);
      const each = (next) => allStates(network).map((state) => next(parseState(state)));
      const wanted = each((state) => step(...state));
      expect(table(network)).toEqual(wanted);
      expect(each((state) => stateText(evaluator.step(state)))).toEqual(wanted);
      expect(each((state) => network.names.map((_, node) => evaluator.rule(node, state)).join(''))).toEqual(
        wanted,
      );
    }
  });

  test('takes both dialects, and orders nodes by their rules', () => {
    const network = parseBnet(
      '\ufeff# c\r\n\r\nTargets,\tFactors, probabilities\r\nz, b&&!a || 0, 1 # why\r\na,TRUE\r\n',
    );
    expect(network).toMatchObject({ names: ['z', 'a', 'b'], inputs: [2] });
    expect(table(network)).toEqual('010 111 010 011 010 111 010 011'.split(' '));
    expect(bruteAttractors(parseBnet('x, 1\ny, x\nz, y'), 'sync')).toEqual([['111']]);
  });

  test.each([
    ['all(a, b, !c)', '00000010'],
    ['any(a, b & c)', '00011111'],
    ['!maj(a, b, c)', '11101000'],
    ['sumgt(a, b, c, 0)', '01111111'],
    ['sumlt(a, b, c, 2) & a', '00001000'],
    ['sumis(a, (b), c, 1)', '01101000'],
    ['sumgt(a, b | c, 7)', '00000000'],
  ])('%s', (rule, values) => expect(column(parseBnet(`a, ${rule}\nb, b\nc, c`))).toBe(values));

  test.each([
    ['a, b\nb, a\na, 1', /3:1: 'a' already has a rule, on line 1/],
    ['a, (b | c', /1:4: this bracket is never closed/],
    ['a, b)', /1:5: expected '&', '\|' or the end of the line/],
    ['a, b c', /1:6: .* but found 'c'/],
    ['a = b', /1:3: expected ','/],
    ['a, b &\nb, ', /1:7: expected a name[^]*2:4: expected a name/],
    ['a, b[-2]', /1:5: this is a delay/],
    ['a, b, 0.5', /probabilistic/],
    ['a, sumgt(a, b)', /expected ',' and a number/],
    ['1, a', /is a constant/],
    ['targets, factors\n', /has no nodes/],
  ])('refuses %j', (text, message) => expect(() => parseBnet(text)).toThrow(message));

  test('neither deep brackets nor wide rules blow up, in any format', () => {
    const deep = parseBnet(`a, ${'!(b & !(c | '.repeat(6000)}a${'))'.repeat(6000)}`);
    expect(column(parseBnet(writeBnet(deep)))).toBe(column(deep));
    const nested = parseBnet(`a, ${'!(b & !(c | '.repeat(2500)}a${'))'.repeat(2500)}`);
    expect(column(sbml(writeSbml(nested)))).toBe(column(nested));
    const clauses = (sign) => Array.from({ length: 60 }, (_, i) => `(${sign}p${i} | q${i})`).join(' & ');
    const wide = parseBnet(`a, ${clauses('')}`);
    expect(wide.left.length).toBe(119);
    expect(writeBoolsim(wide).match(/ a$/gm)).toHaveLength(61);
    expect(() => writeBoolsim(parseBnet(`a, ${clauses('')} | ${clauses('!')}`))).toThrow(/needs more than/);
  });

  test('gives the signs of regulators', () => {
    const [signs] = regulators(parseBnet('a, !(a & !b) & (c & d | !c & !d)'));
    expect(signs.map(({ sign }) => sign)).toEqual([-1, 1, 0, 0]);
  });
});

describe("boolSim's .net", () => {
  test('any activator turns a node on, unless an inhibitor holds it off', () => {
    const network = boolsim('IL-1&^b -> t\n^c -> t\nb&c -| t\n\nt -| c # alone\n');
    expect(network).toMatchObject({ names: ['t', 'IL-1', 'b', 'c'], inputs: [1, 2] });
    expectAlike(network, parseBnet('t, (IL1 & !b | !c) & !(b & c)\nc, !t'), (name) => name.replace('-', ''));
  });

  test.each([
    ['a -> b\na b', /2:1: this line has neither/],
    ['a|b -> c', /1:1: 'a\|b' is not one node's name/],
    ['a& -> c', /expected a node's name/],
    ['^(a&b) -> c', /no brackets/],
  ])('refuses %j', (text, message) => expect(() => boolsim(text)).toThrow(message));

  test("is told from TINA's by its text, also for the jobs on offer", async () => {
    const [theirs, ours] = [
      ['tr t p -> q', '# a -> b\r\npl p (1)', 'net n\ntr t -> q', 'tr{a b} -> q', ''],
      ['\n# x\na -> b', 'tr -> b', 'net&a -| b', 'trp -| b'],
    ];
    expect([...theirs, ...ours].map(isBoolsim)).toEqual([
      ...theirs.map(() => false),
      ...ours.map(() => true),
    ]);
    const offered = (text) =>
      jobsForFile(JOB_SCHEMAS, 'n.net', text).map(({ command }) => command.split(' ')[0]);
    expect(offered('a -> b')).toContain('bool');
    expect(offered('a -> b')).not.toContain('petri');
    expect(offered('tr t p -> q')).not.toContain('bool');
    const said = async (command, text) =>
      (await runJob({ command, inputs: ['n.net'], texts: { 'n.net': text } })).diagnostics[0].message;
    expect(await said('petri classes', 'a -> b')).toMatch(/is a Boolean network/);
    expect(await said('bool lint', 'tr t p -> q')).toMatch(/reads like a Petri net/);
  });
});

describe('SBML-qual', () => {
  const model = (math, top = 2) => `<sbml xmlns:q="urn:q"><model><q:listOfQualitativeSpecies>
    <q:qualitativeSpecies q:id="x" q:maxLevel="${top}"/><q:qualitativeSpecies q:id="u" q:constant="true"/>
    </q:listOfQualitativeSpecies><q:listOfTransitions><q:transition>
    <q:listOfInputs><q:input q:id="theta" q:qualitativeSpecies="u" q:thresholdLevel="1"/></q:listOfInputs>
    <q:listOfOutputs><q:output q:qualitativeSpecies="x"/></q:listOfOutputs><q:listOfFunctionTerms>
    <q:defaultTerm q:resultLevel="0"/><q:functionTerm q:resultLevel="2"><math>${math}</math></q:functionTerm>
    </q:listOfFunctionTerms></q:transition></q:listOfTransitions></model></sbml>`;

  test('a species with three levels moves one level at a time', () => {
    const network = sbml(model('<apply><geq/><ci> u </ci><ci>theta</ci></apply>'));
    expect(network.names).toEqual(['x_b1', 'x_b2', 'u']);
    const after = (state) => successorStates(network, state, 'async');
    expect(['001', '101', '111', '110', '100'].map(after)).toEqual([['101'], ['111'], [], ['100'], ['000']]);
    expect(bruteAttractors(network, 'sync')).toEqual([['000'], ['111']]);
  });

  test.each([
    [model('<ci>v</ci>'), /6:\d+: no species has the id 'v'/],
    [model('<apply><plus/><ci>u</ci></apply>'), /<plus> cannot be part/],
    [model('<true/>', 1), /above this species' maxLevel/],
    ['<sbml><model/></sbml>', /no qualitative species/],
    ['<sbml><model>', /not well-formed/],
  ])('refuses %#', (text, message) => expect(() => sbml(text)).toThrow(message));
});

test('every format keeps the rules of random networks', () => {
  for (let seed = 0; seed < 20; seed++) {
    const network = parseBnet(randomBnet(seed, 6, 7));
    for (const again of [
      parseBnet(writeBnet(network)),
      boolsim(writeBoolsim(network)),
      sbml(writeSbml(network)),
    ])
      expectAlike(network, again);
  }
});

test('odd names stay apart, and stay text', () => {
  const network = boolsim('a-b -> a_b\n1 -> <x"\ntrue&é -| a-b');
  expect(parseBnet(writeBnet(network)).names).toEqual(['a_b', 'a_b_2', '_x_', 'n_1', 'n_true', '_']);
  expectAlike(network, sbml(writeSbml(network)));
});

test('every published model loads with its known size, and its twins agree', async (context) => {
  const folder = referenceData(context, 'boolean');
  const text = (name) => readFileSync(join(folder, name), 'utf8');
  for (const line of text('expected.tsv').trim().split('\n').slice(1)) {
    const [name, nodes, inputs] = line.split('\t');
    const { summary } = await runJob({ command: 'bool lint', inputs: [join(folder, name)] });
    expect([name, summary.nodes, summary.inputs]).toEqual([name, Number(nodes), Number(inputs)]);
  }
  for (const name of readdirSync(join(folder, 'sbml'))) {
    const twin = readdirSync(join(folder, 'bbm')).find((other) => other.startsWith(name.slice(0, 3)));
    expectAlike(sbml(text(`sbml/${name}`)), parseBnet(text(`bbm/${twin}`)), (node) =>
      node.replace(/^(v_)?/, 'v_'),
    );
  }
  const { summary } = await runJob({ command: 'bool lint', inputs: [join(folder, 'boolsim/Th_2006.net')] });
  expect(summary.edges).toBe(35);
});
