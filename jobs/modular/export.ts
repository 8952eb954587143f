import type { SyncExportView } from '../../figures/modular/export.js';
import { InputError } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import { componentsIn, projectFormula } from '../../spec/sync/formula.js';
import { project } from '../../spec/sync/program.js';
import { writeNusmv } from '../../spec/sync/write-nusmv.js';
import { writeSync } from '../../spec/sync/write-sync.js';
import type { Job } from '../job.js';
import { hasExtension } from '../schema.js';
import { printableLines } from '../tables.js';
import { loadSync, select } from './load.js';
import type { SYNC_EXPORT } from './schema.js';

const EXTENSIONS = { nusmv: '.smv', sync: '.sync' } as const;

export const exportSync: Job<typeof SYNC_EXPORT, object, SyncExportView> = async (
  [path],
  options,
  context,
) => {
  const { to, output } = options;
  const other = to === 'nusmv' ? 'sync' : 'nusmv';
  if (hasExtension(output ?? '', [EXTENSIONS[other]]))
    throw InputError.of(
      `${output} is no name for the language '${to}'`,
      `write --to ${other}, or end the name in ${EXTENSIONS[to]}`,
    );
  const { program, properties, diagnostics } = loadSync(path, options.param, context);
  const named = select('--components', 'automaton', options.components, program);
  const kept = named.length > 0 ? named : [...program.keys()];
  const isKept = new Set(kept);
  const inside = properties.filter(({ formula }) =>
    componentsIn(formula).every((component) => isKept.has(component)),
  );
  const text = (to === 'nusmv' ? writeNusmv : writeSync)({
    program: project(program, kept),
    properties: inside.map((property) => ({ ...property, formula: projectFormula(property.formula, kept) })),
  });
  const size = `${count(kept.length, 'component')}, ${inside.length} of ${properties.length} properties`;
  const components = kept.map((component) => program[component].name);
  const exported = new Set(inside);
  return {
    status: 'done',
    summary: {
      components,
      properties: inside.map(({ name }) => name),
    },
    text: printableLines(output === undefined ? text.trimEnd().split('\n') : [size]),
    diagnostics: diagnostics.all,
    files: output === undefined ? [] : [{ path: output, text }],
    view: {
      components,
      properties: properties.map((property) => ({ name: property.name, isKept: exported.has(property) })),
      extension: EXTENSIONS[to],
      text,
    },
  };
};
