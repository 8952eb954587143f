import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { JOB_SCHEMAS } from '../../jobs/catalogue.js';
import { exampleCommands } from '../../jobs/schema.js';
import { weft } from '../support/command.js';
import { readersShell } from '../support/shell.js';
import { needSqlite } from '../support/sqlite.js';

test.for(JOB_SCHEMAS)('the example of $command runs, and its manual speaks of it', (schema, context) => {
  if (schema.command.startsWith('project ')) needSqlite(context);
  const run = readersShell();
  for (const line of exampleCommands(schema)) {
    const { status, stdout, stderr } = run(`weft ${line}`);
    // Some examples show a fault being found.
    expect([0, 1], `${line}\n${stderr}`).toContain(status);
    expect(stdout, line).not.toBe('');
    if (status === 1) expect(stdout, line).toMatch(/^fails: /m);
    expect(stdout, line).not.toMatch(/^(proved|verified|written)\b/im);
    expect(stdout, line).not.toMatch(/(?<![\d.,])\d{4,} [a-z]+s\b/);
    if (line.startsWith('boolsim')) continue;
    const written = Array.from(stdout.matchAll(/^ *wrote (?:[\d,]+ files in )?(.*)/gm), (match) => match[1]);
    expect(run(`ls ${written.join(' ')}`).status, line).toBe(0);
    if (/ -o /.test(line) && !line.includes('--shard')) expect(written, line).not.toEqual([]);
  }
  expect(readFileSync(`docs/${schema.manual}.md`, 'utf8')).toMatch(
    new RegExp(`(weft |\`)${schema.command}\\b`),
  );
});

test('help ends with the example and the manual', () => {
  expect(weft('noc', 'map', '--help').stdout).toMatch(
    /\n {2}weft noc map examples\/\S+ --mesh 3x3 .*\n\nManual: .*tdm\.md\n$/,
  );
});
