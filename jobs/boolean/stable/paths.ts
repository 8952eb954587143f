import { assertPath } from '../../../checkers/boolean/paths.js';
import type { PathsView } from '../../../figures/boolean/stable.js';
import { stableModels } from '../../../solvers/asp/models.js';
import { pathProgram, statesOf } from '../../../spec/boolean/programs.js';
import { LimitError } from '../../../spec/diagnostics.js';
import { count, withCommas } from '../../../spec/words.js';
import { limitsOf } from '../../check/limits.js';
import type { Job } from '../../job.js';
import { printable } from '../../tables.js';
import { loadBooleanNetwork } from '../load.js';
import { initialCube } from '../model.js';
import { clingoFiles, listOf, nodesLine, printed } from './listing.js';
import type { BOOL_PATHS } from './schema.js';

export interface PathsSummary {
  /** Each has one state more than it has steps. */
  readonly paths: readonly (readonly string[])[];
  readonly complete: boolean;
  readonly nodes: readonly string[];
}

const MAX_UNROLLED = { sync: 1_000_000, async: 200_000 };

export const listPaths: Job<typeof BOOL_PATHS, PathsSummary, PathsView> = async (
  [path],
  options,
  context,
) => {
  const { network, warnings, assumptions } = await loadBooleanNetwork(path, options, context);
  const { names } = network;
  const { steps, update } = options;
  const request = {
    steps,
    update,
    from: initialCube(network, options.initial),
    to: initialCube(network, options.final, '--final'),
  };
  if (steps * (names.length + network.left.length) > MAX_UNROLLED[update])
    throw new LimitError(
      `the steps have more than ${withCommas(MAX_UNROLLED[update])} nodes and gates; lower --steps`,
    );
  const limits = limitsOf({ ...options, maxStates: Infinity }, context);
  const encoded = pathProgram(network, request, (amount) => limits.work(amount));
  const models = stableModels(encoded.program, limits);
  const { items: paths, complete } = listOf(models, options.list, (model) => statesOf(encoded, model));
  for (const states of paths) assertPath(network, request, states);
  paths.sort();
  const kind = `${update === 'sync' ? '' : 'a'}synchronous path`;
  const headline = `${complete ? '' : 'more than '}${count(paths.length, kind)} of ${count(steps, 'step')}`;
  const files = clingoFiles(
    options.clingo,
    () => encoded.program,
    'Each stable model is a path, and shows the nodes that are 1 after each number of steps.',
  );
  return {
    status: 'done',
    summary: { paths, complete, nodes: names },
    text: [
      headline,
      ...(paths.length > 0 ? [nodesLine(names)] : []),
      ...printed(paths, (states) => states.join(' > ')),
      ...assumptions.map(printable),
    ].join('\n'),
    diagnostics: warnings,
    files,
    view: context.wantsView ? { names, paths, headline } : undefined,
  };
};
