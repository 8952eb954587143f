// Every reader, through a job that uses it, gives the clean file's result however the file was saved.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { JOB_SCHEMAS } from '../../jobs/catalogue.js';
import { runJob } from '../../jobs/run.js';
import { namesInput } from '../../jobs/schema.js';
import { scratch } from '../support/command.js';
import { IS_THOROUGH, SAVED_AS } from '../support/saved.js';

const example = (name) => readFileSync(join('examples', name), 'utf8');
const examples = (...names) => Object.fromEntries(names.map((name) => [name, example(name)]));
/** A file that a job writes. */
const made = (command, files, options, name) => async () => {
  const result = await runJob({ command, inputs: [Object.keys(files)[0]], texts: files, options });
  return result.files.find(({ path }) => name.test(path)).text;
};

const VARIANTS = Object.entries(SAVED_AS).filter(
  ([name]) => IS_THOROUGH || !/^(mixed|UTF-16BE with|UTF-16LE$)/.test(name),
);

const NAME = 'mémoire–€';
const MESH = `# ${NAME}\ntopology:\n  kind: mesh\n  size: [2, 2]\nrun:\n  warmup: 20\n  cycles: 100\n`;
const RING = `topology: { kind: ring, size: 3, one-way: true }\nrouter: { vcs: 1, buffer: 1 }\n`;
const custom = (file) =>
  `topology:\n  kind: custom\n  file: ${file}\n  both-ways: true\nfaults:\n  - ${NAME}>c\n`;
const AUT = `des (0, 3, 3)\n(0, "put !1", 1)\n(1, "${NAME}", 2)\n(2, i, 2)\n`;
const PROCESS = `-- ${NAME}\nP :=\n  a ?x:uint2;\n  b !(x + 1); P\n`;
const BNET = `# ${NAME}\ntargets, factors\na, !b\nb, !a\n`;
const SBML = made('bool convert', { 'n.bnet': BNET }, { output: 'n.sbml' }, /sbml/);
const PNML = `<?xml version="1.0" encoding="UTF-8"?>
<pnml>
  <net id="n" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="g">
    <place id="p"><initialMarking><text> 2 </text></initialMarking></place>
    <transition id="t"><name><text>${NAME}</text></name></transition>
    <arc id="a" source="p" target="t"/>
  </page></net>
</pnml>
`;
const STATES = 'Gene Name/State No.\tS_1\nfault 1\nacknowledge 0\n';
const TSLTS = `-- ${NAME}\ninitial s1\ns1 -> s2 : e(d) [d <= x]\ns2 -> s1 : request [d = x]\n`;
const CAMERA = examples('camera.tdma.yaml');
const TABLE = made('noc tdm', { 'm.noc.yaml': MESH }, { allToAll: true, output: 'o' }, /table\.json/);
const WITNESS = made('noc verify', { 'r.noc.yaml': RING }, { output: 'o' }, /deadlock.*json/);
const CERTIFICATE = made('noc verify', { 'm.noc.yaml': MESH }, { output: 'o' }, /certificate/);
const TIMED_TRACE = made('tdma sim', CAMERA, { output: 'o' }, /json/);

