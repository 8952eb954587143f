// From a file and the job's options to the journey that they name.
import type { Limits } from '../../../solvers/limits.js';
import { didYouMean, InputError, type Diagnostic } from '../../../spec/diagnostics.js';
import { parseNode } from '../../../spec/network/names.js';
import { Rational } from '../../../spec/timed/rational.js';
import type { Journey } from '../../../synth/timed/journey.js';
import type { JobContext } from '../../job.js';
import { resolveOptions } from '../../options.js';
import { hasExtension, type OptionValues } from '../../schema.js';
import { CIRCUIT_OPTIONS } from '../../circuit/schema.js';
import { CIRCUIT_EXTENSIONS, TDMA_EXTENSIONS, type DERIVE } from './schema.js';

export type DeriveOptions = OptionValues<typeof DERIVE.options>;

type Loader = (
  inputs: readonly string[],
  options: DeriveOptions,
  context: JobContext,
  limits: Limits,
) => Promise<{ journey: Journey; warnings: readonly Diagnostic[] }>;

const FOR_CIRCUITS = ['top', 'param', 'units', 'latency', 'pipelined', 'clock'] as const;

export const loadJourney: Loader = (inputs, ...rest) => {
  const [path] = inputs;
  if (hasExtension(path, ['.system.yaml', '.system.yml']))
    throw InputError.of(
      'a system has no single route or schedule',
      "give a core's .lotos file, or the network as a .noc.yaml file with the flow's two nodes",
    );
  if (hasExtension(path, CIRCUIT_EXTENSIONS)) return ofCircuit(inputs, ...rest);
  return hasExtension(path, TDMA_EXTENSIONS) ? ofTdmaFlow(inputs, ...rest) : ofRoute(inputs, ...rest);
};

export function readTime(flag: string, text: string | undefined): Rational | undefined {
  if (text === undefined) return undefined;
  const time = Rational.parse(text);
  if (time && time.sign >= 0) return time;
  throw InputError.of(`${flag}: '${text}' is not a time`, 'write a number such as 40, 2.5 or 7/3');
}

function refuseOptions(
  options: DeriveOptions,
  keys: readonly (keyof DeriveOptions)[],
  subject: string,
): void {
  const given = keys.find((key) => [options[key] ?? []].flat().length > 0);
  if (given) throw InputError.of(`--${given} does not apply to ${subject}`);
}

function indexOf(flag: string, what: string, name: string, names: readonly string[]): number {
  if (names.includes(name)) return names.indexOf(name);
  const hint = didYouMean(name, names) ?? `the ${what}s are ${names.join(', ')}`;
  throw InputError.of(`${flag}: there is no ${what} '${name}'`, hint);
}

const ofRoute: Loader = async ([path, ...overrides], options, { read }, limits) => {
  refuseOptions(options, ['flow', ...FOR_CIRCUITS], 'a network');
  const [{ loadNetwork }, { routeJourney }] = await Promise.all([
    import('../../noc/load.js'),
    import('../../../synth/timed/route.js'),
  ]);
  const { network, warnings } = await loadNetwork(path, overrides, read);
  const node = (key: 'from' | 'to', otherwise: number): number =>
    parseNode(network.topology, options[key] ?? String(otherwise), (message, hint) => {
      throw InputError.of(`--${key}: ${message}`, hint);
    });
  const [from, to] = [node('from', 0), node('to', network.topology.nodes - 1)];
  return {
    journey: routeJourney(network, { from, to, retry: readTime('--retry', options.retry) }, limits),
    warnings,
  };
};

const ofTdmaFlow: Loader = async ([path, ...overrides], options, { read }, limits) => {
  refuseOptions(options, ['from', 'to', ...FOR_CIRCUITS], 'a TDMA system');
  const [{ loadWithSlots }, { tdmaJourney }] = await Promise.all([
    import('../../tdma/load.js'),
    import('../../../synth/timed/tdma-flow.js'),
  ]);
  const { system, warnings } = loadWithSlots(read(path), overrides);
  const names = system.flows.map(({ name }) => name);
  const flow = indexOf('--flow', 'flow', options.flow ?? names[0], names);
  return { journey: tdmaJourney(system, flow, readTime('--retry', options.retry), limits), warnings };
};

const ofCircuit: Loader = async ([path, override], options, context, limits) => {
  refuseOptions(options, ['flow', 'retry'], 'a circuit');
  if (override !== undefined) throw InputError.of(`a circuit takes no override such as '${override}'`);
  const [{ loadDesign }, { scheduleJourney }] = await Promise.all([
    import('../../circuit/load.js'),
    import('../../../synth/timed/schedule.js'),
  ]);
  const [design, diagnostics] = await loadDesign(
    path,
    { ...resolveOptions(CIRCUIT_OPTIONS, {}), ...options },
    context,
  );
  const [part] = design.parts;
  if (part.kind !== 'controller') throw new Error('a circuit without --ii has a controller');
  const { gates } = part.binding.machine.schedule.flow;
  if (gates.length === 0) throw InputError.of('this circuit has no visible gate to measure from');
  const names = gates.map(({ name }) => name);
  const input = gates.find(({ direction }) => direction === 'input') ?? gates[0];
  const output = gates.findLast(({ direction }) => direction === 'output') ?? input;
  const request = {
    name: design.rtl.module.name,
    source: diagnostics.source,
    from: indexOf('--from', 'gate', options.from ?? input.name, names),
    to: indexOf('--to', 'gate', options.to ?? output.name, names),
    period: Rational.parse(String(options.clock ?? design.period))!,
  };
  return { journey: scheduleJourney(part.binding, request, limits), warnings: diagnostics.all };
};
