import { join } from 'node:path';
import { didYouMean, InputError, type Diagnostic } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import { JobProcess } from '../job-process.js';
import type { Job, JobContext, JobResult } from '../job.js';
import { printable } from '../tables.js';
import { failureResult } from '../run.js';
import { writtenLines } from '../wording.js';
import { commandLine, requestOf } from './call.js';
import { uninterrupted } from '../write.js';
import { checkName, underBaseNames, writeInto } from './folder.js';
import { packBody, recordOf, textOf, type ResultBody } from './results.js';
import type { PROJECT_RUN } from './schema.js';
import { withProject, type SavedJob } from './store.js';

/** The first of these that any job has is the status of the whole. */
const WORST_FIRST: readonly JobResult['status'][] = ['invalid', 'fails', 'unknown', 'done'];

function chosenJobs(all: readonly SavedJob[], wanted: readonly string[]): readonly SavedJob[] {
  const names = all.map(({ name }) => name);
  const unknown = wanted.find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw InputError.of(`--job: there is no job '${unknown}'`, didYouMean(unknown, names));
  return wanted.length > 0 ? all.filter(({ name }) => wanted.includes(name)) : all;
}

function unfinished(limit: string): JobResult {
  return {
    status: 'unknown',
    summary: { verdict: 'unknown', limit },
    text: limit,
    diagnostics: [],
    files: [],
  };
}

/** Has no `record` if the job did not come to an end of its own. */
async function runSaved(
  { name, call }: SavedJob,
  sources: Readonly<Record<string, string>>,
  runner: JobProcess,
  { signal, progress }: JobContext,
): Promise<ResultBody & { record?: ReturnType<typeof recordOf> }> {
  const began = new Date();
  const texts: Record<string, string> = {};
  try {
    const outcome = await runner.run(requestOf(call, sources, true), {
      signal,
      onRead: (path, text) => (texts[path] = text),
      onProgress: ({ stage, fraction }) => progress({ stage: `Job ${printable(name)}: ${stage}`, fraction }),
    });
    if (outcome.kind === 'cancelled') return { texts, result: unfinished('the time limit passed') };
    if (outcome.kind === 'crashed')
      return { texts, result: unfinished(`the job crashed: ${outcome.message}`) };
    const body = { texts, result: outcome.result };
    return { ...body, record: recordOf(call, name, began, body) };
  } catch (error) {
    return { texts, result: failureResult(error) };
  }
}

/** Each job runs in a process apart, so that one which crashes does not take the others with it. */
export const runProject: Job<typeof PROJECT_RUN> = ([path], options, context) =>
  withProject(path, async (store) => {
    const chosen = chosenJobs(store.jobs(), options.job);
    const sources = Object.fromEntries(store.sources().map(({ name, content }) => [name, textOf(content)]));
    const runner = new JobProcess('foreground');
    const diagnostics: Diagnostic[] = [];
    const lines: string[] = [];
    const jobs = [];
    try {
      for (const job of chosen) {
        const { record, ...body } = await runSaved(job, sources, runner, context);
        const { status, summary, text, files } = body.result;
        diagnostics.push(...body.result.diagnostics);
        try {
          if (record && options.store) store.addResult(record, await packBody(body));
        } catch (error) {
          const [{ message }] = failureResult(error).diagnostics;
          diagnostics.push({
            severity: 'warning',
            message: `the result of ${job.name} was not kept: ${message}`,
          });
        }
        const folder = options.output && files.length > 0 && join(options.output, checkName(job.name));
        const written = folder
          ? await uninterrupted(() => writeInto(folder, underBaseNames(files), path))
          : [];
        jobs.push({ name: job.name, command: commandLine(job.call), status, summary, files: written });
        lines.push(`${job.name}: ${status}`, ...(text ? text.split('\n') : []).map((line) => `  ${line}`));
        lines.push(...writtenLines(written).map((line) => `  ${line}`));
      }
    } finally {
      runner.stop();
    }
    if (chosen.length === 0)
      diagnostics.push({
        severity: 'warning',
        message: `${path} has no saved jobs`,
        hint: "save one in the window, or with 'weft project save'",
      });
    const statuses = jobs.map(({ status }) => status);
    const passed = statuses.filter((status) => status === 'done').length;
    return {
      status: WORST_FIRST.find((status) => statuses.includes(status)) ?? 'done',
      summary: { jobs },
      text: [...lines, `${passed} of ${count(jobs.length, 'job')} done`].map(printable).join('\n'),
      diagnostics,
      files: [],
    };
  });
