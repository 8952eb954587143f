// From a file and a job's options to a checked specification, and on to a circuit.
import { loadSolver } from '../../solvers/highs.js';
import { Diagnostics, didYouMean, InputError } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import type { Process, System } from '../../spec/process/model.js';
import { readSpecification } from '../../spec/process/read.js';
import { describeValues, pack, parseScalar, scalarsOf, wrap, type Type } from '../../spec/process/types.js';
import type { Source } from '../../spec/source.js';
import { MAX_FIFO_DEPTH } from '../../synth/concurrent/fifo.js';
import { synthesise, type Design, type SynthesisOptions } from '../../synth/synthesise.js';
import type { JobContext } from '../job.js';
import { commaSeparated, splitAssignment } from '../options.js';
import type { OptionValues } from '../schema.js';
import { readResources } from './resources/read.js';
import { resetStyle } from './reset.js';
import type { CIRCUIT_OPTIONS, TOP_OPTIONS } from './schema.js';

export type CircuitOptions = OptionValues<typeof CIRCUIT_OPTIONS>;

export function loadSystem(diagnostics: Diagnostics, options: OptionValues<typeof TOP_OPTIONS>): System {
  const specification = readSpecification(diagnostics);
  const names = specification.processes.map(({ name }) => name);
  const top = specification.processes.find(({ name }) => name === (options.top ?? name));
  if (!top)
    throw InputError.of(
      `--top: there is no process '${options.top}'`,
      didYouMean(options.top!, names) ?? `the processes are ${names.join(', ')}`,
    );
  return { specification, top, args: parameterValues(top, options.param) };
}

export async function loadDesign(
  path: string,
  options: CircuitOptions,
  context: JobContext,
): Promise<[Design, Diagnostics]> {
  const solver = options.units.length > 0 ? await loadSolver() : undefined;
  const settings = { ...synthesisOptions(options), solver };
  return designOf(context.read(path), options, settings, context);
}

/** All but the solver, which limits on units need. */
export function synthesisOptions(options: CircuitOptions): SynthesisOptions {
  const { ports, control, ii } = options;
  return {
    resources: readResources(options),
    reset: resetStyle(options),
    ports,
    control,
    ii,
    fifos: readFifos(options),
  };
}

export function designOf(
  source: Source,
  top: OptionValues<typeof TOP_OPTIONS>,
  settings: SynthesisOptions,
  { checkpoint }: JobContext,
): [Design, Diagnostics] {
  const diagnostics = new Diagnostics(source);
  const design = withinStack(diagnostics, () =>
    synthesise(loadSystem(diagnostics, top), settings, diagnostics, checkpoint),
  );
  return [design, diagnostics];
}

function readFifos({ fifo, control }: CircuitOptions): Map<string, number> {
  const depths = commaSeparated(fifo).map((assignment): [string, number] => {
    const [name, text] = splitAssignment('--fifo', assignment, 'g=4');
    if (!/^\d+$/.test(text) || Number(text) < 1 || Number(text) > MAX_FIFO_DEPTH)
      throw InputError.of(`--fifo: the depth for ${name} must be from 1 to ${MAX_FIFO_DEPTH}, not '${text}'`);
    return [name, Number(text)];
  });
  if (depths.length > 0 && control !== 'concurrent')
    throw InputError.of('--fifo goes between two controllers', 'add --control concurrent');
  return new Map(depths);
}

/** Sequences may be of any length, but nesting takes stack. Running out is the input's size, not a bug. */
export function withinStack<Result>(diagnostics: Diagnostics, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof RangeError) || !error.message.includes('call stack')) throw error;
    return diagnostics.fatal(
      { start: 0, end: 0 },
      'this specification nests too deeply',
      'move its inner parts into processes of their own',
    );
  }
}

/** Reads values such as `5` or `3:true`: one scalar after another, with colons between. Returns their bits. */
export function readValues(types: readonly Type[], text: string, subject: string): bigint {
  const scalars = types.flatMap(scalarsOf);
  const parts = text.split(':').map((part) => part.trim());
  if (parts.length !== scalars.length) {
    throw InputError.of(
      `${subject} takes ${count(scalars.length, 'value')} at a time, not '${text}'`,
      "join the values of one event with ':', and events with ','",
    );
  }
  const values = scalars.map((type, i) => {
    const value = parseScalar(type, parts[i]);
    if (value === undefined)
      throw InputError.of(
        `${subject}: '${parts[i]}' is not a value of ${type.name}`,
        `${type.name} holds ${describeValues(type)}`,
      );
    return value;
  });
  return pack(scalars, values);
}

function parameterValues({ name, parameters }: Process, assignments: readonly string[]): bigint[] {
  const values = parameters.map(() => 0n);
  const names = parameters.map((parameter) => parameter.name);
  for (const assignment of commaSeparated(assignments)) {
    const [key, text] = splitAssignment('--param', assignment, 'n=3');
    const index = names.indexOf(key);
    if (index < 0)
      throw InputError.of(`--param: '${name}' has no parameter '${key}'`, didYouMean(key, names));
    values[index] = wrap(
      parameters[index].type,
      readValues([parameters[index].type], text, `--param ${key}`),
    );
  }
  return values;
}
