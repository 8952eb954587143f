import { Diagnostics } from '../../spec/diagnostics.js';
import { readProgram } from '../../spec/timed/program/translate.js';
import type { Ptia } from '../../spec/timed/ptia.js';
import { readPtia, type PtiaFile } from '../../spec/timed/read-ptia.js';
import type { JobContext } from '../job.js';
import { hasExtension } from '../schema.js';
import { PROGRAM_EXTENSION } from './extensions.js';

type Reading = Pick<JobContext, 'read'>;

/** Reads a program or, under any other name, automata. These may use the `inherited` parameters undeclared. */
export function loadAutomata(
  path: string,
  { read }: Reading,
  inherited?: Pick<Ptia, 'parameters' | 'counts'>,
): PtiaFile {
  if (!hasExtension(path, [PROGRAM_EXTENSION])) return readPtia(read(path), inherited);
  return { automata: [readProgram(read(path))], warnings: [] };
}

/** For a job that takes no network. */
export function loadAutomaton(
  path: string,
  context: Reading,
): { automaton: Ptia; warnings: PtiaFile['warnings'] } {
  const { automata, warnings } = loadAutomata(path, context);
  const [automaton, second] = automata;
  if (second)
    new Diagnostics(second.source!).fatal(second.span!, 'this file must hold one automaton, not a network');
  return { automaton, warnings };
}
