// Every reader of a user's text, with a job that reaches it and good files to start from.
import { readdirSync, readFileSync } from 'node:fs';
import { JOB_SCHEMAS } from '../../jobs/catalogue.js';
import { runJob } from '../../jobs/run.js';

const example = (name) => readFileSync(`examples/${name}`, 'utf8');
const examples = (ending) =>
  readdirSync('examples')
    .filter((name) => name.endsWith(ending))
    .map(example);

const MESH = 'topology: { kind: mesh, size: [2, 2] }\n';
const BRIEF_RUN = 'run: { warmup: 10, cycles: 50 }\n';
const AUT = 'des (0, 4, 3)\n(0, "put !1", 1)\n(1, i, 2)\n(2, "get !f(1, true)", 0)\n(2, tau, 2)\n';
const BOOKSIM = `// A mesh
topology = mesh; k = 4; n = 2; routing_function = dor; num_vcs = 4; vc_buf_size = 8;
traffic = hotspot({{1,2},{1,3}}); packet_size = {{1,4}}; packet_size_rate = {{1,2}}; injection_rate = 0.02;\n`;
const PNML = `<?xml version="1.0"?>
<pnml><net id="n" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="g">
<place id="p"><name><text>idle</text></name><initialMarking><text>2</text></initialMarking></place>
<place id="q"/><transition id="t"/><referencePlace id="r" ref="q"/>
<arc id="a" source="p" target="t"><inscription><text>2</text></inscription></arc>
<arc id="b" source="t" target="r"/></page></net></pnml>\n`;
const SBML = `<sbml xmlns:qual="http://www.sbml.org/sbml/level3/version1/qual/version1"><model>
<qual:listOfQualitativeSpecies><qual:qualitativeSpecies qual:id="a" qual:maxLevel="1"/>
<qual:qualitativeSpecies qual:id="b" qual:maxLevel="1"/></qual:listOfQualitativeSpecies>
<qual:listOfTransitions><qual:transition qual:id="t">
<qual:listOfInputs><qual:input qual:qualitativeSpecies="b"/></qual:listOfInputs>
<qual:listOfOutputs><qual:output qual:qualitativeSpecies="a"/></qual:listOfOutputs>
<qual:listOfFunctionTerms><qual:defaultTerm qual:resultLevel="0"/><qual:functionTerm qual:resultLevel="1">
<math><apply><not/><apply><eq/><ci>b</ci><cn>1</cn></apply></apply></math>
</qual:functionTerm></qual:listOfFunctionTerms></qual:transition></qual:listOfTransitions></model></sbml>\n`;
const GRAPHML = `<graphml><key id="d" for="edge" attr.name="delay"/><graph edgedefault="undirected">
<node id="a"/><node id="b"/><edge source="a" target="b"><data key="d">2</data></edge></graph></graphml>\n`;
const MCL = `macro Next (A, F) = <A> F end_macro
nu X (n : nat := 0) . ([{put ?x:nat where x < 3}] X (n + 1) or Next ("get" | 'p.*', true))
and forall k : nat among {0 ... 2} . [true* . {get !k}{1 ... 2}] let m : nat := 2 * k in m >= 0 end let\n`;
const SLOTS =
  '{"period": 4, "cyclic": true, "packets": [{"slot": 0, "route": [[0, 0], [1, 0]], "flits": 1}]}';
const WITNESS = `{"faults": ["0,0>0,1"], "witness": {"stalls": [{"node": [1, 0], "from": 0, "until": 3}],
"injections": [{"cycle": 0, "source": [0, 0], "destination": [1, 0], "flits": 2}]}}`;
const TIMED_TRACE =
  '{"trace": [{"time": 0, "event": "enter", "core": "camera", "state": "start", "wait": 2}, {"time": 9, "event": "stop"}]}';

async function certificateOf(network) {
  const texts = { 'n.noc.yaml': network };
  const { summary } = await runJob({
    command: 'noc verify',
    inputs: ['n.noc.yaml'],
    options: { threads: 1 },
    texts,
  });
  return JSON.stringify(summary.certificate);
}

/** `words` are the command and its inputs. `file` gets the text on trial, and `beside` are the job's other files. */
function reader(file, words, seeds, { options = {}, beside = {} } = {}) {
  const { command, options: known } = JOB_SCHEMAS.find((job) => `${words} `.startsWith(`${job.command} `));
  const inputs = words.slice(command.length + 1).split(' ');
  const limit = 'timeLimit' in known ? { timeLimit: 0.5 } : {};
  const trial = (text) => ({
    command,
    inputs,
    options: { ...limit, ...options },
    files: { ...beside, [file]: text },
  });
  return { file, seeds, trial };
}

const inNetwork = (file, yaml, seeds) =>
  reader(file, 'noc lint n.noc.yaml', seeds, { beside: { 'n.noc.yaml': yaml } });
const asTopology = (file, seeds) => inNetwork(file, `topology: { kind: custom, file: ${file} }\n`, seeds);
const explored = { options: { maxStates: 200 } };
const sources = (...names) => ({ beside: Object.fromEntries(names.map((name) => [name, example(name)])) });

