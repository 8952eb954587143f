// The sentences that all jobs share, so that each thing is said in one way.
import { dirname, sep } from 'node:path';
import type { Diagnostic } from '../spec/diagnostics.js';
import { count } from '../spec/words.js';
import type { JobResult, STATUS } from './job.js';
import { printable } from './tables.js';

const MOST_FILES_NAMED = 12;

/** Scripts and the window's banner find a verdict by the start of this line. */
export function verdictLine(verdict: keyof typeof STATUS, reason: string): string {
  return `${verdict}: ${reason}`;
}

/** A line for each file or, past a dozen, one for the folder that holds them all. */
export function writtenLines(paths: readonly string[]): string[] {
  if (paths.length <= MOST_FILES_NAMED) return paths.map((path) => printable(`wrote ${path}`));
  const holdsAll = (folder: string): boolean => paths.every((path) => path.startsWith(folder + sep));
  let folder = dirname(paths[0]);
  while (!holdsAll(folder) && folder !== dirname(folder)) folder = dirname(folder);
  return [printable(`wrote ${count(paths.length, 'file')} in ${folder}`)];
}

/** The result of a proof that stood in the way of a build. A warning shows in the window, and beside `--json` too. */
export function notBuilt<Result extends Pick<JobResult, 'diagnostics'>>(
  proof: Result,
  doubt: string,
): Result {
  const message = `nothing was built, since ${doubt}`;
  const warning = { severity: 'warning', message, hint: '--force builds it as it is' };
  return { ...proof, diagnostics: [...proof.diagnostics, warning] };
}

/** For hardware that `--force` built in spite of `doubt`: a sentence for its notes, and a warning. */
export function builtByForce(doubt: string): { note: string; warning: Diagnostic } {
  return {
    note: `Built by force, though ${doubt}.`,
    warning: { severity: 'warning', message: doubt, hint: 'a run without --force shows why' },
  };
}
