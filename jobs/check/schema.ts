import { CIRCUIT_OPTIONS } from '../circuit/schema.js';
import { MODULAR_OPTIONS } from '../modular/schema.js';
import { TIME_LIMIT_OPTION, type InputSchema, type JobSchema, type OptionSchemas } from '../schema.js';

/** `models.ts` has a loader for each. */
export const MODEL_EXTENSIONS = [
  '.lotos',
  '.lot',
  '.aut',
  '.v',
  '.sv',
  '.net',
  '.pnml',
  '.atlantif',
  '.sig',
  '.ilts',
  '.sync',
  '.bnet',
  '.sbml',
  '.system.yaml',
  '.system.yml',
] as const;

const model = (name: string, help: string): InputSchema => ({
  name,
  help: `${help}: ${MODEL_EXTENSIONS.join(', ')}`,
  extensions: MODEL_EXTENSIONS,
});

const MODEL_INPUTS: readonly InputSchema[] = [
  model('MODEL', 'a model'),
  {
    name: 'OVERRIDE',
    help: 'for a system: key=value, such as flows.samples.depth=1',
    rest: true,
    onlyWith: ['.system.yaml', '.system.yml'],
  },
];

/** The options that decide which state space a file stands for. */
export const MODEL_OPTIONS = {
  top: { kind: 'text', placeholder: 'NAME', help: 'the process or Verilog module to start from' },
  param: CIRCUIT_OPTIONS.param,
  range: {
    kind: 'list',
    placeholder: 'g=0..3',
    help: 'the integers that an input can be; without a name, for every input',
  },
  hide: {
    kind: 'list',
    placeholder: 'g,h',
    help: 'gates whose events count as internal, or signals to hide',
  },
  circuit: {
    kind: 'flag',
    default: false,
    help: 'take the circuit that a specification synthesises to, cycle by cycle',
  },
  units: { ...CIRCUIT_OPTIONS.units, help: 'with --circuit, as for synth' },
  latency: { ...CIRCUIT_OPTIONS.latency, help: 'with --circuit, as for synth' },
  pipelined: { ...CIRCUIT_OPTIONS.pipelined, help: 'with --circuit, as for synth' },
  clock: { ...CIRCUIT_OPTIONS.clock, help: 'with --circuit, as for synth' },
  ram: { ...CIRCUIT_OPTIONS.ram, help: 'with --circuit, as for synth' },
  control: { ...CIRCUIT_OPTIONS.control, help: 'with --circuit, as for synth' },
  fifo: { ...CIRCUIT_OPTIONS.fifo, help: 'with --circuit, as for synth' },
  ii: { ...CIRCUIT_OPTIONS.ii, help: 'with --circuit, as for synth' },
  resetPort: {
    kind: 'text',
    placeholder: 'NAME',
    help: "a Verilog module's reset, if its name does not show it",
  },
  unreset: {
    kind: 'choice',
    choices: ['any', 'zero'],
    default: 'any',
    help: 'how Verilog registers start if nothing sets them',
  },
  update: {
    kind: 'choice',
    choices: ['sync', 'async'],
    default: 'sync',
    help: 'whether a step of a Boolean network updates every node, or any one',
  },
  initial: {
    kind: 'list',
    placeholder: 'node=1',
    help: 'where a Boolean network starts, if not anywhere; a bare 0 or 1 is for all other nodes',
  },
  unregulated: {
    kind: 'choice',
    choices: ['auto', 'hold', 'zero', 'one'],
    default: 'auto',
    help: "what a node without a rule does; auto holds its value, but is zero in boolSim's files",
  },
  fix: { kind: 'list', placeholder: 'node=0', help: "replace a node's rule by 0 or 1" },
} as const satisfies OptionSchemas;

export const LIMIT_OPTIONS = {
  maxStates: {
    kind: 'number',
    default: 100_000_000,
    min: 1,
    max: 1e15,
    help: 'give up past this many states',
  },
  maxMemory: {
    kind: 'number',
    min: 1,
    max: 1e9,
    placeholder: 'MB',
    help: "give up past this much memory, instead of half the machine's",
  },
  timeLimit: TIME_LIMIT_OPTION,
} as const satisfies OptionSchemas;

