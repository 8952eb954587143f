import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { JOB_SCHEMAS } from '../jobs/catalogue.js';
import { changesBetween, currentPromises, PROMISES_FILE, promisesIn } from '../scripts/promises.js';

const committed = readFileSync(PROMISES_FILE, 'utf8');
let current;
beforeAll(() => void (current = currentPromises()));

test('no export, flag or JSON key that users rely on is removed or changed', () => {
  expect(changesBetween(committed, current).broken).toEqual([]);
});

test('each new export, flag and JSON key is promised on purpose: npm run promises', () => {
  expect(changesBetween(committed, current).added).toEqual([]);
});

test("every job's keys are found; if not, give its Job type a summary type", () => {
  const lines = [...promisesIn(current)];
  const hasKeys = (command) => lines.some((line) => line.startsWith(`weft ${command}: key `));
  expect(JOB_SCHEMAS.map(({ command }) => command).filter((command) => !hasKeys(command))).toEqual([]);
});

test('keys are found in records, in lists, behind flags and in summaries of no declared type', () => {
  expect([...promisesIn(current)]).toEqual(
    expect.arrayContaining([
      'weft sim: key outputs.*[]: string',
      'weft tdma verify: key flows.*.worstLatency: number',
      'weft check: key trace[]: string',
      'weft noc verify: key cases: number',
      'weft project list: key sources[].sha256: string',
    ]),
  );
});

test("a renamed key is one promise broken and one added, under its command's name", () => {
  const renamed = current.replace(/(weft synth\n.*?) {2}key steps:/s, '$1  key stages:');
  expect(changesBetween(current, renamed)).toEqual({
    broken: ['weft synth: key steps: number'],
    added: ['weft synth: key stages: number'],
  });
});
