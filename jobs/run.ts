import { didYouMean, InputError, LimitError } from '../spec/diagnostics.js';
import { inWords } from '../spec/words.js';
import { JOB_SCHEMAS } from './catalogue.js';
import { JOBS } from './code.js';
import { createContext, type RunHooks } from './context.js';
import { betterJobs } from './for-file.js';
import type { JobContext, JobRequest, JobResult } from './job.js';
import { blamingSize } from './oversize.js';
import { resolveOptions } from './options.js';
import { inputsFor, type JobSchema } from './schema.js';
import { verdictLine } from './wording.js';

/** Runs a job on this thread. Bad input and reached limits come back as results; only Weft's own bugs throw. */
export async function runJob(request: JobRequest, hooks: RunHooks = {}): Promise<JobResult> {
  try {
    const schema = schemaOf(request);
    const options = resolveOptions(schema.options, request.options ?? {});
    const context = createContext(request, hooks, options.timeLimit as number | undefined);
    const job = await JOBS[schema.command]();
    try {
      return await job(request.inputs, options as never, context);
    } catch (error) {
      throw error instanceof InputError ? redirected(error, schema, request.inputs[0], context) : error;
    }
  } catch (error) {
    return failureResult(blamingSize(error, request.inputs));
  }
}

/** A file that is meant for another job is full of errors, and only that one matters. */
function redirected(error: InputError, schema: JobSchema, path: string, context: JobContext): InputError {
  const hint = betterJobs(JOB_SCHEMAS, schema, path, () => context.read(path).text);
  if (hint === undefined) return error;
  const [first] = error.diagnostics;
  if (first.location) return InputError.of(`'weft ${schema.command}' does not read ${path}`, hint);
  return InputError.of(first.message, first.hint ? `${hint}; otherwise ${first.hint}` : hint);
}

export function failureResult(error: unknown): JobResult {
  if (error instanceof InputError) {
    const { diagnostics } = error;
    return { status: 'invalid', summary: { diagnostics }, text: '', diagnostics, files: [] };
  }
  if (!(error instanceof LimitError)) throw error;
  const summary = { verdict: 'unknown', limit: error.message };
  return {
    status: 'unknown',
    summary,
    text: verdictLine('unknown', error.message),
    diagnostics: [],
    files: [],
  };
}

function schemaOf({ command, inputs }: JobRequest): JobSchema {
  const schema = JOB_SCHEMAS.find((candidate) => candidate.command === command);
  if (!schema) throw InputError.of(`unknown command '${command}'`, didYouMean(command, Object.keys(JOBS)));
  const required = schema.inputs.filter((input) => !input.rest);
  const takesMore = inputsFor(schema, inputs[0] ?? '').at(-1)?.rest;
  if (inputs.length < required.length || (inputs.length > required.length && !takesMore)) {
    const { name, onlyWith } = schema.inputs.at(-1) ?? {};
    throw InputError.of(
      `'${command}' takes ${inWords(required.map((input) => input.name)) || 'only options'}`,
      inputs.map((input) => betterJobs(JOB_SCHEMAS, schema, input, () => '')).find(Boolean) ??
        (onlyWith
          ? `${name} is only for a file that ends in ${inWords(onlyWith, 'or')}`
          : 'add --help to see the usage'),
    );
  }
  return schema;
}
