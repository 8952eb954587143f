// The promised keys are read from types. This holds that reading to what the examples really print.
import { expect, test } from 'vitest';
import { JOB_SCHEMAS } from '../../jobs/catalogue.js';
import { exampleCommands } from '../../jobs/schema.js';
import { currentPromises, promisesIn } from '../../scripts/promises.js';
import { readersShell } from '../support/shell.js';
import { needSqlite } from '../support/sqlite.js';

const promises = [...promisesIn(currentPromises())];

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

test.for(JOB_SCHEMAS)('the example of $command prints only promised keys', (schema, context) => {
  const { command } = schema;
  if (command.startsWith('project ')) needSqlite(context);
  const run = readersShell();
  const lines = exampleCommands(schema).map((line) => `weft ${line}`);
  lines.slice(0, -1).forEach(run);
  const { stdout } = run(lines.at(-1).replace(command, `${command} --json`));
  const patterns = promises
    .filter((promise) => promise.startsWith(`weft ${command}: key `))
    .map((promise) => patternOf(promise.split(': key ')[1]));
  const printed = [...new Set(leaves(JSON.parse(stdout)))];
  expect(printed.filter((key) => !patterns.some((pattern) => pattern.test(key)))).toEqual([]);
});
