// Systems from texts, and random ones.
import { buildSystemFile } from '../../jobs/system/build.js';
import { createContext } from '../../jobs/context.js';
import { runJob } from '../../jobs/run.js';
import { formatDiagnostic } from '../../spec/diagnostics.js';
import { Random } from '../../spec/random.js';
import { randomCase, settled } from '../support/random-cases.js';

const FILE = 'test.system.yaml';

const textsOf = (system, files) => ({
  [FILE]: typeof system === 'string' ? system : JSON.stringify(system),
  ...files,
});

export function systemJob(command, system, files, options = {}, ...more) {
  return runJob({ command, inputs: [FILE, ...more], options, texts: textsOf(system, files), sealed: true });
}

/** The result of a job that must succeed. */
export async function systemDone(...args) {
  const result = await systemJob(...args);
  if (result.status !== 'done')
    throw new Error(result.diagnostics.map(formatDiagnostic).join('\n') || result.text);
  return result;
}

export async function built(system, files, options = {}) {
  const context = createContext({ command: '', inputs: [], texts: textsOf(system, files), sealed: true }, {});
  const result = await buildSystemFile([FILE], { force: false, ...options }, context);
  if ('status' in result) throw new Error(result.text);
  return result;
}

/** A core that hands on what it takes. */
export function relay(types, declarations = '') {
  const receives = types.map((type, i) => ` ?v${i}:${type}`).join('');
  const sends = types.map((_, i) => ` !v${i}`).join('');
  return `${declarations}\nprocess Relay [input in, out] := in${receives}; out${sends}; Relay [in, out] endproc`;
}

const NETWORKS = [
  [{ size: [2, 2] }, 'xy', 1],
  [{ size: [3, 1] }, 'xy', 1],
  [{ size: [3, 2] }, 'odd-even', 1],
  [{ size: [2, 3] }, 'west-first', 1],
  [{ size: [2, 2] }, 'xy-yx', 2],
  [{ size: [3, 2] }, 'escape-vc', 2],
  [{ kind: 'ring', size: 4 }, 'xy', 2],
  [{ kind: 'ring', size: 3, 'one-way': true }, 'xy', 2],
  [{ kind: 'custom', links: ['a<>b', { link: 'b<>c', delay: 3 }, 'b<>d', 'c<>d'] }, 'up-down', 1],
];

function randomNetwork(random) {
  const [topology, routing, least] = random.pick(NETWORKS);
  const vcs = least * random.pick([1, 2]);
  const router = {
    vcs,
    buffer: random.pick([1, 2, 4]),
    'flit-bits': random.pick([16, 19, 32, 33, 70]),
    'ejection-vcs': random.pick([1, vcs]),
    speculative: random.chance(0.3),
  };
  const nodes = topology.links ? 4 : [topology.size].flat().reduce((a, b) => a * b);
  return {
    nodes,
    system: { network: { topology, routing, router }, switching: random.pick(['wormhole', 'tdm']) },
  };
}

const TYPES = ['bool', 'uint3', 'int8', 'uint16', 'int32', 'uint64', 'int128', 'array [3] of uint16'];

/** Chains of relays, so that each output must repeat its input. */
export function randomChains(seed) {
  const random = new Random(seed);
  const { nodes, system } = randomNetwork(random);
  const [cores, flows, ports, files] = [{}, {}, {}, {}];
  for (let chain = 0, chains = 2 + random.below(4); chain < chains; chain++) {
    files[`r${chain}.lotos`] = relay(
      Array.from({ length: random.pick([0, 1, 1, 1, 2]) }, () => random.pick(TYPES)),
    );
    const length = 2 + random.below(2);
    for (let i = 0; i < length; i++) {
      const name = `c${chain}_${i}`;
      cores[name] = { file: `r${chain}.lotos`, node: random.chance(0.85) ? random.below(nodes) : undefined };
      const bandwidth = random.chance(0.2) ? 0.01 : undefined;
      const depth = random.pick([1, 2, 3, 4, 7, 16]);
      if (i > 0)
        flows[`f${chain}_${i}`] = { from: `c${chain}_${i - 1}.out`, to: `${name}.in`, depth, bandwidth };
    }
    Object.assign(ports, {
      [`in${chain}`]: `c${chain}_0.in`,
      [`out${chain}`]: `c${chain}_${length - 1}.out`,
    });
  }
  return { system: { ...system, cores, flows, ports }, files };
}

