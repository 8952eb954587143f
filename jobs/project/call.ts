// A job's call in its three forms: saved, as a request to run, and as a command line.
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { z } from 'zod';
import { didYouMean, InputError } from '../../spec/diagnostics.js';
import { JOB_SCHEMAS } from '../catalogue.js';
import type { JobRequest } from '../job.js';
import { flagName, namesFolder, type JobCall, type JobSchema, type OptionSchema } from '../schema.js';

export const CALL: z.ZodType<JobCall> = z.object({
  command: z.string(),
  inputs: z.array(z.string()).min(1),
  options: z.record(z.string(), z.union([z.string(), z.boolean(), z.array(z.string())])),
});

/** The jobs that work on sources and write nothing by themselves. */
const ON_SOURCES = JOB_SCHEMAS.filter(({ inputs }) => inputs[0]?.extensions);

function schemaOf(command: string): JobSchema {
  const schema = ON_SOURCES.find((each) => each.command === command);
  if (schema) return schema;
  const commands = ON_SOURCES.map((each) => each.command);
  const hint = didYouMean(command, commands) ?? `the jobs are: ${commands.join(', ')}`;
  throw InputError.of(`'${command}' is not a job that runs on a project's sources`, hint);
}

/** What the file of a path option is called: the bare name that was given, or else one after the first input. */
function fileName(key: string, { placeholder = '' }: OptionSchema, input: string, given: unknown): string {
  if (typeof given === 'string' && /^[\p{L}\p{N}_][\p{L}\p{N}_.+ -]*$/u.test(given)) return given;
  const [, stem, ending] = /^(.[^.]*)(.*)$/s.exec(basename(input)) ?? ['', key, ''];
  const wanted = /(\.\w+)+/.exec(placeholder)?.[0] ?? (key === 'output' ? ending : `.${key}`);
  // The command that is shown for the job must not overwrite its source.
  return stem + (wanted === ending ? '.out' : '') + wanted;
}

/** The options to run with. A call may come from anyone's project, so it cannot make a job write to disk. */
function optionsOf({ command, inputs, options }: JobCall, folder: string): JobCall['options'] {
  const schemas = schemaOf(command).options;
  const given = Object.entries(options).flatMap(([key, value]) => {
    if (!Object.hasOwn(schemas, key)) throw InputError.of(`'${command}' has no option '${key}'`);
    const option = schemas[key];
    if (option.commandLineOnly)
      throw InputError.of(`${flagName(key, option)} works only on the command line, not in a saved job`);
    if (option.kind !== 'path') return [[key, value]];
    return value && !namesFolder(option) ? [[key, fileName(key, option, inputs[0], value)]] : [];
  });
  const folders = Object.keys(schemas).filter((key) => namesFolder(schemas[key]));
  return Object.fromEntries([...given, ...folders.map((key) => [key, folder])]);
}

/** A job's files are always made, under bare names, so that exporting them needs no second run. */
export function requestOf(call: JobCall, texts: JobRequest['texts'], sealed: boolean): JobRequest {
  const { command, inputs } = call;
  return { command, inputs, options: optionsOf(call, '.'), texts, sealed, wantsView: true };
}

export const quoted = (word: string): string =>
  /^[\p{L}\p{N}_@%+=:,./-]+$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

/** The command that repeats a call, for a POSIX shell. A job that this Weft lacks is shown without options. */
export function commandLine(call: JobCall): string {
  const inputs = call.inputs.map((input) => (input.startsWith('-') ? `./${input}` : input));
  const words = ['weft', ...call.command.split(' '), ...inputs];
  try {
    const schemas = schemaOf(call.command).options;
    for (const [key, value] of Object.entries(optionsOf(call, 'out'))) {
      const option = schemas[key];
      const flag = option.short ? `-${option.short}` : flagName(key, option);
      if (option.kind !== 'flag') words.push(...[value].flat().flatMap((item) => [flag, String(item)]));
      else if (value !== option.default) words.push(flag);
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return words.map(quoted).join(' ');
}

/** Reads the words that follow `weft` on a command line. */
export function parseCall(words: readonly string[]): JobCall {
  const length = JOB_SCHEMAS.some(({ command }) => command.startsWith(`${words[0]} `)) ? 2 : 1;
  const schema = schemaOf(words.slice(0, length).join(' '));
  const flags = Object.entries(schema.options).map(([key, option]) => ({
    key,
    option,
    name: flagName(key, option).slice(2),
  }));
  const table = flags.map(({ name, option: { kind, short } }) => [
    name,
    { type: kind === 'flag' ? 'boolean' : 'string', multiple: kind === 'list', ...(short && { short }) },
  ]);
  try {
    const { values, positionals } = parseArgs({
      args: words.slice(length),
      options: Object.fromEntries(table) as Record<string, { type: 'string' }>,
      allowPositionals: true,
    });
    const options = flags.flatMap(({ key, name, option }) => {
      if (values[name] === undefined || namesFolder(option)) return [];
      if (option.kind === 'path') return [[key, basename(values[name]!)]];
      return [[key, option.kind === 'flag' ? !option.default : values[name]]];
    });
    return { command: schema.command, inputs: positionals, options: Object.fromEntries(options) };
  } catch (error) {
    const [cause] = (error as Error).message.split(/\.\s/);
    throw InputError.of(`in the job: ${cause}`, `'weft ${schema.command} --help' lists its options`);
  }
}

/** The seed that a run used: the option's, or else the one that its input named. */
export function seedOf({ command, options }: JobCall, view: unknown): number | null {
  const option = schemaOf(command).options.seed;
  const fallback = option?.kind === 'number' ? option.default : undefined;
  const seed = Number(options.seed ?? fallback ?? (view as { seed?: unknown } | undefined)?.seed);
  return Number.isSafeInteger(seed) ? seed : null;
}
