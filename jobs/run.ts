import { didYouMean, InputError, LimitError } from '../spec/diagnostics.js';
import { Source } from '../spec/source.js';
import { capitalised, inWords } from '../spec/words.js';
import { JOB_SCHEMAS } from './catalogue.js';
import { readOversized, readText, sameFileName, textSource } from './files.js';
import { betterJobs } from './for-file.js';
import type { JobCode, JobContext, JobRequest, JobResult, Progress } from './job.js';
import { blamingSize } from './oversize.js';
import { EQUIV_CODE } from './timed/equiv/code.js';
import { PARAMS_CODE } from './timed/params/code.js';
import { DERIVE_CODE } from './timed/derive/code.js';
import { ATLANTIF_CODE } from './atlantif/code.js';
import { EXPORT_CODE } from './timed/export/code.js';
import { resolveOptions } from './options.js';
import { inputsFor, type JobSchema } from './schema.js';
import { verdictLine } from './wording.js';

/** A job's code loads only when it runs, which keeps start-up fast. */
const JOBS: JobCode = {
  synth: async () => (await import('./circuit/synth.js')).synth,
  sim: async () => (await import('./circuit/sim.js')).sim,
  explore: async () => (await import('./explore/explore.js')).explore,
  schedule: async () => (await import('./schedule/schedule.js')).scheduleGraph,
  prove: async () => (await import('./prove/prove.js')).proveCircuit,
  lint: async () => (await import('./lint/lint.js')).lint,
  lts: async () => (await import('./check/lts.js')).lts,
  check: async () => (await import('./check/check.js')).check,
  compare: async () => (await import('./check/compare.js')).compareModels,
  'noc sim': async () => (await import('./noc/sim.js')).simulateNetwork,
  'noc sweep': async () => (await import('./noc/sweep/sweep.js')).sweepNetwork,
  'noc verify': async () => (await import('./noc/verify/verify.js')).verifyNetwork,
  'noc repair': async () => (await import('./noc/repair/repair.js')).repairNetwork,
  'noc rtl': async () => (await import('./noc/rtl/rtl.js')).buildNetwork,
  'noc merge': async () => (await import('./noc/merge.js')).mergeShards,
  'noc model': async () => (await import('./noc/model/model.js')).modelNetwork,
  'noc tdm': async () => (await import('./tdm/schedule.js')).scheduleTdm,
  'noc map': async () => (await import('./tdm/map.js')).mapTasks,
  'noc lint': async () => (await import('./noc/lint.js')).lintNetwork,
  'tdma verify': async () => (await import('./tdma/verify.js')).verifySystem,
  'tdma sim': async () => (await import('./tdma/sim.js')).simulateSystem,
  'tdma optimise': async () => (await import('./tdma/optimise.js')).optimiseSystem,
  'tdma lint': async () => (await import('./tdma/lint.js')).lintSystem,
  ...EQUIV_CODE,
  ...PARAMS_CODE,
  ...DERIVE_CODE,
  ...ATLANTIF_CODE,
  ...EXPORT_CODE,
  'petri classes': async () => (await import('./petri/classes.js')).countClasses,
  'petri convert': async () => (await import('./petri/convert.js')).convertNet,
  'sync export': async () => (await import('./modular/export.js')).exportSync,
  'sync lint': async () => (await import('./modular/lint.js')).lintSync,
  'system sim': async () => (await import('./system/sim.js')).simulateSystem,
  'system synth': async () => (await import('./system/synth.js')).synthesiseSystem,
  'system lint': async () => (await import('./system/lint.js')).lintSystem,
  'bool convert': async () => (await import('./boolean/models/convert.js')).convertNetwork,
  'bool lint': async () => (await import('./boolean/models/convert.js')).lintNetwork,
  'bool faults': async () => (await import('./boolean/hardware/faults.js')).studyFaults,
  'bool reach': async () => (await import('./boolean/boolsim/native.js')).reach,
  'bool experiment': async () => (await import('./boolean/boolsim/native.js')).experiment,
  boolsim: async () => (await import('./boolean/boolsim/boolsim.js')).boolsim,
  'boolsim-setutils': async () => (await import('./boolean/boolsim/setutils.js')).setutils,
  'bool attractors': async () => (await import('./boolean/attractors/attractors.js')).attractors,
  'bool infer': async () => (await import('./boolean/infer/infer.js')).inferNetwork,
  'bool generate': async () => (await import('./boolean/infer/generate.js')).generateNetwork,
  'bool fixed': async () => (await import('./boolean/stable/fixed.js')).findFixedPoints,
  'bool reduce': async () => (await import('./boolean/stable/reduce.js')).reduceNetwork,
  'bool paths': async () => (await import('./boolean/stable/paths.js')).listPaths,
  'bool asp': async () => (await import('./boolean/stable/asp.js')).solveProgram,
  'project new': async () => (await import('./project/commands.js')).newProject,
  'project add': async () => (await import('./project/commands.js')).addToProject,
  'project save': async () => (await import('./project/commands.js')).saveJob,
  'project remove': async () => (await import('./project/commands.js')).removeFromProject,
  'project list': async () => (await import('./project/commands.js')).listProject,
  'project export': async () => (await import('./project/commands.js')).exportProject,
  'project run': async () => (await import('./project/run.js')).runProject,
};