export const READERS = [
  reader('a.lotos', 'lint a.lotos', examples('.lotos')),
  reader('b.lotos', 'lts b.lotos', ['bus.lotos', 'crossed-links.lotos'].map(example), explored),
  reader('a.aut', 'lts a.aut', [AUT], { options: { reduce: 'branching' } }),
  reader('a.mcl', 'check m.aut', [MCL, example('queue.mcl')], {
    options: { formula: 'a.mcl', maxStates: 200 },
    beside: { 'm.aut': AUT },
  }),
  reader(
    'a.ctrl',
    'check mutex.bnet',
    [example('mutex.ctrl'), 'EF{(ask_a . true)* | grant_b+} AG{true} !ask_a'],
    {
      options: { formula: 'a.ctrl' },
      ...sources('mutex.bnet'),
    },
  ),
  reader('a.sig', 'lts a.sig', examples('.sig'), explored),
  reader('a.ilts', 'lts a.ilts', examples('.ilts'), explored),
  reader('a.sync', 'sync lint a.sync', [
    example('router.sync'),
    example('token-ring.sync').replace('= 50', '= 3'),
  ]),
  reader('a.ptia', 'timed reduce a.ptia', examples('.ptia')),
  reader('a.lotost', 'timed equiv a.lotost bridge.lotost', examples('.lotost'), sources('bridge.lotost')),
  reader('a.atlantif', 'timed sim a.atlantif', examples('.atlantif'), { options: { steps: 20 } }),
  reader('a.tprog', 'timed abstract a.tprog', ['retrying-link.tprog', 'power-gate.tprog'].map(example)),
  reader('a.net', 'petri classes a.net', [example('retry.net')], explored),
  reader('a.pnml', 'petri classes a.pnml', [PNML], explored),
  reader('a.bnet', 'bool fixed a.bnet', examples('.bnet')),
  reader('b.net', 'bool fixed b.net', [example('alarm.net')]),
  reader('a.sbml', 'bool fixed a.sbml', [SBML]),
  reader('a.exp', 'bool experiment alarm.net a.exp', [example('alarm.exp')], sources('alarm.net')),
  reader(
    'states.txt',
    'bool reach alarm.net states.txt',
    ['fault 1 0\nlatch 0 2\nlamp 0 0\n'],
    sources('alarm.net'),
  ),
  reader('a.lp', 'bool asp a.lp', [
    example('grants.lp'),
    'p("x", 1) :- not q. %* both *% q :- not p("x", 1). :- q. #show p/2.',
  ]),
  reader('log.csv', 'bool infer log.csv', [
    'cycle,a,b\n0,0,1\n1,1,1\n2,1,0\n3,0,0\n4,0,1\n',
    "a,b,a',b'\n0,1,1,1\n1,1,1,0\n",
  ]),
  reader('a.vcd', 'bool infer a.vcd', [example('scrambler.vcd').replace(/#100\n[^]*/, '')]),
  reader('a.dot', 'schedule a.dot', examples('.dot')),
  reader(
    'a.noc.yaml',
    'noc lint a.noc.yaml',
    examples('.noc.yaml'),
    sources('radar-flows.csv', 'table-routes.csv'),
  ),
  reader('a.cfg', 'noc lint a.cfg', [BOOKSIM]),
  reader('a.tdma.yaml', 'tdma lint a.tdma.yaml', examples('.tdma.yaml')),
  reader(
    'a.system.yaml',
    'system lint a.system.yaml',
    examples('.system.yaml'),
    sources('header.lotos', 'stages.lotos'),
  ),
  reader('platform.xml', 'noc tdm platform.xml', [example('platform.xml')], { options: { iterations: 10 } }),
  reader('flows.csv', 'noc map flows.csv', [example('radar-flows.csv')], {
    options: { mesh: '4x4', iterations: 10 },
  }),
  inNetwork('table-routes.csv', example('table.noc.yaml'), [example('table-routes.csv')]),
  inNetwork('packets.csv', `${MESH}traffic: { trace: packets.csv }\n`, [
    'cycle,src,dst,flits\n0,"0,0",3,2\n5,1,2,\n',
  ]),
  asTopology('links.csv', ['src,dst,delay,both-ways\na,b,2,yes\nb,c,,yes\n']),
  asTopology('links.dot', [
    'graph g { edge [delay = 2]; a -- "b" -- { c d } /* ends */ c [label = <<b>c</b>>] }',
  ]),
  asTopology('links.graphml', [GRAPHML]),
  reader('slots.json', 'noc sim n.noc.yaml', [SLOTS], {
    options: { tdm: 'slots.json' },
    beside: { 'n.noc.yaml': MESH + BRIEF_RUN },
  }),
  reader('witness.json', 'noc sim n.noc.yaml', [WITNESS], {
    options: { replay: 'witness.json' },
    beside: { 'n.noc.yaml': MESH + BRIEF_RUN },
  }),
  reader('trace.json', 'tdma sim camera.tdma.yaml', [TIMED_TRACE], {
    options: { replay: 'trace.json' },
    ...sources('camera.tdma.yaml'),
  }),
  reader('proof.json', 'noc verify n.noc.yaml', [await certificateOf(MESH)], {
    options: { certificate: 'proof.json', threads: 1 },
    beside: { 'n.noc.yaml': MESH },
  }),
];

/** Its parser is Yosys's, so it is held to the limits but not fuzzed. */
export const VERILOG = reader('a.v', 'lts a.v', [example('ring-counter.v')], { options: { timeLimit: 60 } });

export const readerOf = (file) => [...READERS, VERILOG].find((each) => each.file === file);
