import { count, Diagnostics } from '../../spec/diagnostics.js';
import { elaborate } from '../../synth/flow/elaborate.js';
import { DEFAULT_OPTIONS, synthesise } from '../../synth/synthesise.js';
import type { Job } from '../job.js';
import { loadSystem, withinStack } from './load.js';
import type { LINT } from './schema.js';

export const lint: Job<typeof LINT> = async ([path], options, context) => {
  const found = new Diagnostics(context.read(path));
  const { control } = options;
  withinStack(found, () => {
    const system = loadSystem(found, options);
    // Which processes share a controller shows only once their circuits are built.
    if (control === 'concurrent')
      synthesise(system, { ...DEFAULT_OPTIONS, control }, found, context.checkpoint);
    else elaborate(system, found, context.checkpoint);
  });
  const diagnostics = found.all;
  const text = `${path} is synthesisable${diagnostics.length > 0 ? `, with ${count(diagnostics.length, 'warning')}` : ''}`;
  return { status: 'done', summary: { diagnostics }, text, diagnostics, files: [] };
};
