// From a file to a model. Its extension picks the loader.
import { productSpace } from '../../simulators/automata/product.js';
import type { Limits } from '../../solvers/limits.js';
import { networkFormat } from '../../spec/boolean/formats.js';
import { didYouMean, InputError } from '../../spec/diagnostics.js';
import type { Vocabulary } from '../../spec/logic/formula.js';
import { relabelNetwork } from '../../spec/lts/automata.js';
import { parseLabel } from '../../spec/lts/labels.js';
import { relabel } from '../../spec/lts/lts.js';
import { INTERNAL, renamedSpace } from '../../spec/lts/state-space.js';
import { CIRCUIT_OPTIONS } from '../circuit/schema.js';
import { commaSeparated, resolveOptions } from '../options.js';
import type { JobContext } from '../job.js';
import { hasExtension } from '../schema.js';
import type { Model, ModelLoader, ModelRequest } from './model.js';
import { MODEL_EXTENSIONS, MODEL_OPTIONS } from './schema.js';

const LOADERS = {
  specification: async () => (await import('./process-model.js')).loadSpecification,
  graph: async () => (await import('./graph-model.js')).loadGraph,
  verilog: async () => (await import('./circuit-model.js')).loadVerilog,
  net: async () => (await import('../petri/model.js')).loadPetriModel,
  program: async () => (await import('../intensional/load.js')).loadExpansion,
  sync: async () => (await import('../modular/model.js')).loadSyncModel,
  boolean: async () => (await import('../boolean/model.js')).loadBooleanModel,
  system: async () => (await import('../system/model.js')).loadSystemModel,
  timed: async () => (await import('../atlantif/model.js')).loadAtlantifModel,
} as const satisfies Record<string, () => Promise<ModelLoader>>;

type ModelKind = keyof typeof LOADERS;

const KINDS: Readonly<Record<(typeof MODEL_EXTENSIONS)[number], ModelKind>> = {
  '.lotos': 'specification',
  '.lot': 'specification',
  '.aut': 'graph',
  '.v': 'verilog',
  '.sv': 'verilog',
  '.net': 'net',
  '.pnml': 'net',
  '.atlantif': 'timed',
  '.sig': 'program',
  '.ilts': 'program',
  '.sync': 'sync',
  '.bnet': 'boolean',
  '.sbml': 'boolean',
  '.system.yaml': 'system',
  '.system.yml': 'system',
};

/**
 * Given a request, it also refuses the options that mean nothing for that kind. Without a context to read the file
 * by, a `.net` is taken for TINA's.
 */
export function kindOf(path: string, request?: ModelRequest, context?: JobContext): ModelKind {
  const extension = MODEL_EXTENSIONS.find((each) => hasExtension(path, [each]));
  // The two shared extensions are both Petri nets unless they are Boolean networks.
  const named = extension ? KINDS[extension] : hasExtension(path, ['.xml']) ? 'net' : undefined;
  if (named === undefined)
    throw InputError.of(
      `cannot tell what kind of model ${path} is`,
      `its name must end in one of ${Object.keys(KINDS).join(', ')}`,
    );
  const kind = context && networkFormat(path, () => context.read(path).text) ? 'boolean' : named;
  if (request) refuseIdleOptions(path, kind, request);
  return request && isRecast(path, request) ? 'boolean' : kind;
}

/** Whether a circuit is to be taken as a Boolean network, whose bits change one at a time. */
export function isRecast(path: string, { update, circuit }: ModelRequest): boolean {
  return update === 'async' && hasExtension(path, ['.v', '.sv', ...(circuit ? ['.lotos', '.lot'] : [])]);
}

/** An option that is given, and that only a Boolean network has a use for. */
export function networkFlag({ update, initial, unregulated, fix }: ModelRequest): string | undefined {
  const given = {
    '--update': update !== 'sync',
    '--initial': initial.length > 0,
    '--unregulated': unregulated !== 'auto',
    '--fix': fix.length > 0,
  };
  return Object.entries(given).find(([, isGiven]) => isGiven)?.[0];
}

