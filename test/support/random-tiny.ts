// Random circuits that are small enough to explore state by state, most of them with a fault.
import { mutate } from '../../bench/mutations.js';
import { synthesisedSubject } from '../../jobs/prove/subjects.js';
import { InputError } from '../../spec/diagnostics.js';
import { CombinationalLoop, flatten } from '../../spec/netlist/flatten.js';
import { and, constant, equal, LOW, not, or, xor } from '../../spec/netlist/nets.js';
import { Random } from '../../spec/random.js';
import { UNLIMITED } from '../../synth/schedule/resources.js';
import { designOf } from './circuits.js';

/** One process, or two that run side by side or feed each other. */
function tinySpecification(random) {
  const shape = random.pick(['one', 'one', 'one', 'lanes', 'lanes', 'chain']);
  const type = random.pick(
    shape === 'one' ? ['uint1', 'uint2', 'uint2', 'int2'] : ['uint1', 'uint1', 'uint2'],
  );
  const used = new Set();
  const use = (gate) => (used.add(gate), gate);
  let names = 0;
  const value = (scope, depth = 1) => {
    if (depth === 0 || random.chance(0.5)) return random.pick([...scope, scope.at(-1)]);
    const operator = random.pick(['+', '+', '-', 'xor', 'and', '*', '/', 'mod']);
    return `(${value(scope, depth - 1)} ${operator} ${random.chance(0.4) ? 1 : value(scope, 0)})`;
  };
  const test = (scope) =>
    `${value(scope)} ${random.pick(['=', '=', '<', '<>'])} ${random.pick([0, 1, value(scope, 0)])}`;
  const process = (name, inputs, outputs) => {
    const [ends, waits] = [random.chance(0.35), random.chance(0.35)];
    const receive = (gate, scope, budget) => {
      const variable = `x${names++}`;
      return `${use(gate)} ?${variable}:${type}; ${body([...scope, variable], budget - 1)}`;
    };
    const send = (scope, budget) =>
      `${use(random.pick(outputs))} !${value(scope)}; ${body(scope, budget - 1)}`;
    const body = (scope, budget) => {
      if (budget <= 0)
        return ends && random.chance(0.4) ? random.pick(['stop', 'stop', 'exit']) : again(scope);
      const kind = random.below(12);
      const rest = () => body(scope, budget - 1 - random.below(2));
      if (kind < 2) return receive(random.pick(inputs), scope, budget);
      if (kind < 4 && waits) return `wait ${1 + random.below(3)}; ${body(scope, budget - 1)}`;
      if (kind < 3) return `i; ${body(scope, budget - 1)}`;
      if (kind < 8) return send(scope, budget);
      const condition = test(scope);
      if (kind < 10) return `([${condition}] -> ${rest()} [] [not (${condition})] -> ${rest()})`;
      if (kind < 11)
        return `([${condition}] -> ${rest()} [] [${test(scope)}] -> ${rest()} [] [${test(scope)}] -> ${ends ? 'stop' : rest()})`;
      return `(${name}Count (${value(scope)}, ${value(scope)}) >> accept y:${type} in ${send([...scope, 'y'], budget)})`;
    };
    const again = (scope) => `${name} (${random.chance(0.5) ? 0 : value(scope)})`;
    const budget = 2 + random.below(shape === 'one' ? 4 : 2);
    const handshakes = inputs.filter((gate) => gate !== 'pin');
    const start = random.chance(0.2)
      ? send(['s'], budget)
      : (random.chance(0.4) && handshakes.length > 1 ? handshakes : [random.pick(inputs)])
          .map((gate) => receive(gate, ['s'], budget))
          .join(' [] ');
    const counter = `${name}Count (n, t : ${type}) := [n = 0] -> exit(t) [] [n <> 0] -> ${name}Count (n - 1, t + n)`;
    const whole = random.chance(0.25)
      ? `${name} (0) [> ${use('k')}; ${random.pick([`${name}Top`, `${name}Top`, 'stop'])}`
      : `${name} (0)`;
    return `${name}Top := ${whole}\n${name} (s : ${type}) := ${start}\n${start.includes('Count') ? counter : ''}`;
  };
  const some = (first, ...others) => [first, ...others.filter(() => random.chance(0.3))];
  const processes = {
    one: () => [process('P', some('a', 'c', 'pin'), some('b', 'd', 'led'))],
    lanes: () => [
      process('P', ['a'], ['b']),
      process('Q', [random.pick(['c', 'c', 'pin', 'a'])], [random.pick(['d', 'd', 'led', 'b'])]),
    ],
    chain: () => [process('P', some('a', 'c'), ['h']), process('Q', ['h'], some('b', 'led'))],
  }[shape]();
  const declared = { pin: 'level pin', led: 'level led', k: 'input k' };
  const gates = [...used].filter((gate) => gate !== 'h').map((gate) => declared[gate] ?? gate);
  const top = { one: 'PTop', lanes: 'PTop ||| QTop', chain: 'hide h in (PTop |[h]| QTop)' }[shape];
  return `specification Tiny [${gates.sort().join(', ')}] behaviour ${top} where\n${processes.join('\n')}\nendspec`;
}

function tinyMemory(random) {
  const index = () => random.pick(['at', 'at', 'x', 'at + x', '0']);
  return `specification Tiny [a, b] type Words is array [2] of uint1 endtype behaviour P (0, 0) where
P (m : Words, at : uint1) := a ?x:uint1; b !m[${index()}]; P (m[${index()} := ${random.pick(['x', 'x + m[at]'])}], at + 1)
endspec`;
}