/** A job that is busy and silent for this long repeats its stage, so that every long job shows progress. */
const HEARTBEAT_MS = 1000;

export interface RunHooks {
  readonly onProgress?: (progress: Progress) => void;
  /** Called with each file that the job reads. */
  readonly onRead?: (path: string, text: string) => void;
  readonly signal?: AbortSignal;
}

/** Runs a job on this thread. Bad input and reached limits come back as results; only Weft's own bugs throw. */
export async function runJob(request: JobRequest, hooks: RunHooks = {}): Promise<JobResult> {
  try {
    const schema = schemaOf(request);
    const options = resolveOptions(schema.options, request.options ?? {});
    const context = createContext(request, hooks, options.timeLimit as number | undefined);
    const job = await jobCode(schema);
    try {
      return await job(request.inputs, options as never, context);
    } catch (error) {
      throw error instanceof InputError ? redirected(error, schema, request.inputs[0], context) : error;
    }
  } catch (error) {
    return failureResult(blamingSize(error, request.inputs));
  }
}

export function jobCode({ command }: JobSchema): ReturnType<JobCode[string]> {
  return JOBS[command]();
}

/** A file that is meant for another job is full of errors, and only that one matters. */
function redirected(error: InputError, schema: JobSchema, path: string, context: JobContext): InputError {
  const hint = betterJobs(JOB_SCHEMAS, schema, path, () => context.read(path).text);
  if (hint === undefined) return error;
  const [first] = error.diagnostics;
  if (first.location) return InputError.of(`'weft ${schema.command}' does not read ${path}`, hint);
  return InputError.of(first.message, first.hint ? `${first.hint}; ${hint}` : hint);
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
      `'${command}' takes ${inWords(required.map((input) => input.name))}`,
      onlyWith && `${name} is only for a file that ends in ${inWords(onlyWith, 'or')}`,
    );
  }
  return schema;
}

function textFor({ texts = {}, sealed }: JobRequest, path: string): [path: string, text: string] {
  if (Object.hasOwn(texts, path)) return [path, texts[path]];
  if (!sealed) return [path, readText(path)];
  const { name } = new Source(path, '');
  const found = sameFileName(name, Object.keys(texts));
  if (found !== undefined) return [found, texts[found]];
  const hint = didYouMean(name, Object.keys(texts)) ?? 'add it to the project';
  throw InputError.of(`cannot read ${path}: the project has no such source`, hint);
}

export function createContext(request: JobRequest, hooks: RunHooks, timeLimit?: number): JobContext {
  const deadline = performance.now() + 1000 * (timeLimit ?? Infinity);
  const timeout = timeLimit === undefined ? undefined : AbortSignal.timeout(Math.ceil(1000 * timeLimit));
  const signal = AbortSignal.any([hooks.signal, timeout].filter((source) => source !== undefined));
  let [stage, fraction, shown] = ['Working', undefined as number | undefined, performance.now()];
  const progress = (now: Progress): void => {
    [stage, fraction, shown] = [capitalised(now.stage), now.fraction, performance.now()];
    hooks.onProgress?.({ ...now, stage });
  };
  return {
    signal,
    readLarge(path) {
      const isOnDisk = !request.sealed && !Object.hasOwn(request.texts ?? {}, path);
      return (isOnDisk && readOversized(path)) || Buffer.from(this.read(path).text);
    },
    wantsView: request.wantsView ?? false,
    read(path) {
      const [found, text] = textFor(request, path);
      hooks.onRead?.(found, text);
      return textSource(found, text);
    },
    progress,
    checkpoint() {
      // Timers do not fire during a long computation, so the clock is read too.
      const now = performance.now();
      if (timeout?.aborted || now > deadline) throw new LimitError(`the time limit of ${timeLimit} s passed`);
      if (signal.aborted) throw new LimitError('the job was cancelled');
      if (now - shown > HEARTBEAT_MS) progress({ stage, fraction });
    },
  };
}
