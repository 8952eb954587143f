// From a file to a model. Its extension picks the loader.
import { extname } from 'node:path';
import { productSpace } from '../../simulators/automata/product.js';
import type { Limits } from '../../solvers/limits.js';
import { didYouMean, InputError } from '../../spec/diagnostics.js';
import { relabelNetwork } from '../../spec/lts/automata.js';
import { parseLabel } from '../../spec/lts/labels.js';
import { relabel } from '../../spec/lts/lts.js';
import { INTERNAL, type StateSpace } from '../../spec/lts/state-space.js';
import { commaSeparated } from '../circuit/load.js';
import type { JobContext } from '../job.js';
import type { Model, ModelLoader, ModelRequest } from './model.js';
import type { MODEL_EXTENSIONS } from './schema.js';

const specification = async (): Promise<ModelLoader> =>
  (await import('./process-model.js')).loadSpecification;
const verilog = async (): Promise<ModelLoader> => (await import('./circuit-model.js')).loadVerilog;
const petriNet = async (): Promise<ModelLoader> => (await import('../petri/model.js')).loadPetriModel;
const syncProgram = async (): Promise<ModelLoader> => (await import('../modular/model.js')).loadSyncModel;

const LOADERS: Readonly<Record<(typeof MODEL_EXTENSIONS)[number], () => Promise<ModelLoader>>> = {
  '.lotos': specification,
  '.lot': specification,
  '.aut': async () => (await import('./graph-model.js')).loadGraph,
  '.v': verilog,
  '.sv': verilog,
  '.net': petriNet,
  '.pnml': petriNet,
  '.sync': syncProgram,
};

export async function loadModel(
  path: string,
  request: ModelRequest,
  context: JobContext,
  limits: Limits,
): Promise<Model> {
  const extension = extname(path).toLowerCase() as keyof typeof LOADERS;
  if (!Object.hasOwn(LOADERS, extension))
    throw InputError.of(
      `cannot tell what kind of model ${path} is`,
      `its name must end in one of ${Object.keys(LOADERS).join(', ')}`,
    );
  refuseIdleOptions(path, LOADERS[extension], request);
  const model = await (await LOADERS[extension]())(path, request, context, limits);

  const hidden = commaSeparated(request.hide);
  const gates = model.vocabulary?.gates;
  for (const gate of hidden) if (!gates || gates.has(gate)) request.shared?.add(`--hide ${gate}`);
  const unknown = hidden.find((gate) => gates && !gates.has(gate));
  if (unknown !== undefined && !request.shared)
    throw InputError.of(
      `--hide: the model has no visible gate '${unknown}'`,
      didYouMean(unknown, gates!.keys()),
    );
  if (hidden.length === 0 && !request.withoutData) return model;
  const visible = gates && new Map([...gates].filter(([gate]) => !hidden.includes(gate)));
  return renamed({ ...model, vocabulary: { ...model.vocabulary, gates: visible } }, (label) => {
    const { gate } = parseLabel(label);
    return hidden.includes(gate) ? INTERNAL : request.withoutData ? gate : label;
  });
}

/** An option that is silently ignored could pass for part of a verdict. */
function refuseIdleOptions(path: string, loader: unknown, request: ModelRequest): void {
  const [isProcess, isVerilog] = [loader === specification, loader === verilog];
  const { top, param, range, circuit, units, latency, pipelined, resetPort, unreset, shared } = request;
  const idle = {
    '--top': top !== undefined && !isProcess && !isVerilog,
    '--param': param.length > 0 && !isProcess && !isVerilog && loader !== syncProgram,
    '--range': range.length > 0 && !isProcess && !isVerilog && !shared,
    '--circuit': circuit && !isProcess,
    '--units, --latency or --pipelined': [...units, ...latency, ...pipelined].length > 0 && !circuit,
    '--reset-port or --unreset': (resetPort !== undefined || unreset !== 'any') && !isVerilog && !shared,
  };
  const [flag] = Object.entries(idle).find(([, applies]) => applies) ?? [];
  if (flag)
    throw InputError.of(
      `${flag} means nothing for ${path}${flag.startsWith('--units') ? ' without --circuit' : ''}`,
    );
}

function renamed(model: Model, rename: (label: string) => string): Model {
  const known = new Map<string, string>();
  const once = (label: string): string => known.get(label) ?? known.set(label, rename(label)).get(label)!;
  const wrapped = (space: StateSpace): StateSpace => ({
    ...space,
    successors: (state, visit) => space.successors(state, (label, target) => visit(once(label), target)),
  });
  const { space, deadlockSpace, stored, decompose } = model;
  const network = model.network && relabelNetwork(model.network, once);
  return {
    ...model,
    network,
    space: network ? { ...space, ...productSpace(network) } : wrapped(space),
    deadlockSpace: deadlockSpace && (() => wrapped(deadlockSpace())),
    stored: stored && relabel(stored, once),
    decompose: decompose && (() => relabelNetwork(decompose(), once)),
  };
}
