// The promised keys are read from types. This holds that reading to what the examples really print.
import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { JOB_SCHEMAS } from '../../jobs/catalogue.js';
import { currentPromises, promisesIn } from '../../scripts/promises.js';
import { scratch } from '../support/command.js';

const promises = [...promisesIn(currentPromises())];
const suggested = readdirSync('examples', { withFileTypes: true })
  .filter((entry) => entry.isFile())
  .flatMap(({ name }) => /Try: weft (.*)/.exec(readFileSync(join('examples', name), 'utf8'))?.[1] ?? []);

/** One call of each job: its schema's example, or else one that an example file suggests. */
const calls = JOB_SCHEMAS.flatMap(({ command, example }) => {
  const line = example ? `${command} ${example}` : suggested.find((text) => text.startsWith(`${command} `));
  return line && !command.startsWith('project ') ? [[line, command]] : [];
});

function leaves(value, path = '') {
  if (Array.isArray(value)) return value.flatMap((item) => leaves(item, `${path}[]`));
  if (value === null || typeof value !== 'object')
    return [`${path}: ${value === null ? 'null' : typeof value}`];
  return Object.entries(value).flatMap(([key, item]) => leaves(item, path ? `${path}.${key}` : key));
}

function patternOf(key) {
  const escaped = key.replace(/[.[\]]/g, '\\$&').replaceAll('*', '.*');
  // JSON writes an infinite number, and a hole in a list, as null.
  return new RegExp(`^${escaped.replace(/: (any|nested)$/, '.*').replace(/: (\w+)$/, ': ($1|null)')}$`);
}

test.each(calls)('weft %s prints only promised keys', (line, command) => {
  const cwd = scratch();
  cpSync('examples', join(cwd, 'examples'), { recursive: true });
  const shell = `"${process.execPath}" "${resolve('dist/weft.js')}" ${line} --json`;
  const { stdout } = spawnSync(shell, { cwd, shell: true, encoding: 'utf8', maxBuffer: 2 ** 28 });
  const patterns = promises
    .filter((promise) => promise.startsWith(`weft ${command}: key `))
    .map((promise) => patternOf(promise.split(': key ')[1]));
  const printed = [...new Set(leaves(JSON.parse(stdout)))];
  expect(printed.filter((key) => !patterns.some((pattern) => pattern.test(key)))).toEqual([]);
});
