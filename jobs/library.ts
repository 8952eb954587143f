// Everything that `import … from 'weft'` offers. Each export is a promise to keep, so there are few.
export { formatDiagnostic, type Diagnostic } from '../spec/diagnostics.js';
export type { JobRequest, JobResult, OutputFile, Progress } from './job.js';
export { runJob, type RunHooks } from './run.js';