/** The command with its inputs, the files, and the options. A word that names one of the files becomes its path. */
const READERS = [
  ['sim p.lotos', { 'p.lotos': PROCESS }, { input: ['a=1,2'] }],
  ['lts p.lot', { 'p.lot': PROCESS }],
  ['check g.aut', { 'g.aut': AUT }, { deadlock: true }],
  [
    'check g.aut',
    {
      'g.aut': AUT,
      'f.mcl': `library own end_library\n-- ${NAME}\nNEVER ("put !1" . "${NAME}")\n`,
      'own.mcl': `-- ${NAME}\nmacro NEVER (r) =\n  [true* . r] false\nend_macro\n`,
    },
    { formula: 'f.mcl' },
  ],
  [
    'check n.bnet',
    {
      'n.bnet': BNET,
      'f.ctrl': 'library own end_library\n-- both\nNEVER (a and b)\n',
      'own.ctrl': `-- ${NAME}\nmacro NEVER (p) =\n  AG not (p)\nend_macro\n`,
    },
    { formula: 'f.ctrl' },
  ],
  [
    'check handshake.sig',
    examples('handshake.sig', 'handshake-observer.sig'),
    { observer: 'handshake-observer.sig' },
  ],
  ['lts toggle.ilts', examples('toggle.ilts')],
  ['sync export router.sync', examples('router.sync')],
  ['petri classes retry.net', examples('retry.net')],
  ['check n.pnml', { 'n.pnml': PNML }, { deadlock: true }],
  ['petri convert n.xml', { 'n.xml': PNML }],
  ['bool fixed n.sbml', { 'n.sbml': SBML }],
  ['bool fixed n.xml', { 'n.xml': SBML }],
  ['bool experiment alarm.net alarm.exp', examples('alarm.net', 'alarm.exp')],
  ['bool reach alarm.net s.txt', { ...examples('alarm.net'), 's.txt': STATES }],
  ['boolsim-setutils union s.txt s.txt', { 's.txt': STATES }],
  ['boolsim', examples('alarm.net', 'alarm.exp'), { network: 'alarm.net', experiment: 'alarm.exp' }],
  ['boolsim', { ...examples('alarm.net'), 's.txt': STATES }, { network: 'alarm.net', initial: 's.txt' }],
  ['bool asp grants.lp', examples('grants.lp')],
  ['bool generate', { 'n.bnet': BNET }, { from: 'n.bnet' }],
  [
    'bool infer t.csv',
    { 't.csv': "a, b, a', b'\n0, 0, 1, 1\n0, 1, 0, 1\n1, 0, 1, 0\n1, 1, 0, 0\n", 'n.bnet': BNET },
    { against: 'n.bnet' },
  ],
  ['bool infer t.tsv', { 't.tsv': `${NAME}\tb\n0\t0\n1\t0\n1\t1\n0\t1\n0\t0\n` }],
  ['bool infer scrambler.vcd', examples('scrambler.vcd')],
  [
    'schedule g.dot',
    { 'g.dot': `digraph {\n  // a\n  "${NAME}" [label = add];\n  m [label = mul];\n  "${NAME}" -> m;\n}\n` },
  ],
  [
    'noc map a.csv',
    { 'a.csv': `src, dst, bandwidth\n${NAME}, b c, 2.5\nb c, d, 7\n`, 'm.noc.yml': MESH },
    { net: 'm.noc.yml' },
  ],
  [
    'noc sim m.noc.yaml',
    {
      'm.noc.yaml': `${MESH}traffic:\n  application: mes données\\flux.csv\n  placement: p.json\n  packet:\n    - flits: 1\n      weight: 2\n`,
      'mes données/flux.csv': `src,dst,bandwidth\n${NAME},b c,2.5\n`,
      'p.json': `{\n  "placement": {\n    "${NAME}": [0, 0],\n    "b c": [1, 1]\n  }\n}\n`,
    },
  ],
  [
    'noc sim m.noc.yaml',
    {
      'm.noc.yaml': `${MESH}traffic:\n  trace: t.csv\n`,
      't.csv': 'cycle, src, dst\n1, 0, "1, 1"\n2, 2, 1\n',
    },
  ],
  ['noc verify table.noc.yaml', examples('table.noc.yaml', 'table-routes.csv')],
  ['noc verify c.noc.yaml', { 'c.noc.yaml': custom('g.csv'), 'g.csv': `src, dst\na, ${NAME}\n${NAME}, c\n` }],
  ['noc verify c.noc.yaml', { 'c.noc.yaml': custom('g.gv'), 'g.gv': `graph {\n  a -- "${NAME}" -- c;\n}\n` }],
  [
    'noc verify c.noc.yaml',
    {
      'c.noc.yaml': custom('g.graphml'),
      'g.graphml': `<graphml>\n  <graph edgedefault="undirected">\n    <node id="a"/> <node id="c"/> <node id="${NAME}"/>\n    <edge source="a" target="${NAME}"/>\n    <edge source="c" target="${NAME}"/>\n  </graph>\n</graphml>\n`,
    },
  ],
  ['noc verify b.cfg', { 'b.cfg': `// ${NAME}\ntopology = mesh;\nk = 2; n = 2;\nrouting_function = dor;\n` }],
  ['noc verify m.noc.yaml', { 'm.noc.yaml': MESH, 'c.json': CERTIFICATE }, { certificate: 'c.json' }],
  ['noc sim r.noc.yaml', { 'r.noc.yaml': RING, 'w.json': WITNESS }, { replay: 'w.json' }],
  ['noc sim m.noc.yaml', { 'm.noc.yaml': MESH, 't.json': TABLE }, { tdm: 't.json' }],
  ['noc tdm platform.xml', examples('platform.xml'), { iterations: 10 }],
  ['tdma sim camera.tdma.yaml', { ...CAMERA, 't.json': TIMED_TRACE }, { replay: 't.json' }],
  [
    'timed params link.ptia',
    examples('link.ptia', 'late.ptia'),
    { never: 'late.ptia', at: ['a=1,b=6,c=2,e=5'] },
  ],
  ['timed params late.ptia', examples('late.ptia'), { allow: 'late.ptia' }],
  ['timed abstract p.tprog', { 'p.tprog': example('power-gate.tprog') }],
  ['timed equiv bridge.lotost s.tslts', { ...examples('bridge.lotost'), 's.tslts': TSLTS }],
  ['timed sim watchdog.atlantif', examples('watchdog.atlantif'), { script: '2, request, 1, hang, 7, bark' }],
  ['system lint header.system.yaml', examples('header.system.yaml', 'header.lotos')],
];

