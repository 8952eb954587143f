// The `weft project` commands that change or list a project. Unlike other jobs, they write as they go.
import { basename, resolve } from 'node:path';
import { didYouMean, InputError } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import { JOB_SCHEMAS } from '../catalogue.js';
import { readBytes } from '../files.js';
import type { Job, JobResult } from '../job.js';
import { printable } from '../tables.js';
import { resolveOptions } from '../options.js';
import { namesInput } from '../schema.js';
import { writtenLines } from '../wording.js';
import { commandLine, parseCall, requestOf } from './call.js';
import { uninterrupted } from '../write.js';
import { createDatabase } from './database.js';
import { writeInto, type NamedContent } from './folder.js';
import { JOBS_FILE_NAME, printJobs, readJobs } from './jobs-file.js';
import { staleness, textHash, textOf } from './results.js';
import type * as schemas from './schema.js';
import { withProject, type ProjectStore, type SavedJob } from './store.js';

function done(summary: object, lines: readonly string[]): JobResult {
  return { status: 'done', summary, text: lines.join('\n'), diagnostics: [], files: [] };
}

export const newProject: Job<typeof schemas.PROJECT_NEW> = async ([path]) => {
  await uninterrupted(() => createDatabase(path));
  const caution = {
    severity: 'warning',
    message: 'the window opens only names that end in .weft as projects',
  } as const;
  return {
    ...done({ project: path }, [`Made ${path}`]),
    diagnostics: /\.weft$/i.test(path) ? [] : [caution],
  };
};

/** A mistake in a job shows when it is saved, not first in someone's CI. */
function saveChecked(store: ProjectStore, { name, call }: SavedJob): void {
  const request = requestOf(call, {}, true);
  const { inputs, options } = JOB_SCHEMAS.find(({ command }) => command === call.command)!;
  resolveOptions(options, request.options!);
  const required = inputs.filter(({ rest }) => !rest);
  if (call.inputs.length < required.length || (call.inputs.length > required.length && !inputs.at(-1)!.rest))
    throw InputError.of(`'${call.command}' takes ${required.map((input) => input.name).join(' and ')}`);
  const sources = store.sources().map((source) => source.name);
  const sourceName = (path: string): string => {
    if (sources.includes(basename(path))) return basename(path);
    const hint = didYouMean(basename(path), sources) ?? "add it with 'weft project add'";
    throw InputError.of(`the job ${name} reads ${path}, which is not in the project`, hint);
  };
  const named = Object.entries(call.options).map(([key, value]) => [
    key,
    namesInput(options[key]) ? sourceName(String(value)) : value,
  ]);
  const given = call.inputs.map((input, i) => (i < required.length ? sourceName(input) : input));
  store.saveJob({ name, call: { ...call, inputs: given, options: Object.fromEntries(named) } });
}

/** Files as sources. Two of one name would silently become one, so they are refused. */
export function readAsSources(paths: readonly string[]): { name: string; content: Uint8Array }[] {
  const first = new Map<string, string>();
  return paths.map((path) => {
    const name = basename(path);
    const other = first.get(name) ?? path;
    if (other !== path)
      throw InputError.of(`${other} and ${path} would both be called ${name}`, 'rename one');
    first.set(name, path);
    return { name, content: readBytes(path) };
  });
}

export const addToProject: Job<typeof schemas.PROJECT_ADD> = ([path, ...files], options, context) =>
  withProject(path, (store) => {
    if (files.length === 0 && options.jobs === undefined) throw InputError.of('name the files to add');
    const jobs = options.jobs === undefined ? [] : readJobs(context.read(options.jobs));
    // So that `add DIR/*` undoes `export DIR --jobs`.
    const sources = readAsSources(
      files.filter((file) => options.jobs === undefined || resolve(file) !== resolve(options.jobs)),
    );
    return store.atomically(() => {
      const changes = sources.map(({ name, content }) => ({ name, change: store.saveSource(name, content) }));
      for (const job of jobs) saveChecked(store, job);
      return done({ sources: changes, jobs: jobs.map(({ name }) => name) }, [
        ...changes.map(({ name, change }) => `${name}: ${change}`),
        ...jobs.map(({ name }) => `Saved the job ${name}`),
      ]);
    });
  });

export const saveJob: Job<typeof schemas.PROJECT_SAVE> = ([path, name, ...words]) =>
  withProject(path, (store) => {
    if (words.length === 0)
      throw InputError.of('the job is missing', `write it after '--': ${name} -- synth design.lotos`);
    saveChecked(store, { name, call: parseCall(words[0] === 'weft' ? words.slice(1) : words) });
    return done({ jobs: [name] }, [`Saved the job ${name}`]);
  });

export const removeFromProject: Job<typeof schemas.PROJECT_REMOVE> = ([path, ...sources], { job: jobs }) =>
  withProject(path, (store) =>
    store.atomically(() => {
      if (sources.length + jobs.length === 0) throw InputError.of('name a source, or a job with --job');
      for (const name of sources)
        if (!store.removeSource(name)) throw InputError.of(`${path} has no source ${name}`);
      for (const name of jobs) if (!store.removeJob(name)) throw InputError.of(`${path} has no job ${name}`);
      return done(
        { sources, jobs },
        [...sources, ...jobs].map((name) => `Removed ${name}`),
      );
    }),
  );

export const listProject: Job<typeof schemas.PROJECT_LIST> = ([path]) =>
  withProject(path, (store) => {
    const stored = store.sources();
    const hashes = new Map(stored.map(({ name, content }) => [name, textHash(textOf(content))]));
    const sources = stored.map(({ name, content, sha256 }) => ({ name, bytes: content.length, sha256 }));
    const jobs = store.jobs().map(({ name, call }) => ({ name, command: commandLine(call) }));
    const results = store.results().map(({ call, ...record }) => ({
      ...record,
      command: commandLine(call),
      stale: staleness(record, (name) => hashes.get(name)) ?? null,
    }));
    const lines = [
      count(sources.length, 'source'),
      ...sources.map(({ name, bytes }) => `  ${name}, ${count(bytes, 'byte')}`),
      count(jobs.length, 'saved job'),
      ...jobs.map(({ name, command }) => `  ${name}: ${command}`),
      count(results.length, 'result'),
      ...results.map(
        ({ id, started, status, command, stale }) =>
          `  ${id}  ${started.slice(0, 16)}Z  ${status}  ${command}${stale ? `  (stale: ${stale})` : ''}`,
      ),
    ];
    return done({ sources, jobs, results }, lines.map(printable));
  });

export const exportProject: Job<typeof schemas.PROJECT_EXPORT> = ([path, folder], options) =>
  withProject(path, async (store) => {
    const files: NamedContent[] = store.sources();
    if (options.jobs && files.some(({ name }) => name === JOBS_FILE_NAME))
      throw InputError.of(
        `--jobs would overwrite the source ${JOBS_FILE_NAME}`,
        'remove or rename that source',
      );
    if (options.jobs) files.push({ name: JOBS_FILE_NAME, content: printJobs(store.jobs()) });
    const paths = await uninterrupted(() => writeInto(folder, files, path));
    return done(
      { files: paths },
      paths.length > 0 ? writtenLines(paths) : ['Nothing was written: the project is empty.'],
    );
  });
