import { checkFlows } from '../../checkers/atlantif/static/check.js';
import { readModule } from '../../spec/atlantif/check.js';
import type { Module } from '../../spec/atlantif/module.js';
import { Diagnostics, type Diagnostic } from '../../spec/diagnostics.js';
import type { JobContext } from '../job.js';

export interface LoadedModule {
  readonly module: Module;
  readonly warnings: readonly Diagnostic[];
}

/** Reads a module and makes every static check. Throws an `InputError`. */
export function loadModule(path: string, context: JobContext): LoadedModule {
  const diagnostics = new Diagnostics(context.read(path));
  const module = readModule(diagnostics);
  checkFlows(module, diagnostics);
  diagnostics.stopIfFailed();
  return { module, warnings: diagnostics.all };
}
