import type { Service } from '../editor/worker.js';
import { loadModule } from './load.js';

/** The static checks, for the editor. */
export const moduleErrors: Service<object, undefined> = async ([path], _, context) => ({
  view: undefined,
  diagnostics: loadModule(path, context).warnings,
});
