// What the benchmarks of slot tables and Petri nets share.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { packagePath } from '../jobs/installation.js';

/** Runs the `weft` command, and times it by the wall clock from start to exit. */
export function timedWeft<Summary>(...args: string[]): Summary & { seconds: number } {
  const start = performance.now();
  const command = [packagePath('dist/weft.js'), ...args, '--json'];
  const { stdout, stderr, status } = spawnSync(process.execPath, command, {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (status !== 0)
    throw new Error(`weft ${args.join(' ')} ended with ${status}:\n${stderr}${stdout.slice(0, 400)}`);
  return { ...(JSON.parse(stdout) as Summary), seconds: Math.round((performance.now() - start) / 100) / 10 };
}

export function referencePath(relative: string): string {
  return resolve(process.env.WEFT_REFERENCE_DATA ?? '../shared/data', relative);
}

/** The rows of a table of reference data, by its column names. */
export function referenceRows(relative: string): Record<string, string>[] {
  const lines = readFileSync(referencePath(relative), 'utf8').split('\n');
  const [header, ...rows] = lines
    .filter((line) => line && !line.startsWith('#'))
    .map((line) => line.split('\t'));
  return rows.map((cells) => Object.fromEntries(header.map((name, column) => [name, cells[column]])));
}

/** Makes the benchmark fail at its end, and marks the row. */
export function judged(isMet: boolean): string {
  if (!isMet) process.exitCode = 1;
  return isMet ? 'yes' : 'NO';
}
