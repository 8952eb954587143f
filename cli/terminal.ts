import { fstatSync, writeFileSync } from 'node:fs';
import { printable } from '../jobs/tables.js';
import { formatDiagnostic } from '../spec/diagnostics.js';
import { fileError } from '../jobs/files.js';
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
  process.stderr.write(
    `\r\x1b[K${progress ? progressLine(progress, process.uptime(), process.stderr.columns) : ''}`,
  );
}

/** A line that wrapped could not be rewritten, so a long stage is cut. */
export function progressLine({ stage, fraction }: Progress, seconds: number, columns: number): string {
  const percent = fraction === undefined ? '' : ` ${Math.round(100 * fraction)}%`;
  const tail = `…${percent}${seconds < 1 ? '' : ` (${Math.floor(seconds)} s)`}`;
  return printable(stage).slice(0, Math.max(0, (columns || Infinity) - 1 - tail.length)) + tail;
}

export function printResult(result: JobResult, json: boolean): void {
  for (const diagnostic of result.diagnostics) console.error(formatDiagnostic(diagnostic));
  process.exitCode = EXIT_STATUS[result.status];
  if (json) print(JSON.stringify(result.summary));
  else if (result.text) print(withoutControls(result.text));
}

export function watchStreams(): void {
  process.stdout.on('error', outputFailed);
  process.stderr.on('error', () => undefined);
}

/** Control characters in a user's names must not reach the terminal. */
const withoutControls = (text: string): string => text.replace(/[^\P{Cc}\t\n]/gu, '\uFFFD');

function print(text: string): void {
  try {
    // To a file, Node's stream writes once and ignores how much the disk took.
    if (fstatSync(1).isFile()) writeFileSync(1, `${text}\n`);
    else console.log(text);
  } catch (error) {
    outputFailed(error as Error);
  }
}

function outputFailed(error: NodeJS.ErrnoException): void {
  // A reader that stops early, as `head` does, is no failure.
  if (error.code === 'EPIPE') return;
  console.error(fileError('write', 'the output', error).message);
  process.exitCode = EXIT_STATUS.invalid;
}
