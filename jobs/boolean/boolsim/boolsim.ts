// boolSim's command. Scripts read its messages and look for its files, so both keep their spelling.
import { basename, dirname, join } from 'node:path';
import { numberedAttractors } from '../../../checkers/boolean/experiment.js';
import type { ExperimentStage } from '../../../figures/boolean/perturbations.js';
import { writeStateTable } from '../../../spec/boolean/boolsim-files.js';
import type { Update } from '../../../spec/boolean/network.js';
import { InputError } from '../../../spec/diagnostics.js';
import type { Source } from '../../../spec/source.js';
import { countValue } from '../../check/limits.js';
import type { Job, OutputFile } from '../../job.js';
import { printableLines } from '../../tables.js';
import { loadBooleanNetwork } from '../load.js';
import type { BOOLSIM } from './schema.js';
import { setLimits, Study } from './studies.js';

interface Report {
  readonly summary: object;
  readonly lines: readonly string[];
  readonly files: readonly OutputFile[];
}

const written = ({ path }: OutputFile, at: number): string =>
  `States of the attractor ${at + 1} are written in the file ${path}`;

function attractors(study: Study, update: Update, prefix: string): Report {
  const found = numberedAttractors(study.net, update);
  const files = found.map((attractor, at) => ({
    path: `${prefix}_${at + 1}`,
    text: study.fileOf(attractor),
  }));
  return {
    summary: {
      count: found.length,
      attractors: found.map(({ size }, at) => ({ states: countValue(size), file: files[at].path })),
    },
    lines: [
      ...found.map(({ size }, at) => `Attractor ${at + 1} ::: number of states = ${size}`),
      ...files.map(written),
    ],
    files,
  };
}

function reached(
  study: Study,
  from: Source,
  update: Update,
  steps: number | undefined,
  path: string,
): Report {
  const { initial, states, cubes } = study.reach(from, update, steps);
  return {
    summary: { states, initial, file: path },
    lines: [
      `Initial state size: ${initial} states`,
      'Evaluating reachable states',
      `Number of reached states: ${states}`,
      `Reached states are written in the file ${path}`,
    ],
    files: [{ path, text: writeStateTable(study.names, cubes()) }],
  };
}

function heading({ knockedOut, overExpressed }: ExperimentStage): string[] {
  const held = (names: readonly string[], how: string): string[] =>
    names.length > 0 ? [`####### ${names.join(', ')}, ${how} #######`] : [];
  const lines = [...held(knockedOut, 'knocked-out'), ...held(overExpressed, 'over-expressed')];
  return lines.length > 0 ? lines : ['####### unperturbed network #######'];
}

function experiment(study: Study, plan: Source, prefix: string): Report {
  const { stages, sets } = study.experiment(plan);
  const files = stages.map((stage, level) =>
    stage.attractors.map(({ name }, at) => ({
      path: `${prefix}_${name}.txt`,
      text: study.fileOf(sets[level][at]),
    })),
  );
  const arrowsInto = (level: number, title: string): string[] =>
    level === 0
      ? []
      : [
          title,
          ...stages[level - 1].attractors.flatMap(({ name, reaches }) =>
            reaches.map((to) => `${name} ----> ${to}`),
          ),
        ];
  const graph = stages.flatMap((stage, level) => [
    ...heading(stage),
    ...files[level].map(written),
    ...arrowsInto(level, '***** Reachability Analysis *****'),
    '#'.repeat(46),
  ]);
  const path = join(dirname(prefix), `reach_${basename(prefix)}.txt`);
  return {
    summary: { stages, file: path },
    lines: [
      ...stages.flatMap((_, level) => [
        `processing experiment file level ${level}`,
        ...arrowsInto(level, '-- reachability --'),
      ]),
      ...stages.flatMap((stage, level) => [...heading(stage), ...files[level].map(written)]),
      // Spelt as boolSim spells it, since scripts look for this line.
      `Reachablity results are written in the file ${path}`,
    ],
    files: [...files.flat(), { path, text: `${graph.join('\n')}\n` }],
  };
}

export const boolsim: Job<typeof BOOLSIM> = async (_, options, context) => {
  const { network: path, mode, experiment: plan, initial, steps, output } = options;
  if (path === undefined) throw InputError.of('no network is given', 'name its file with -f');
  if (plan !== undefined && initial !== undefined)
    throw InputError.of('-e and -i cannot be combined', 'choose one');
  const { network, warnings, assumptions } = await loadBooleanNetwork(
    path,
    { ...options, initial: [], top: undefined, param: [], resetPort: undefined },
    context,
    'boolsim',
  );
  const study = new Study(network, setLimits(options, context));
  if (steps !== undefined && initial === undefined)
    study.warnings.push({ severity: 'warning', message: '-n is ignored without -i' });
  if (plan !== undefined && mode === '1')
    study.warnings.push({ severity: 'warning', message: '-p 1 is ignored: experiments are asynchronous' });
  const update = mode === '1' ? 'sync' : 'async';
  const stem = basename(path).replace(/(?<=.)\.[^.]*$/, '');
  const { summary, lines, files } =
    plan !== undefined
      ? experiment(study, context.read(plan), output ?? stem)
      : initial !== undefined
        ? reached(study, context.read(initial), update, steps, `${output ?? `${stem}_reached`}.txt`)
        : attractors(study, update, output ?? stem);
  const nodes = network.names.length;
  return {
    status: 'done',
    summary: { ...summary, assumptions },
    text: printableLines([`geneDbOrg=${nodes} geneDbReduced=${nodes}`, ...lines]),
    diagnostics: [...warnings, ...study.warnings],
    files,
  };
};