const OPTIONS = [
  {},
  { control: 'concurrent' },
  { ii: 1 },
  { ii: 2 },
  { resources: { ...UNLIMITED, ramWords: 2 } },
  { resources: { ...UNLIMITED, clock: 50, ramWords: 2 } },
  { control: 'concurrent', resources: { ...UNLIMITED, units: { alu: 1 }, latency: { mul: 2 } } },
];

const SLIPS = [
  [/\b[PQ] \(0\)|\b[PQ]Top\b(?! :=)/g, ['stop']],
  [/\b(stop|exit(?!\())/g, ['P (0)', 'Q (0)']],
  [/wait \d/g, ['wait 1', 'wait 2', 'wait 4', 'i']],
  [/ (=|<|<>) /g, [' = ', ' < ', ' <> ', ' <= ']],
  [/ (\+|-|xor|and) /g, [' + ', ' - ', ' or ']],
  [/\b(b|d|led) !\w+; /g, ['', 'wait 2; ']],
  [/\b(x\d+|s)\b(?! ?:)/g, ['s']],
];

function withSlip(text, random) {
  const [match, options] = random.pick(
    SLIPS.flatMap(([pattern, texts]) => Array.from(text.matchAll(pattern), (found) => [found, texts])),
  );
  return text.slice(0, match.index) + random.pick(options) + text.slice(match.index + match[0].length);
}

/** Some control signal is wrong, always or while a register or an input has one value. */
function withGlitch(module, gates, random) {
  const inputs = module.ports.slice(2).filter(({ direction }) => direction === 'input');
  const sources = [...module.registers, ...inputs].map(({ signal }) => signal);
  const when = and(
    ...Array.from({ length: random.below(3) }, () => {
      const source = random.pick(sources);
      return equal(source, constant(random.bits(source.width), source.width));
    }),
  );
  const glitched = (net) =>
    random.pick([and(net, not(when)), and(net, not(when)), or(net, when), xor(net, when)]);
  if (random.chance(0.3)) {
    const target = random.pick(module.registers.flatMap(({ writes }) => writes));
    const change = (write) => (write === target ? { ...write, enable: glitched(write.enable) } : write);
    return {
      ...module,
      registers: module.registers.map((old) => ({ ...old, writes: old.writes.map(change) })),
    };
  }
  const target = random.pick(module.wires.filter(({ signal }) => signal.width === 1));
  return rewired(module, target.signal, glitched(target.value));
}

const rewired = (module, signal, value) =>
  flatten({
    ...module,
    wires: module.wires.map((wire) => (wire.signal === signal ? { signal, value } : wire)),
  });

const portsOf = ({ gates }) =>
  gates.map(({ name, direction, data }) => `${name} ${direction} ${data?.width}`).join();

/** A synthesised circuit and then `faults` changed ones, as subjects of a proof. None if it cannot be built. */
export function* tinySubjects(seed, faults) {
  const random = new Random(seed);
  const text = random.chance(0.06) ? tinyMemory(random) : tinySpecification(random);
  const isQueued = text.includes('h !') && random.chance(0.3);
  const options = isQueued ? { control: 'concurrent', fifos: new Map([['h', 1]]) } : random.pick(OPTIONS);
  const design = unlessRefused(() => designOf(text, options));
  if (!design || flatten(design.rtl.module).registers.length === 0) return;
  const subjectOf = (built) => ({
    ...synthesisedSubject(built),
    system: design.reference,
    gates: built.rtl.gates.map((gate, i) => ({ ...gate, interrupts: design.rtl.gates[i].interrupts })),
  });
  const right = subjectOf(design);
  const about = `seed ${seed}, ${JSON.stringify(options)}`;
  yield { subject: right, text, about, isAsBuilt: true };
  for (let i = 0; i < faults; i++) {
    const kind = i === 0 ? 'no done' : random.pick(['mutation', 'glitch', 'glitch', 'slip']);
    const subject = unlessRefused(() => {
      if (kind === 'no done') return { ...right, module: rewired(right.module, right.done, LOW) };
      if (kind === 'mutation') return { ...right, module: mutate(right.module, random.below(1e6)).module };
      if (kind === 'glitch') return { ...right, module: withGlitch(right.module, right.gates, random) };
      const other = designOf(withSlip(text, random), options);
      return portsOf(other.rtl) === portsOf(design.rtl) ? subjectOf(other) : undefined;
    });
    if (!subject) continue;
    // Verilog of one's own need not say when a level gate has its events.
    const gates = random.chance(0.5)
      ? subject.gates
      : subject.gates.map((gate) => ({ ...gate, strobe: undefined }));
    const faulty = { ...subject, module: flatten(subject.module), gates };
    yield { subject: random.chance(0.5) ? faulty : asForeign(faulty), text, about: `${about}, ${kind} ${i}` };
  }
}

/** With a reset like that of Verilog that was read, so that the tactics for that are tried too. */
function asForeign({ module, ...rest }) {
  const reset = { kind: 'signal', name: 'clear', width: 1 };
  if (module.memories.length > 0) return { module, ...rest };
  const registers = module.registers.map((register) => ({
    ...register,
    writes: [...register.writes, { enable: reset, value: register.resetValue }],
  }));
  return {
    ...rest,
    module: { ...module, registers, ports: [...module.ports, { signal: reset, direction: 'input' }] },
    foreign: { reset, activeLow: false, unknowns: [], powerUp: new Map() },
  };
}

function unlessRefused(build) {
  try {
    return build();
  } catch (error) {
    if (error instanceof InputError || error instanceof CombinationalLoop) return undefined;
    throw error;
  }
}
