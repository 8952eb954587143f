import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

const installed = new Map();

function isInstalled(program) {
  if (!installed.has(program)) installed.set(program, spawnSync(program, ['--version']).error === undefined);
  return installed.get(program);
}

/** In CI a test fails without its judge. Elsewhere it is skipped, and says how to get it. */
export function need(context, present, missing) {
  if (present) return;
  if (process.env.CI) throw new Error(missing);
  console.warn(`Skipped "${context.task.name}": ${missing}`);
  context.skip(missing);
}

export function needProgram(context, program) {
  need(
    context,
    isInstalled(program),
    `${program} is not installed; get it with 'apt-get install ${program}'`,
  );
}

/** The path of other people's reference data, which is read in place. */
export function referenceData(context, relative) {
  const path = resolve(process.env.WEFT_REFERENCE_DATA ?? '../shared/data', relative);
  need(
    context,
    existsSync(path),
    `${path} is missing; set WEFT_REFERENCE_DATA to the reference data's folder`,
  );
  return path;
}
