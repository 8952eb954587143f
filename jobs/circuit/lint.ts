import { Diagnostics, type Diagnostic } from '../../spec/diagnostics.js';
import { elaborate } from '../../synth/flow/elaborate.js';
import { DEFAULT_OPTIONS, synthesise } from '../../synth/synthesise.js';
import type { JobContext } from '../job.js';
import { loadSystem, withinStack, type CircuitOptions } from './load.js';

/** Gives the warnings, or throws an `InputError`. */
export function checkSynthesisable(
  path: string,
  options: Pick<CircuitOptions, 'top' | 'param' | 'control'>,
  context: JobContext,
): readonly Diagnostic[] {
  const found = new Diagnostics(context.read(path));
  const { control } = options;
  withinStack(found, () => {
    const system = loadSystem(found, options);
    // Which processes share a controller shows only once their circuits are built.
    if (control === 'concurrent')
      synthesise(system, { ...DEFAULT_OPTIONS, control }, found, context.checkpoint);
    else elaborate(system, found, context.checkpoint);
  });
  return found.all;
}
