// Each job with an input that grows, and the growth that its method needs.
import * as make from './inputs.js';

export interface ScalingCase {
  readonly job: string;
  /** What `usual` counts. */
  readonly unit: string;
  readonly usual: number;
  /** The power of the size with which the work must grow, and why if that is not 1. */
  readonly needs?: readonly [power: number, reason: string];
  /** Its files, and its arguments. Commands in `first` make further files, and are not timed. */
  at(size: number): { files?: Record<string, string>; args: string; first?: readonly string[] };
}

type Needs = ScalingCase['needs'];

/** A job on one generated file, which is its first argument. */
function on(file: string, text: (size: number) => string, unit: string) {
  return (job: string, usual: number, args = '', needs?: Needs): ScalingCase => ({
    job,
    unit,
    usual,
    needs,
    at: (size) => ({ files: { [file]: text(size) }, args: `${file} ${args}` }),
  });
}

function given(job: string, usual: number, unit: string, at: ScalingCase['at'], needs?: Needs): ScalingCase {
  return { job, usual, unit, at, needs };
}

const filter = on('a.lotos', make.filter, 'taps');
const graph = on('a.aut', make.graph, 'states');
const mesh = on('a.noc.yaml', make.mesh, 'nodes');
const tdma = on('a.tdma.yaml', make.tdmaSystem, 'flows');
const automaton = on('a.ptia', make.automaton, 'edges');
const net = on('a.net', make.tokenRing, 'places');
const rules = on('a.bnet', make.rules, 'nodes');
const system = (job: string, usual: number, args = '', needs?: Needs): ScalingCase =>
  given(job, usual, 'cores', (n) => ({ files: make.pipeline(n), args: `a.system.yaml ${args}` }), needs);
const ring = (job: string, usual: number, args = ''): ScalingCase =>
  given(job, usual, 'automata', (n) => ({
    files: { 'a.sync': make.example('token-ring.sync') },
    args: `a.sync --param n=${n} ${args}`,
  }));
const project = (job: string, args: string): ScalingCase =>
  given(job, 50, 'sources', (n) => {
    const names = make.times(n, (i) => `s${i}.lotos`, ' ');
    const files = Object.fromEntries(names.split(' ').map((name) => [name, make.example('gcd.lotos')]));
    const first = [
      'project new p.weft',
      `project add p.weft ${names}`,
      'project save p.weft a lint s0.lotos',
    ];
    return { files, args: args.replace('SOURCES', names), first };
  });

const ROUTES: Needs = [1.5, 'routes lengthen'];
const PAIRS: Needs = [2, 'pairs of nodes'];
const UNITS = '--units alu=2,mul=2';

