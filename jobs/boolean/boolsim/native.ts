// Reachable sets and experiments, in the manner of Weft's other commands.
import { basename, join } from 'node:path';
import {
  EXPERIMENT_SECTIONS,
  heldText,
  MOST_COLUMNS,
  type ExperimentView,
  type ReachView,
} from '../../../figures/boolean/perturbations.js';
import { writeStateTable } from '../../../spec/boolean/boolsim-files.js';
import { LimitError } from '../../../spec/diagnostics.js';
import type { Cube } from '../../../spec/boolean/network.js';
import { count, nameList, withCommas } from '../../../spec/words.js';
import { listed } from '../../check/wording.js';
import type { Job, OutputFile } from '../../job.js';
import { reportPage } from '../../report.js';
import { printableLines, textTable } from '../../tables.js';
import { loadBooleanNetwork } from '../load.js';
import type { BOOL_EXPERIMENT, BOOL_REACH } from './schema.js';
import { setLimits, Study } from './studies.js';

export interface ReachSummary extends Pick<ReachView, 'initial' | 'states' | 'names'> {
  /** Absent if there are too many to list. */
  readonly cubes?: readonly string[];
  readonly assumptions: readonly string[];
}

const MOST_PRINTED = 16;

export const reach: Job<typeof BOOL_REACH, ReachSummary, ReachView> = async (
  [path, from],
  options,
  context,
) => {
  const { update, steps, output } = options;
  const { network, warnings, assumptions } = await loadBooleanNetwork(path, options, context);
  const study = new Study(network, setLimits(options, context));
  const { names } = study;
  const { initial, states, cubes: list } = study.reach(context.read(from), update, steps);
  let found: Cube[] | undefined;
  try {
    found = list();
  } catch (error) {
    if (output !== undefined || !(error instanceof LimitError)) throw error;
  }
  const cubes = found?.map((cube) => cube.join('').replaceAll('2', 'x'));
  const bound = steps === undefined ? '' : ` within ${count(steps, 'step')}`;
  const headline = `${count(states, 'state')} can be reached from ${withCommas(initial)}${bound}, with ${update === 'sync' ? '' : 'a'}synchronous update.`;
  const table =
    output !== undefined
      ? []
      : !cubes || cubes.length > MOST_PRINTED
        ? [`They are too many to ${cubes ? 'print; -o writes them' : 'list'}.`]
        : cubes.length > 0
          ? listed(textTable(names.map((name, node) => [name, ...cubes.map((cube) => cube[node])])))
          : [];
  return {
    status: 'done',
    summary: { states, initial, names, cubes, assumptions },
    text: printableLines([headline, ...table, ...assumptions]),
    diagnostics: warnings,
    files: output === undefined ? [] : [{ path: output, text: writeStateTable(names, found!) }],
    view: { initial, states, names, cubes: cubes?.slice(0, MOST_COLUMNS) ?? [], columns: cubes?.length ?? 0 },
  };
};

export const experiment: Job<typeof BOOL_EXPERIMENT, ExperimentView, ExperimentView> = async (
  [path, plan],
  options,
  context,
) => {
  const { output } = options;
  const { network, warnings, assumptions } = await loadBooleanNetwork(path, options, context);
  const study = new Study(network, setLimits(options, context));
  const { stages, sets } = study.experiment(context.read(plan));
  const view = { stages, assumptions };
  const lines = stages.flatMap((stage, at) => [
    `Stage ${at + 1}, ${heldText(stage)}: ${count(stage.attractors.length, 'attractor')}`,
    ...listed(
      textTable(
        stage.attractors.map(({ name, states, on, changing, reaches }) => [
          name,
          count(states, 'state'),
          reaches.length > 0 ? `leads to ${nameList(reaches)}` : '',
          `on: ${nameList(on) || 'none'}${changing.length > 0 ? `; changing: ${nameList(changing)}` : ''}`,
        ]),
        4,
      ),
    ),
  ]);
  const files: OutputFile[] =
    output === undefined
      ? []
      : [
          {
            path: join(output, 'report.html'),
            text: await reportPage(basename(path), EXPERIMENT_SECTIONS, view, 'Perturbed by Weft'),
          },
          ...stages.flatMap(({ attractors }, stage) =>
            attractors.map(({ name }, at) => ({
              path: join(output, `${name}.txt`),
              text: study.fileOf(sets[stage][at]),
            })),
          ),
        ];
  return {
    status: 'done',
    summary: view,
    text: printableLines([...lines, ...assumptions]),
    diagnostics: [...warnings, ...study.warnings],
    files,
    view,
  };
};
