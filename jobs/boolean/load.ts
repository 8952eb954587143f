// From a file to a Boolean network.
import type { CircuitNetwork } from '../../checkers/boolean/netlist.js';
import { readBoolsim } from '../../spec/boolean/boolsim-net.js';
import { fixNodes } from '../../spec/boolean/builder.js';
import { networkFormat } from '../../spec/boolean/formats.js';
import type { BooleanNetwork } from '../../spec/boolean/network.js';
import { readBnet, type ParsedNetwork } from '../../spec/boolean/read-bnet.js';
import { Diagnostics, didYouMean, InputError, type Diagnostic } from '../../spec/diagnostics.js';
import type { Source, Span } from '../../spec/source.js';
import { count, nameList } from '../../spec/words.js';
import type { ModelRequest } from '../check/model.js';
import { MODEL_OPTIONS } from '../check/schema.js';
import type { JobContext } from '../job.js';
import { commaSeparated, resolveOptions, splitAssignment } from '../options.js';
import { hasExtension, type OptionValues } from '../schema.js';
import type { NETWORK_OPTIONS } from './schema.js';

/** A job may also pass on the other options that shape a circuit. */
export type NetworkRequest = OptionValues<typeof NETWORK_OPTIONS> &
  Partial<ModelRequest> & {
    /** Set by a job that lets the inputs change, rather than hold. */
    readonly inputsChange?: boolean;
  };

export interface LoadedNetwork {
  readonly network: BooleanNetwork;
  /** Set if the file is a circuit. Its own network is as it was before any node was fixed. */
  readonly circuit?: CircuitNetwork;
  /** Set if it is not. */
  readonly spanOf?: (node: number) => Span;
  /** The nodes that the file gives no rule, whatever has become of them. */
  readonly unregulated: readonly number[];
  /** The nodes whose rules became constants. */
  readonly fixed: ReadonlyMap<number, boolean>;
  readonly warnings: readonly Diagnostic[];
  /** What a result takes for granted, as sentences. */
  readonly assumptions: readonly string[];
}

type AsWritten = Omit<LoadedNetwork, 'fixed'>;

export function nodeNamed({ names }: BooleanNetwork, name: string, flag: string): number {
  const node = names.indexOf(name);
  if (node < 0) throw InputError.of(`${flag}: there is no node '${name}'`, didYouMean(name, names));
  return node;
}

export function bitValue(flag: string, text: string, value: string): boolean {
  if (!/^[01]$/.test(value)) throw InputError.of(`${flag}: the value in '${text}' must be 0 or 1`);
  return value === '1';
}

/** `otherwise` is the format of a file whose name and content show none. */
export async function loadBooleanNetwork(
  path: string,
  request: NetworkRequest,
  context: JobContext,
  otherwise?: 'boolsim',
): Promise<LoadedNetwork> {
  const isCircuit = hasExtension(path, ['.v', '.sv', '.lotos', '.lot']);
  const source = isCircuit ? undefined : context.read(path);
  const format = source && (networkFormat(path, () => source.text) ?? otherwise ?? refuse(source));
  const loaded = source
    ? await readNetwork(source, format!, request)
    : await readCircuit(path, request, context);
  context.checkpoint();
  const { network, unregulated } = loaded;

  const setting =
    request.unregulated === 'auto' ? (format === 'boolsim' ? 'zero' : 'hold') : request.unregulated;
  const fixed = new Map<number, boolean>();
  for (const text of commaSeparated(request.fix)) {
    const [name, value] = splitAssignment('--fix', text, 'node=0');
    fixed.set(nodeNamed(network, name, '--fix'), bitValue('--fix', text, value));
  }
  const idle = unregulated.filter((node) => !fixed.has(node));
  const one = idle.length === 1;
  const fate =
    setting === 'hold' && request.inputsChange
      ? 'can change in every cycle'
      : setting === 'hold'
        ? one
          ? 'holds its value'
          : 'hold their values'
        : `${one ? 'becomes' : 'become'} ${Number(setting === 'one')}`;
  const subject = isCircuit
    ? count(idle.length, 'input bit')
    : `${count(idle.length, 'node')} without a rule`;
  const assumptions = [
    ...loaded.assumptions,
    ...(idle.length > 0 ? [`${subject} ${fate}: ${nameList(idle.map((node) => network.names[node]))}.`] : []),
    ...(fixed.size > 0 ? [`Fixed: ${commaSeparated(request.fix).join(', ')}.`] : []),
  ];
  if (setting !== 'hold') for (const node of idle) fixed.set(node, setting === 'one');
  return { ...loaded, network: fixNodes(network, fixed), fixed, assumptions };
}

function refuse({ path, text }: Source): never {
  if (hasExtension(path, ['.net']))
    throw InputError.of(
      text.trim() === ''
        ? `${path} is empty`
        : `${path} reads like a Petri net in TINA's format, not a Boolean network`,
      "boolSim's lines read 'A&^B -> C' or 'A -| C'",
    );
  throw InputError.of(
    `cannot tell what kind of Boolean network ${path} is`,
    'its name must end in .bnet, .net, .sbml, .v, .sv or .lotos, or in .xml if it is SBML',
  );
}

async function readNetwork(
  source: Source,
  format: 'bnet' | 'boolsim' | 'sbml',
  { top, param, resetPort, shared }: NetworkRequest,
): Promise<AsWritten> {
  const flag =
    top !== undefined ? '--top' : param.length > 0 ? '--param' : resetPort !== undefined && '--reset-port';
  if (flag && !shared) throw InputError.of(`${flag} means nothing for ${source.path}`);
  const diagnostics = new Diagnostics(source);
  const parsed: ParsedNetwork =
    format === 'sbml'
      ? (await import('../../spec/boolean/read-sbml.js')).readSbml(source)
      : (format === 'bnet' ? readBnet : readBoolsim)(diagnostics);
  const { network, spanOf, unregulated = network.inputs } = parsed;
  return { network, spanOf, unregulated, warnings: diagnostics.all, assumptions: [] };
}

async function readCircuit(path: string, request: NetworkRequest, context: JobContext): Promise<AsWritten> {
  const [{ synthesisedCircuit, verilogCircuit }, { circuitNetwork }] = await Promise.all([
    import('../check/circuits.js'),
    import('../../checkers/boolean/netlist.js'),
  ]);
  const isVerilog = hasExtension(path, ['.v', '.sv']);
  if (!isVerilog && request.resetPort !== undefined && !request.shared)
    throw InputError.of(`--reset-port means nothing for ${path}`);
  const given = Object.entries(request).filter(([key]) => Object.hasOwn(MODEL_OPTIONS, key));
  // Watching no name keeps all names, and only the registers that an output depends on.
  const options = { ...resolveOptions(MODEL_OPTIONS, Object.fromEntries(given)), watch: () => false };
  const read = await (isVerilog ? verilogCircuit : synthesisedCircuit)(path, options, context);
  const circuit = circuitNetwork(read.harness, read.probes);
  const { network } = circuit;
  if (network.inputs.length === network.names.length)
    throw InputError.of(
      `${path} has no register that an output depends on`,
      'so it has no state to settle in',
    );
  return {
    network,
    circuit,
    unregulated: network.inputs,
    warnings: read.warnings ?? [],
    assumptions: read.assumptions ?? [],
  };
}
