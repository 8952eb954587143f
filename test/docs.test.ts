import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { commandReference } from '../scripts/command-reference.js';
import { done } from './support/circuits.js';
import { formulaOf } from './support/graphs.js';

const pages = [
  'README.md',
  ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];
const textOf = (page) => readFileSync(page, 'utf8');
const blocks = (language) =>
  pages.flatMap((page) =>
    Array.from(
      textOf(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms')),
      (match) => match[1],
    ),
  );

test('the command reference is current: npm run docs', () => {
  expect(textOf('docs/commands.md')).toBe(commandReference());
});

test('every link leads to a file, and the README lists every page', () => {
  for (const page of pages) {
    for (const [, target] of textOf(page).matchAll(/\]\((?!https?:)([\w./-]+\.\w+)(?:#[\w-]+)?\)/g))
      expect(existsSync(join(dirname(page), target)), `${page}: ${target}`).toBe(true);
  }
  expect(pages.slice(1).filter((page) => !textOf('README.md').includes(`(${page})`))).toEqual([]);
});

test("the manual's specifications synthesise, and its formulas can be checked", async () => {
  expect(Math.min(blocks('lotos').length, blocks('mcl').length)).toBeGreaterThan(0);
  for (const text of blocks('lotos')) await done('lint', text);
  for (const text of blocks('mcl')) formulaOf(text);
});