/** Random specifications under random options, with most of their gates led through the network to relays. */
export function randomCores(seed) {
  const random = new Random(seed);
  const { nodes, system } = randomNetwork(random);
  const [cores, flows, files] = [{}, {}, {}];
  for (const name of ['x', 'y'].slice(0, 1 + random.below(2))) {
    const { text, options: wanted } = randomCase(
      random.pick(['any', 'any', 'loop', 'network', 'ram']),
      random.below(1e6),
    );
    const { rtl, options } = settled(text, wanted);
    const { ramWords: ram, ...resources } = options.resources;
    const synth = {
      ...resources,
      ram,
      ii: options.ii,
      control: options.control,
      fifo: Object.fromEntries(options.fifos ?? []),
    };
    files[`${name}.lotos`] = text;
    cores[name] = { file: `${name}.lotos`, node: random.below(nodes), synth };
    for (const { name: gate, direction, types, handshake } of rtl.gates) {
      if (!handshake || random.chance(0.25)) continue;
      const partner = `${name}${gate}`;
      const enums = new Set(
        types.flatMap(({ kind, name: own, members }) =>
          kind === 'enum' ? `type ${own} is ${members} endtype` : [],
        ),
      );
      files[`${partner}.lotos`] = relay(
        types.map((type) => type.name),
        [...enums].join('\n'),
      );
      cores[partner] = { file: `${partner}.lotos`, node: random.below(nodes) };
      const ends =
        direction === 'input' ? [`${partner}.out`, `${name}.${gate}`] : [`${name}.${gate}`, `${partner}.in`];
      flows[`${partner}_flow`] = { from: ends[0], to: ends[1], depth: random.pick([1, 2, 5]) };
    }
  }
  const style = {
    reset: random.pick(['sync', 'async']),
    resetActive: random.pick(['high', 'low']),
    ports: random.pick(['plain', 'axi']),
  };
  return { system: { ...system, cores, flows }, files, style };
}

/** Two small cores with every gate bound, whose choices, interrupts and parallel parts often wait for each other. */
export function randomRing(seed) {
  const random = new Random(seed);
  const core = () => {
    const send = () => `${random.pick(['p', 'q'])} !n;`;
    const take = () => `${random.pick(['a', 'b'])} ?x:uint1;`;
    const event = () => (random.chance(0.55) ? send() : take());
    const guard = () => random.pick(['[n = 0]', '[n = 1]', '[n <> 0]', '[true]']);
    const loop = () => `P (${random.pick(['n', 'n + 1'])})`;
    const arm = () => (random.chance(0.6) ? `${take()} ${loop()}` : `${guard()} -> ${event()} ${loop()}`);
    const arms = () => Array.from({ length: 2 + random.below(3) }, arm).join(' [] ');
    const body = random.pick([
      () => arms(),
      () => `${arms()} [] a ?x:uint1; ${loop()} [] b ?x:uint1; ${loop()} [] [true] -> ${send()} ${loop()}`,
      () => `${event()} (${arms()})`,
      () => `((${event()} ${event()} exit) [> b ?y:uint1; exit) >> ${loop()}`,
      () => `(a ?x:uint1; exit ||| ${random.pick(['b ?y:uint1;', ''])} ${send()} exit) >> ${loop()}`,
    ])();
    const unused = '[false] -> a ?x:uint1; b ?y:uint1; p !x; q !y; stop';
    return `Top [a, b, p, q] := ${unused} [] [true] -> ${random.pick(['p !uint1(0);', 'q !uint1(1);', ''])} P (0)\nP (n:uint1) := ${body}`;
  };
  const ends = [
    ['x.p', 'y.a'],
    ['x.q', 'y.b'],
    ['y.p', 'x.a'],
    ['y.q', 'x.b'],
  ];
  const system = {
    network: { topology: { size: [2, 1] } },
    switching: 'tdm',
    cores: { x: { file: 'x.lotos', node: 0 }, y: { file: 'y.lotos', node: random.below(2) } },
    flows: Object.fromEntries(
      ends.map(([from, to], i) => [`f${i}`, { from, to, depth: 1 + random.below(2) }]),
    ),
  };
  return { system, files: { 'x.lotos': core(), 'y.lotos': core() } };
}
