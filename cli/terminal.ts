import { formatDiagnostic } from '../spec/diagnostics.js';
import type { JobResult, Progress } from '../jobs/job.js';

const EXIT_STATUS: Readonly<Record<JobResult['status'], number>> = {
  done: 0,
  fails: 1,
  invalid: 2,
  unknown: 3,
};

/** Rewrites one line of a terminal's stderr; `undefined` clears it. */
export function showProgress(progress: Progress | undefined): void {
  if (!process.stderr.isTTY) return;
  const percent = progress?.fraction === undefined ? '' : ` ${Math.round(100 * progress.fraction)}%`;
  process.stderr.write(`\r\x1b[K${progress ? `${progress.stage}…${percent}` : ''}`);
}

export function printResult(result: JobResult, json: boolean): void {
  for (const diagnostic of result.diagnostics) console.error(formatDiagnostic(diagnostic));
  if (json) console.log(JSON.stringify(result.summary));
  else if (result.text) console.log(result.text);
  process.exitCode = EXIT_STATUS[result.status];
}
