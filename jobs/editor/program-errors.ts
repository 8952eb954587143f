import { loadProgram } from '../intensional/load.js';
import type { Service } from './worker.js';

/** The mistakes in a SIGNAL program or an `.ilts` file. */
export const programErrors: Service<object, undefined> = async ([path], _options, context) => ({
  view: undefined,
  diagnostics: loadProgram(path, {}, context).warnings,
});
