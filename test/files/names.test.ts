// Names that hold quotes, markup, line breaks or a formula stay text in all that a job writes.
import { readFileSync } from 'node:fs';
import { DOMParser, onErrorStopParsing } from '@xmldom/xmldom';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { runJob } from '../../jobs/run.js';
import { IS_THOROUGH } from '../support/saved.js';

/** If any of it gets out of a comment, a string or a cell, `<b>` stands in the code or starts a line. */
const TAIL = `1+1 "'&*/ *) --> ]]> \\ {}%\n<b>`;
const [A, B, C, D] = ['=', '+', '-', '@'].map((sign) => sign + TAIL);
const FILE = `=1+1 "'& *) -->%\n<b>`;
const cell = (name) => `"${name.replaceAll('"', '""')}"`;
const xml = (name) => name.replace(/[<&"\n>]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const dot = (name) => `"${name.replaceAll('"', '\\"')}"`;
const example = (name) => readFileSync(`examples/${name}`, 'utf8');
const json = JSON.stringify;

const LINKS = `src,dst\n${[
  [A, B],
  [B, C],
  [C, D],
  [D, A],
]
  .map((ends) => ends.map(cell).join())
  .join('\n')}\n`;
const NETWORK = (more = {}) =>
  json({
    topology: { kind: 'custom', file: 'links.csv', 'both-ways': true },
    run: { warmup: 10, cycles: 60 },
    ...more,
  });
const FLOWS = `src,dst,bandwidth\n${cell(A)},${cell(B)},2\n${cell(C)},${cell(D)},1\n`;
const PROCESS = 'P := a ?x:uint2; b !(x + 1); P';
const copies = (
  to,
  from,
) => `<qual:transition><qual:listOfOutputs><qual:output qual:qualitativeSpecies="${to}"/></qual:listOfOutputs>
  <qual:listOfFunctionTerms><qual:defaultTerm qual:resultLevel="0"/><qual:functionTerm qual:resultLevel="1">
  <math><apply><eq/><ci>${from}</ci><cn>1</cn></apply></math></qual:functionTerm></qual:listOfFunctionTerms></qual:transition>`;
const SBML = `<sbml xmlns:qual="q"><model><qual:listOfQualitativeSpecies>
  <qual:qualitativeSpecies qual:id="a" qual:name="${xml(A)}" qual:maxLevel="1"/>
  <qual:qualitativeSpecies qual:id="b" qual:name="${xml(D)}" qual:maxLevel="1"/>
  </qual:listOfQualitativeSpecies><qual:listOfTransitions>${copies('a', 'b')}${copies('b', 'a')}</qual:listOfTransitions></model></sbml>`;
const PNML = `<pnml><net id="n" type="ptnet"><name><text>${xml(C)}</text></name><page id="g">
  <place id="p"><name><text>${xml(A)}</text></name><initialMarking><text>1</text></initialMarking></place>
  <transition id="${xml(D)}"><name><text>${xml(B)}</text></name></transition><arc id="a" source="p" target="${xml(D)}"/>
  </page></net></pnml>`;
const AUT = `des (0, 1, 2)\n(0, "${A.replace('\n', ' ')}", 1)\n`;
const tdma = (router, flow, core, state) =>
  json({
    routers: [router],
    'hop-time': 1,
    flows: { [flow]: { from: core, to: 'sink', route: [router], latency: 30, interval: 20 } },
    cores: {
      [core]: { [state]: { send: flow, packets: 1, next: state } },
      sink: { take: { receive: flow, packets: 1, next: 'take' } },
    },
    slots: { [router]: { period: 4, table: [{ at: 0, length: 1, flow }] } },
  });
const TDMA = tdma(A, B, C, D);
const SYSTEM = json({
  network: { topology: { kind: 'ring', size: 3 } },
  cores: { one: { file: `${FILE}.lotos` }, two: { file: `${FILE}.lotos` } },
  flows: { middle: { from: 'one.b', to: 'two.a' } },
  ports: { a: 'one.a', b: 'two.b' },
});

const out = { output: 'out' };
/** The command, its first input's extension and text, and the options. That input is named `FILE`. */
const CASES = [
  ['synth', '.lotos', PROCESS, { ...out, yosys: false }],
  ['sim', '.lotos', PROCESS, { input: ['a=1'], vcd: 'w.vcd' }],
  ['prove', '.lotos', PROCESS, out],
  [
    'schedule',
    '.dot',
    `digraph { ${dot(A)} [label=add]; ${dot(D)} [label=${dot(B)}]; ${dot(A)} -> ${dot(D)} }`,
    out,
  ],
  ['explore', '.lotos', PROCESS, { ...out, unitRange: ['alu=1'], clocks: ['none'] }],
  ['system synth', '.system.yaml', SYSTEM, { ...out, yosys: false }],
  ['check', '.aut', AUT, { ...out, deadlock: true }],
  ['lts', '.aut', AUT, { output: 'g.dot' }],
  ['lts', '.aut', AUT, { output: 'g.svg' }],
  ['check', '.pnml', PNML, { ...out, deadlock: true }],
  ['petri convert', '.pnml', PNML, { output: 'n.net' }],
  ['noc sim', '.noc.yaml', NETWORK({ traffic: { application: 'flows.csv' } }), { ...out, log: 'log.csv' }],
  ['noc sweep', '.noc.yaml', NETWORK(), { ...out, rates: '0.1', threads: 1 }],
  ['noc verify', '.noc.yaml', NETWORK(), { ...out, faults: 1, threads: 1 }],
  ['noc repair', '.noc.yaml', NETWORK({ faults: ['0>1'] }), { ...out, simulation: false }],
  ['noc model', '.noc.yaml', example('single-fault.noc.yaml'), out],
  ['noc tdm', '.noc.yaml', NETWORK(), { ...out, allToAll: true, iterations: 10 }],
  ['noc rtl', '.noc.yaml', NETWORK(), { ...out, yosys: false }],
  ['noc map', '.csv', FLOWS, { output: 'p.json', mesh: '2x2' }],
  ['tdma verify', '.tdma.yaml', TDMA, out],
  ['tdma sim', '.tdma.yaml', TDMA, out],
  ['tdma optimise', '.tdma.yaml', TDMA, { output: 's.tdma.yaml' }],
  ['noc rtl', '.tdma.yaml', TDMA, { ...out, yosys: false }],
  ['timed sim', '.atlantif', example('watchdog.atlantif'), out],
  ['timed export', '.atlantif', example('watchdog.atlantif'), { to: 'uppaal', output: 'm.xml' }],
  ['timed export', '.atlantif', example('watchdog.atlantif'), { to: 'tina', output: 'm.net' }],
  ['timed abstract', '.tprog', example('power-gate.tprog'), { output: 'm.ptia' }],
  ['timed derive', '.tdma.yaml', TDMA, { output: 'm.ptia' }],
  ['timed derive', '.noc.yaml', NETWORK(), { from: '0', to: '2', deadline: '40', output: 'm.ptia' }],
  ['bool attractors', '.sbml', SBML, out],
  ['bool faults', '.sbml', SBML, out],
  ['check', '.sbml', SBML, { ...out, formula: 'f.ctrl' }],
  ['bool fixed', '.sbml', SBML, { clingo: 'q.lp' }],
  ['bool reduce', '.sbml', SBML, { output: 'n.bnet' }],
  ...['bnet', 'net', 'sbml', 'v'].map((to) => ['bool convert', '.sbml', SBML, { output: `${FILE}.${to}` }]),
  [
    'bool infer',
    '.csv',
    `${cell(A)},${cell(D)}\n0,0\n1,0\n1,1\n0,1\n0,0\n`,
    { output: 'n.bnet', verilog: 'n.v' },
  ],
];

const outsideOf = (textual) => (text) => expect(text.replace(textual, '')).not.toContain('<b>');
const C_LIKE = outsideOf(/\/\/.*(?<!\\)$|\/\*[^]*?\*\/|"(?:[^"\\\n]|\\.)*"/gm);
const readBy = (command, extension) => async (text) => {
  const texts = { [`f${extension}`]: text };
  expect(
    (await runJob({ command, inputs: Object.keys(texts), texts })).diagnostics.filter(
      ({ severity }) => severity === 'error',
    ),
  ).toEqual([]);
};
function wellFormed(text) {
  expect(text).not.toMatch(/(?<!\w)<b>(?![^<]*<\/b>)/);
  new DOMParser({ onError: onErrorStopParsing }).parseFromString(
    text.replace(/^<!doctype html>/i, ''),
    'text/xml',
  );
}
const JUDGES = {
  html: wellFormed,
  svg: wellFormed,
  sbml: wellFormed,
  xml: wellFormed,
  ptia: readBy('timed lint', '.ptia'),
  json: JSON.parse,
  v: C_LIKE,
  sv: C_LIKE,
  h: C_LIKE,
  dot: outsideOf(/"(?:[^"\\]|\\[^])*"/g),
  lp: outsideOf(/%(?!\*).*|"(?:[^"\\\n]|\\.)*"/g),
  vcd: (text) => expect(text).not.toMatch(/^<b>/m),
  sby: (text) => expect(text).not.toContain('<b>'),
  aut: readBy('lts', '.aut'),
  bnet: readBy('bool lint', '.bnet'),
  net: readBy('lts', '.net'),
  lotos: outsideOf(/--.*|\(\*[^]*?\*\)/g),
  mcl: outsideOf(/--.*|\(\*[^]*?\*\)/g),
  yaml: readBy('tdma lint', '.tdma.yaml'),
  csv(text) {
    const { data, errors } = Papa.parse(text.trimEnd(), { delimiter: ',' });
    expect([errors, new Set(data.map((row) => row.length)).size]).toEqual([[], 1]);
    expect(data.flat().filter((text) => /^\s*[-=+@]/.test(text) && Number.isNaN(Number(text)))).toEqual([]);
  },
};

