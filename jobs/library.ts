// Everything that `import … from 'weft'` offers. Each export is a promise to keep, so there are few.
import type { JobRequest, JobResult } from './job.js';
import type { RunHooks } from './context.js';
import { runJob as run } from './run.js';

export { formatDiagnostic, type Diagnostic } from '../spec/diagnostics.js';
export type { JobRequest, JobResult, OutputFile, Progress } from './job.js';
export type { RunHooks } from './context.js';

/**
 * Runs a command on this thread. Bad input and reached limits come back as results; only Weft's own bugs throw.
 * `Summary` states which of the command's JSON keys the caller reads, and is not checked.
 */
export function runJob<Summary = Readonly<Record<string, unknown>>>(
  request: JobRequest,
  hooks?: RunHooks,
): Promise<JobResult<Summary>> {
  return run(request, hooks) as Promise<JobResult<Summary>>;
}
