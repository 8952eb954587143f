// Inputs of any size, for the scaling benchmark.
import { readFileSync } from 'node:fs';
import { packagePath } from '../../jobs/installation.js';
import { Random } from '../../spec/random.js';

export function times(count: number, make: (i: number) => string, separator = '\n'): string {
  return Array.from({ length: count }, (_, i) => make(i)).join(separator);
}

export function example(name: string): string {
  return readFileSync(packagePath(`examples/${name}`), 'utf8');
}

/** A filter with a multiplication and an addition for each tap. */
export function filter(taps: number): string {
  const kept = times(taps, (i) => `x${i}`, ', ');
  const products = times(taps, (i) => `g ?s${i + 1}:int16 [s${i + 1} = s${i} + x${i} * ${2 * i + 3}];`);
  const shifted = ['s0', ...kept.split(', ').slice(0, -1)].join(', ');
  return `P [a, b] (${kept} : int16) := hide g in a ?s0:int16; ${products} b !s${taps}; P [a, b] (${shifted})`;
}

export function dataflow(operations: number): string {
  const random = new Random(1);
  const operation = (i: number): string =>
    `n${i} [label=${i % 3 ? 'add' : 'mul'}];` +
    times(i < 8 ? 0 : 2, () => ` n${i - 1 - random.below(Math.min(i, 30))} -> n${i};`, '');
  return `digraph g {\n${times(operations, operation)}\n}`;
}

/** A ring with a random chord from each state. A third of the chords are internal. */
export function graph(states: number): string {
  const random = new Random(1);
  const from = (state: number): string =>
    `(${state}, a${state % 7}, ${(state + 1) % states})\n(${state}, ${state % 3 ? 'b' : 'i'}, ${random.below(states)})`;
  return `des (0, ${2 * states}, ${states})\n${times(states, from)}\n`;
}

/** Two counters that interleave. */
export function counters(states: number): string {
  return `P [a, b] := C [a] (0, 99) ||| C [b] (0, ${states / 100 - 1})
C [g] (n, last : uint32) := g; C [g] (if n = last then 0 else n + 1, last)`;
}

/** A mesh of about so many nodes. */
export function sides(nodes: number): [number, number] {
  const height = Math.round(Math.sqrt(nodes));
  return [Math.round(nodes / height), height];
}

export function mesh(nodes: number, rest = ''): string {
  return `topology: { kind: mesh, size: [${sides(nodes)}] }\nrouting: xy\ntraffic: { rate: 0.05 }\n${rest}`;
}

export function application(tasks: number): string {
  const random = new Random(1);
  const flows = (i: number): string =>
    `t${i},t${(i + 1) % tasks},${10 + random.below(90)}\nt${i},t${(i + 2 + random.below(tasks - 2)) % tasks},10`;
  return `src,dst,bandwidth\n${times(tasks, flows)}\n`;
}

/** A sender and a receiver behind each router. */
export function tdmaSystem(flows: number): string {
  return `routers: [${times(flows, (i) => `R${i}`, ', ')}]\nhop-time: 1\nbuffer: 2
flows:\n${times(flows, (i) => `  f${i}: { from: s${i}, to: r${i}, route: [R${i}], latency: 30, interval: 20 }`)}
cores:\n${times(flows, (i) => `  s${i}: { go: { send: f${i}, packets: 1, next: go } }\n  r${i}: { go: { receive: f${i}, packets: 1, next: go } }`)}
slots:\n${times(flows, (i) => `  R${i}: { period: 10, table: [{ at: ${i % 9}, length: 1, flow: f${i} }] }`)}\n`;
}

/** A line of filters between a source and a sink, a core on each node. */
export function pipeline(cores: number): Record<string, string> {
  const process = (i: number): string => (i === 0 ? 'Source' : 'Filter');
  const [width, height] = sides(cores);
  const count = Math.min(cores, width * height);
  const core = (i: number): string =>
    `  c${i}: { file: stages.lotos, process: ${process(i)}, node: '${i % width},${Math.floor(i / width)}' }`;
  const system = `network: { topology: { kind: mesh, size: [${width}, ${height}] }, router: { vcs: 2, buffer: 2, flit-bits: 32 } }
cores:\n${times(count, core)}
flows:\n${times(count - 1, (i) => `  f${i}: { from: c${i}.out, to: c${i + 1}.in, depth: 2 }`)}
ports: { start: c0.start, result: c${count - 1}.out }\n`;
  return { 'a.system.yaml': system, 'stages.lotos': example('stages.lotos') };
}

/** One token goes round a ring of places. */
export function tokenRing(places: number): string {
  return `pl p0 (1)\n${times(places, (i) => `tr t${i} [1,2] p${i} -> p${(i + 1) % places}`)}\n`;
}

/** Each node reads two of the ten before it, so the network settles. The first two hold each other. */
export function rules(nodes: number): string {
  const random = new Random(1);
  const parent = (i: number): string =>
    `${random.chance(0.5) ? '!' : ''}n${i - 1 - random.below(Math.min(i, 10))}`;
  const rule = (i: number): string =>
    i < 2 ? `n${1 - i}` : `${parent(i)} ${i % 2 ? '&' : '|'} ${parent(i)}`;
  return `${times(nodes, (i) => `n${i}, ${rule(i)}`)}\n`;
}

/** A shift register in boolSim's format. */
export function cascade(nodes: number): string {
  return `n0 -> n0\n${times(nodes - 1, (i) => `n${i} -> n${i + 1}`)}\n`;
}

export function stateTable(nodes: number, columns: number, seed = 1): string {
  const random = new Random(seed);
  return `${times(nodes, (i) => `n${i} ${times(columns, () => String(random.below(2)), ' ')}`)}\n`;
}

/** The steps of a 16-bit scrambler with a random input. */
export function scramblerLog(rows: number): string {
  const random = new Random(1);
  let bits = Array.from({ length: 16 }, () => random.below(2));
  const row = (): string => {
    const [input, before] = [random.below(2), bits];
    bits = [input ^ before[15] ^ before[13], ...before.slice(0, -1)];
    return [input, ...before].join();
  };
  return `d,${times(16, (i) => `s${i}`, ',')}\n${times(rows, row)}\n`;
}

/** A choice, and a chain of rules that follows from it. */
export function program(rules: number): string {
  return `p0 :- not q. q :- not p0.\n${times(rules, (i) => `p${i + 1} :- not p${i}.`)}\n`;
}

/** One path, of which every edge takes between the same two parameters. */
export function automaton(edges: number): string {
  const edge = (i: number): string =>
    `s${i} -> s${i + 1} : ${i === edges - 1 ? 'reply' : 'tau'} [a <= t <= b]`;
  return `automaton A\nparameters a, b\ninitial s0\naccepting s${edges}\n${times(edges, edge)}\n`;
}

export function timedProcess(events: number): string {
  return `process P :=\n${times(events, (i) => `e${i}[${i} <= t <= ${i + 2}];`)}\nstop\nendproc\n`;
}

export function timedModule(states: number): string {
  const state = (i: number): string => `from S${i} tick must in [1, 2]; to S${(i + 1) % states}`;
  return `module M is dense time\nsync tick is U end sync\ninit U\nunit U is\n${times(states, state)}\nend unit\nend module\n`;
}

export function timedProgram(statements: number): string {
  const work = times(statements, (i) => `work w${i} in [1, a];`);
  return `program P\nparameters a\nbegin\nsend;\n${work}\ndeliver in [1, 2];\nend program\n`;
}
