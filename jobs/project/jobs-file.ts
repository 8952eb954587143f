// A project's saved jobs as text, for version control.
import { z } from 'zod';
import { InputError } from '../../spec/diagnostics.js';
import { parseJson } from '../../spec/json.js';
import type { Source } from '../../spec/source.js';
import { CALL } from './call.js';
import type { SavedJob } from './store.js';

export const JOBS_FILE_NAME = 'weft-jobs.json';

const JOBS_FILE = z.strictObject({
  format: z.literal(1),
  jobs: z.array(z.intersection(z.object({ name: z.string() }), CALL)),
});

export function printJobs(jobs: readonly SavedJob[]): string {
  const file = { format: 1, jobs: jobs.map(({ name, call }) => ({ name, ...call })) };
  return `${JSON.stringify(file, undefined, 2)}\n`;
}

export function readJobs(source: Source): SavedJob[] {
  const refuse = (cause: string): InputError =>
    InputError.of(
      `${source.path} is not a list of jobs: ${cause}`,
      "'weft project export --jobs' writes one",
    );
  const json = parseJson(source, (cause) => {
    throw refuse(cause);
  });
  const { data, error } = JOBS_FILE.safeParse(json);
  if (error) throw refuse(`at '${error.issues[0].path.join('.')}': ${error.issues[0].message}`);
  return data.jobs.map(({ name, ...call }) => ({ name, call }));
}