const EQUIVALENCES = ['strong', 'branching', 'divbranching', 'weak', 'tau-star'] as const;

const REDUCTIONS = {
  confluence: {
    kind: 'flag',
    default: false,
    help: 'skip the interleavings of internal steps that decide nothing',
  },
  compositional: { kind: 'flag', default: false, help: 'minimise the parallel processes a few at a time' },
  symbolic: { kind: 'flag', default: false, help: 'work on sets of states, as binary decision diagrams' },
  maxNodes: {
    kind: 'number',
    default: 30_000_000,
    min: 100,
    max: 110_000_000,
    help: 'with --symbolic, give up past this many nodes',
  },
} as const satisfies OptionSchemas;

const QUOTIENTS = {
  leavesFirst: {
    kind: 'flag',
    default: false,
    help: 'with --symbolic, minimise each parallel process beforehand',
  },
  reachableFirst: {
    kind: 'flag',
    default: true,
    help: 'with --symbolic, minimise without finding the reachable states beforehand',
  },
} as const satisfies OptionSchemas;

export const CHECK = {
  command: 'check',
  summary: 'decide whether a model can deadlock or livelock, or satisfies MCL or CTRL formulas',
  example: 'examples/bus.lotos --formula examples/bus.mcl',
  manual: 'checking',
  inputs: MODEL_INPUTS,
  options: {
    deadlock: {
      kind: 'flag',
      default: false,
      help: 'check that there is no deadlock, nor a timelock in ATLANTIF; the default',
    },
    livelock: { kind: 'flag', default: false, help: 'check that there is no cycle of internal events' },
    observer: {
      kind: 'text',
      placeholder: 'FILE.sig',
      help: 'for a SIGNAL program: check that this one never raises an alarm',
    },
    formula: { kind: 'text', placeholder: 'FILE', help: 'check the properties in this .mcl or .ctrl file' },
    property: { kind: 'list', placeholder: 'NAME', help: 'check only this one of them' },
    ...MODEL_OPTIONS,
    ...REDUCTIONS,
    ...MODULAR_OPTIONS,
    search: {
      kind: 'choice',
      choices: ['breadth', 'depth'],
      default: 'breadth',
      help: 'the order for formulas; breadth gives short traces',
    },
    vacuity: { kind: 'flag', default: true, help: 'skip the test of whether a formula holds vacuously' },
    equations: { kind: 'flag', default: false, help: "print each formula's equations" },
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'DIR',
      help: 'write report.html here, and the first counterexample as trace.aut and, for CTRL or a circuit, trace.vcd',
    },
    ...LIMIT_OPTIONS,
  },
} as const satisfies JobSchema;

export const LTS = {
  command: 'lts',
  summary: "generate a model's state space, and minimise it",
  example: 'examples/scheduler.lotos --param n=6 --reduce branching -o ring.aut',
  manual: 'checking',
  inputs: MODEL_INPUTS,
  options: {
    reduce: {
      kind: 'choice',
      choices: ['none', ...EQUIVALENCES],
      default: 'none',
      help: 'minimise modulo this bisimulation',
    },
    ...REDUCTIONS,
    ...QUOTIENTS,
    ...MODEL_OPTIONS,
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'FILE.aut',
      help: 'write the graph here, as .aut, .dot or .svg, or a SIGNAL program as .ilts',
    },
    ...LIMIT_OPTIONS,
  },
} as const satisfies JobSchema;

export const COMPARE = {
  command: 'compare',
  summary: 'decide whether two models are equivalent, or the first is within the second',
  example: 'examples/toggle.ilts examples/toggle.ilts --second-top Wire',
  manual: 'checking',
  inputs: [model('A', 'a model, to which --top, --param and --circuit apply'), model('B', 'another')],
  options: {
    relation: {
      kind: 'choice',
      choices: [...EQUIVALENCES, 'simulation', 'trace', 'strong-simulation', 'strong-trace', 'implements'],
      default: 'branching',
      help: 'a bisimulation, or an inclusion of A in B',
    },
    secondTop: { kind: 'text', placeholder: 'NAME', help: 'like --top, for B' },
    ...MODEL_OPTIONS,
    ...REDUCTIONS,
    ...QUOTIENTS,
    ...LIMIT_OPTIONS,
  },
} as const satisfies JobSchema;