export const SCALING_CASES: readonly ScalingCase[] = [
  filter('lint', 200),
  filter('synth', 200, `${UNITS} --no-yosys -o out`),
  given('sim', 20_000, 'cycles', (n) => ({
    files: { 'a.lotos': 'P [b] (n:uint16) := b !n; P [b] (n + 1)' },
    args: `a.lotos --cycles ${n}`,
  })),
  filter('prove', 2, UNITS),
  filter('explore', 1, '--unit-range alu=1,mul=1'),
  on('a.dot', make.dataflow, 'operations')('schedule', 200, `${UNITS} --iterations 1000`),
  system('system lint', 16),
  system('system sim', 2, '--input start=4,2'),
  system('system synth', 2, '--no-yosys -o out'),
  on('a.lotos', make.counters, 'states')('check', 200_000, '--deadlock'),
  graph('lts', 20_000, '--reduce branching'),
  graph('compare', 10_000, 'a.aut --relation branching'),
  mesh('noc lint', 1000),
  mesh('noc sim', 64, '', ROUTES),
  mesh('noc sweep', 16, '--rates 0.02,0.05,0.1 --threads 1', ROUTES),
  given('noc merge', 10, 'points', (n) => ({
    files: { 'a.noc.yaml': make.mesh(4, 'run: { warmup: 10, cycles: 100 }') },
    first: [
      `noc sweep a.noc.yaml --rates ${make.times(n, (i) => `${(i + 1) / 1000}`, ',')} --threads 1 --shard 1/1 -o out`,
    ],
    args: 'out',
  })),
  mesh('noc verify', 64, '--threads 1', PAIRS),
  mesh('noc repair', 16, 'faults=["1,1<>2,1"] --no-simulation', PAIRS),
  given('noc model', 1, 'cases', (n) => ({
    files: { 'a.noc.yaml': make.example('single-fault.noc.yaml') },
    args: `a.noc.yaml --faults ${n === 1 ? 0 : 1}`,
  })),
  mesh('noc tdm', 9, '--all-to-all --iterations 1000', [2.5, 'pairs, by their routes']),
  given(
    'noc map',
    16,
    'tasks',
    (n) => ({
      files: { 'a.csv': make.application(n) },
      args: `a.csv --mesh ${Math.ceil(Math.sqrt(n))}x${Math.ceil(Math.sqrt(n))}`,
    }),
    [2, 'pairs of tasks'],
  ),
  mesh('noc rtl', 4, '--no-yosys -o out'),
  tdma('tdma lint', 50),
  tdma('tdma verify', 10),
  tdma('tdma sim', 10, '--until 2000'),
  tdma('tdma optimise', 4),
  automaton('timed lint', 500),
  automaton('timed params', 50, '--deadline 1000 --to reply'),
  automaton('timed reduce', 50),
  on('a.lotost', make.timedProcess, 'events')('timed equiv', 20, 'a.lotost'),
  on('a.atlantif', make.timedModule, 'states')('timed sim', 200, '--steps 1000'),
  on('a.atlantif', make.timedModule, 'states')('timed export', 200, '--to tina'),
  on('a.tprog', make.timedProgram, 'statements')('timed abstract', 50),
  given('timed derive', 8, 'hops', (n) => ({
    files: { 'a.noc.yaml': `topology: { kind: mesh, size: [${n + 1}, 2] }` },
    args: `a.noc.yaml --from 0,0 --to ${n},0 --deadline 1000`,
  })),
  net('petri classes', 200, '', [2, 'a marking in each class']),
  net('petri convert', 2000, '-o b.net'),
  ring('sync lint', 200),
  ring('sync export', 50, '-o a.smv'),
  rules('bool lint', 20_000),
  rules('bool convert', 20_000, '-o b.bnet'),
  rules('bool attractors', 200),
  rules('bool fixed', 10_000),
  rules('bool reduce', 10_000),
  rules('bool paths', 200, '--steps 10 --initial 0'),
  on('a.lp', make.program, 'rules')('bool asp', 2000, '--list 10'),
  on('a.net', make.cascade, 'nodes')('bool faults', 4, '--initial 0', [2, 'a fault at each node']),
  on('a.csv', make.scramblerLog, 'rows')('bool infer', 2000, '--inputs d'),
  given('bool generate', 10_000, 'nodes', (n) => ({ args: `--nodes ${n} -o a.bnet` })),
  given(
    'bool reach',
    20,
    'nodes',
    (n) => ({
      files: { 'a.net': make.cascade(n), 'a.txt': make.stateTable(n, 1) },
      args: 'a.net a.txt',
    }),
    [2, 'a step for each node'],
  ),
  given(
    'bool experiment',
    50,
    'nodes',
    (n) => ({
      files: { 'a.net': make.cascade(n), 'a.exp': '2\n0 0 0\n0 1 0 n0\n' },
      args: 'a.net a.exp',
    }),
    [2, 'a step for each node'],
  ),
  given('boolsim', 200, 'nodes', (n) => ({ files: { 'a.net': make.cascade(n) }, args: '-f a.net -o out' })),
  given('boolsim-setutils', 200, 'states', (n) => ({
    files: { 'a.txt': make.stateTable(40, n), 'b.txt': make.stateTable(40, n, 2) },
    args: 'union a.txt b.txt -o c.txt',
  })),
  project('project add', 'p.weft SOURCES'),
  project('project save', 'p.weft b lint s1.lotos'),
  project('project remove', 'p.weft s1.lotos'),
  project('project list', 'p.weft'),
  project('project export', 'p.weft out'),
  project('project run', 'p.weft'),
];