export async function loadModel(
  path: string,
  request: ModelRequest,
  context: JobContext,
  limits: Limits,
): Promise<Model> {
  const kind = kindOf(path, request, context);
  const model = await (await LOADERS[kind]())(path, request, context, limits);
  // A program has hidden its own signals, and a Boolean network its nodes.
  const hidden = kind === 'program' || kind === 'boolean' ? [] : hiddenGates(request, model.vocabulary);
  if (hidden.length === 0 && !request.withoutData) return model;
  const gates = model.vocabulary?.gates;
  const visible = gates && new Map([...gates].filter(([gate]) => !hidden.includes(gate)));
  return renamed(
    { ...model, vocabulary: { ...model.vocabulary, gates: visible } },
    renaming(hidden, request),
  );
}

/** `--hide`, checked against the gates that a model has. */
export function hiddenGates({ hide, shared }: ModelRequest, { gates }: Vocabulary = {}): string[] {
  const hidden = commaSeparated(hide);
  for (const gate of hidden) if (!gates || gates.has(gate)) shared?.add(`--hide ${gate}`);
  const unknown = hidden.find((gate) => gates && !gates.has(gate));
  if (unknown !== undefined && !shared)
    throw InputError.of(
      `--hide: the model has no visible gate '${unknown}'`,
      didYouMean(unknown, gates!.keys()),
    );
  return hidden;
}

export function renaming(
  hidden: readonly string[],
  { withoutData }: ModelRequest,
): (label: string) => string {
  const known = new Map<string, string>();
  const rename = (label: string): string => {
    const { gate } = parseLabel(label);
    return hidden.includes(gate) ? INTERNAL : withoutData ? gate : label;
  };
  return (label) => known.get(label) ?? known.set(label, rename(label)).get(label)!;
}

/** For a job that takes every specification as its circuit, and has only some of a model's options. */
export function refuseIdleCircuitOptions(path: string, given: Partial<ModelRequest>): void {
  const { units, latency, pipelined, clock, control, fifo, ii, unreset } = given;
  const kind = hasExtension(path, ['.lotos', '.lot'])
    ? 'specification'
    : hasExtension(path, ['.v', '.sv'])
      ? 'verilog'
      : 'boolean';
  const options = {
    units,
    latency,
    pipelined,
    clock,
    control,
    fifo,
    ii,
    unreset,
    circuit: kind === 'specification',
  };
  refuseIdleOptions(path, kind, resolveOptions(MODEL_OPTIONS, options));
}

/** An option that is silently ignored could pass for part of a verdict. */
function refuseIdleOptions(path: string, kind: ModelKind, request: ModelRequest): void {
  const [isProcess, isVerilog] = [kind === 'specification', kind === 'verilog'];
  const { top, param, range, circuit, units, latency, pipelined, resetPort, unreset, shared } = request;
  const { clock, ram, control, fifo, ii } = request;
  const shapesCircuit =
    [clock, ii, ...fifo].some((given) => given !== undefined) ||
    control !== 'single' ||
    ram !== CIRCUIT_OPTIONS.ram.default;
  const isNetwork = kind === 'boolean' || isRecast(path, request);
  const idle = {
    [networkFlag(request) ?? '']: networkFlag(request) !== undefined && !isNetwork && !shared,
    '--range with --update async': range.length > 0 && isRecast(path, request),
    '--top': top !== undefined && !isProcess && !isVerilog && kind !== 'program',
    '--param': param.length > 0 && !isProcess && !isVerilog && kind !== 'sync',
    '--range': range.length > 0 && !isProcess && !isVerilog && kind !== 'system' && !shared,
    '--circuit': circuit && !isProcess,
    '--units, --latency or --pipelined': [...units, ...latency, ...pipelined].length > 0 && !circuit,
    '--clock, --ram, --control, --fifo or --ii': shapesCircuit && !circuit && !shared,
    '--reset-port or --unreset': (resetPort !== undefined || unreset !== 'any') && !isVerilog && !shared,
  };
  const [flag] = Object.entries(idle).find(([, applies]) => applies) ?? [];
  if (flag)
    throw InputError.of(
      `${flag} means nothing for ${path}${/^--(units|clock)/.test(flag) && isProcess ? ' without --circuit' : ''}`,
    );
}

function renamed(model: Model, rename: (label: string) => string): Model {
  const { space, deadlockSpace, stored, decompose } = model;
  const network = model.network && relabelNetwork(model.network, rename);
  return {
    ...model,
    network,
    space: network ? { ...space, ...productSpace(network) } : renamedSpace(space, rename),
    deadlockSpace: deadlockSpace && (() => renamedSpace(deadlockSpace(), rename)),
    stored: stored && relabel(stored, rename),
    decompose: decompose && (() => relabelNetwork(decompose(), rename)),
  };
}