async function run([line, files, options = {}], save = (text) => text, rename = (name) => name, under = '') {
  const folder = join(scratch(), under);
  const pathOf = (word) => (Object.hasOwn(files, word) ? join(folder, rename(word)) : word);
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(pathOf(name)), { recursive: true });
    writeFileSync(pathOf(name), save(text));
  }
  const { command } = JOB_SCHEMAS.find((schema) => `${line} `.startsWith(`${schema.command} `));
  const inputs = line.slice(command.length).split(' ').filter(Boolean).map(pathOf);
  const given = Object.fromEntries(Object.entries(options).map(([key, value]) => [key, pathOf(value)]));
  const { status, summary, text, diagnostics } = await runJob({ command, inputs, options: given });
  const places = diagnostics.map(({ message, location }) => [location?.line, message]);
  const json = JSON.stringify({ status, summary, text, places }).replaceAll(`${folder}/`, '');
  const named = Object.keys(files).reduce(
    (all, name) => all.replaceAll(basename(rename(name)), basename(name)),
    json,
  );
  return JSON.parse(named.replace(/\b\d[\d.,]* (s|ms|cycles\/s)\b/g, 'some time'), (key, value) =>
    /^(seconds|cyclesPerSecond)$/.test(key) ? undefined : value,
  );
}

test.each(READERS.map((reader) => [`${reader[0]}, with ${Object.keys(reader[1]).join(' ')}`, reader]))(
  '%s',
  async (_, [line, makers, options]) => {
    const files = {};
    for (const [name, text] of Object.entries(makers))
      files[name] = typeof text === 'string' ? text : await text();
    const reader = [line, files, options];
    const clean = await run(reader);
    expect(clean.status, JSON.stringify(clean.places)).toMatch(/done|fails/);
    for (const [variant, save] of VARIANTS) expect.soft(await run(reader, save), variant).toEqual(clean);
    // The files that others name are renamed too, as on a copy from Windows or macOS.
    const shouted = (name) => name.normalize('NFD').replace(/\..*/, (extension) => extension.toUpperCase());
    expect(await run(reader, undefined, shouted, 'Résumé (copy 2) 図'), 'names').toEqual(clean);
  },
);

test('the table above leaves out no extension, and no option that names a file', () => {
  const names = READERS.flatMap(([, files]) => Object.keys(files));
  const extensions = JOB_SCHEMAS.flatMap(({ inputs }) => inputs.flatMap((input) => input.extensions ?? []));
  const missed = extensions.filter(
    (extension) =>
      !names.some((name) => name.replace(/yml$/, 'yaml').endsWith(extension.replace(/yml$/, 'yaml'))),
  );
  const used = READERS.flatMap(([, , options = {}]) => Object.keys(options));
  const options = JOB_SCHEMAS.flatMap((schema) => Object.entries(schema.options));
  const unused = options
    .filter(([key, option]) => namesInput(option) && !used.includes(key))
    .map(([key]) => key);
  // Verilog and a project's jobs are in others.test.ts.
  expect([...new Set([...missed, ...unused])].sort()).toEqual(['.sv', '.v', 'jobs', 'rtl']);
});