const SLOW = /^(prove|explore|system synth|noc (sweep|repair|model)|timed \w+|bool faults)$/;

test.each(
  CASES.filter(([command]) => IS_THOROUGH || !SLOW.test(command)).map((each) => [
    `${each[0]} on ${each[1]}`,
    each,
  ]),
)('%s', async (_, [command, extension, text, options]) => {
  const texts = {
    'links.csv': LINKS,
    'flows.csv': FLOWS,
    'f.ctrl': 'property "=1 <b> */" is AG false end property',
    [`${FILE}.lotos`]: PROCESS,
    [FILE + extension]: text,
  };
  const { files, diagnostics } = await runJob({ command, inputs: [FILE + extension], options, texts });
  expect(files.length, json(diagnostics)).toBeGreaterThan(0);
  for (const file of files) {
    expect(Object.values(options).includes(file.path) || /^out\/[\w./-]+$/.test(file.path), file.path).toBe(
      true,
    );
    const judge = async () => void (await JUDGES[file.path.replace(/.*\./s, '')](file.text));
    await expect(judge(), file.path).resolves.toBeUndefined();
  }
});

test.each([
  ['csv', `a,b\n${cell(A)},1\n`],
  ['html', `<p>${A}</p>`],
  ['v', `// ${A}\nmodule m; endmodule`],
  ['h', `/* ${A.replace('\n', ' ')} */`],
  ['lp', `% ${A}`],
  ['net', `# ${A}\npl p`],
])('the judge of .%s sees a name that got out', async (extension, text) => {
  await expect(async () => JUDGES[extension](text)).rejects.toThrow();
});
