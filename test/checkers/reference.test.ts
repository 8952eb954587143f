import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { runJob } from '../../jobs/run.js';
import { readAut } from '../../spec/lts/aut.js';
import { ltsSpace } from '../../spec/lts/lts.js';
import { after } from '../support/graphs.js';
import { referenceData } from '../support/judges.js';

const REDUCTIONS = {
  as: 'none',
  strong: 'strong',
  branching: 'branching',
  'divergence-preserving': 'divbranching',
  weak: 'weak',
};

test('every published size and verdict agrees', async (context) => {
  const folder = referenceData(context, 'lts');
  const rows = readFileSync(join(folder, 'expected.tsv'), 'utf8').trim().split('\n').slice(1);
  expect(rows.length).toBeGreaterThan(80);
  for (const [file, question, answer] of rows.map((row) => row.split('\t'))) {
    const path = join(folder, file);
    if (question.endsWith('.mcl')) {
      const { summary } = await runJob({
        command: 'check',
        inputs: [path],
        options: { formula: join(dirname(path), question) },
      });
      expect(summary.verdict, file).toBe(answer === 'FALSE' ? 'fails' : 'holds');
      expect(after(ltsSpace(readAut(path, readFileSync(path)).lts), summary.trace), file).not.toEqual([]);
    } else {
      const { summary } = await runJob({
        command: 'lts',
        inputs: [path],
        options: { reduce: REDUCTIONS[question.split(' ')[0]] },
      });
      expect(
        [summary.states, summary.transitions].slice(0, answer.split('/').length).join('/'),
        `${file}: ${question}`,
      ).toBe(answer);
    }
  }
});

test('every graph and formula is read, partial graphs with their old state numbers too', async (context) => {
  const folder = referenceData(context, 'lts/clear');
  for (const name of readdirSync(folder)) {
    const files = readdirSync(join(folder, name)).map((file) => join(folder, name, file));
    const formula = files.find((file) => file.endsWith('.mcl'));
    for (const model of files.filter((file) => file.endsWith('.aut'))) {
      const { status } = await runJob({ command: 'check', inputs: [model], options: { formula } });
      expect(['done', 'fails'], model).toContain(status);
    }
  }
});
