import { existsSync, readdirSync } from 'node:fs';
import { JOB_SCHEMAS } from '../jobs/catalogue.js';
import { jobsForFile } from '../jobs/for-file.js';
import { packagePath } from '../jobs/installation.js';
import { parseCall } from '../jobs/project/call.js';
import type { JobCall } from '../jobs/schema.js';
import type { Document } from './document.js';

/** The examples that some job can run. */
export function exampleNames(): string[] {
  const folder = packagePath('examples');
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names.filter((name) => jobsForFile(JOB_SCHEMAS, name).length > 0).sort();
}

/** The command that an example suggests after `Try:`, or else its first job. */
export function exampleCall({ id, name, text }: Document): JobCall {
  const words = /Try: weft (.*)/.exec(text)?.[1].split(' ');
  const call =
    words && parseCall(words.map((word) => word.replace(/^examples\//, '').replace(/^'(.*)'$/, '$1')));
  if (call?.inputs[0] === name) return { ...call, inputs: call.inputs.with(0, id) };
  return { command: jobsForFile(JOB_SCHEMAS, name, text)[0].command, inputs: [id], options: {} };
}
