import { basename } from 'node:path';
import type { LintView } from '../../figures/lint.js';
import type { Diagnostic } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import type { JobResult } from '../job.js';
import { printableLines } from '../tables.js';

/** A file that was read without errors. */
export interface CleanFile {
  readonly path: string;
  /** Such as `8×8 mesh`. */
  readonly holds: string;
  readonly warnings?: readonly Diagnostic[];
  /** Sentences on what is taken for granted. */
  readonly notes?: readonly string[];
}

export interface LintSummary {
  readonly diagnostics: readonly Diagnostic[];
}

/** How every lint job says that it found no error. */
export function lintResult(
  ...files: readonly CleanFile[]
): JobResult<LintSummary, LintView> & { view: LintView } {
  const diagnostics = files.flatMap(({ warnings = [] }) => warnings);
  const lines = files.flatMap(({ path, holds, warnings = [], notes = [] }) => [
    `${path}: ${holds}, no errors${warnings.length > 0 ? `, ${count(warnings.length, 'warning')}` : ''}`,
    ...notes,
  ]);
  const view = {
    sentences: files.flatMap(({ path, holds, notes = [] }) => [`${basename(path)}: ${holds}.`, ...notes]),
    warnings: diagnostics.map(({ location, message }) => ({
      place: location ? `${basename(location.file)}:${location.line}` : '',
      message,
    })),
  };
  const text = printableLines(lines);
  return { status: 'done', summary: { diagnostics }, text, diagnostics, files: [], view };
}
