import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { commandReference } from '../scripts/command-reference.js';
import { done } from './support/circuits.js';
import { formulaOf } from './support/graphs.js';
import { blocksOf, PAGES, textOf } from './support/manual.js';

const blocks = (language) =>
  PAGES.flatMap(blocksOf).flatMap(({ info, text }) => (info === language ? text : []));

test('the command reference is current: npm run docs', () => {
  expect(textOf('docs/commands.md')).toBe(commandReference());
});

const proseOf = (page) => textOf(page).replace(/^```.*?^```/gms, '');
const headingsOf = (page) => Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), (match) => match[1]);
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');

test('every link leads to a file, and to a heading if it names one', () => {
  const broken = PAGES.flatMap((page) =>
    Array.from(proseOf(page).matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g)).flatMap(
      ([link, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        const leads = existsSync(target) && (!anchor || headingsOf(target).map(anchorOf).includes(anchor));
        return leads ? [] : `${page}: ${link}`;
      },
    ),
  );
  expect(broken).toEqual([]);
});

test('the README leads to the index, which lists every page', () => {
  expect(textOf('README.md')).toContain('(docs/README.md)');
  const index = textOf('docs/README.md');
  const others = PAGES.filter((page) => basename(page) !== 'README.md');
  expect(others.filter((page) => !index.includes(`(${basename(page)})`))).toEqual([]);
});

test('no two pages have the same title', () => {
  const titles = PAGES.map((page) => headingsOf(page)[0]);
  expect(titles.filter((title, at) => titles.indexOf(title) !== at)).toEqual([]);
});

test("the manual's specifications synthesise, and its formulas can be checked", async () => {
  expect(Math.min(blocks('lotos').length, blocks('mcl').length)).toBeGreaterThan(0);
  for (const text of blocks('lotos')) await done('lint', text);
  for (const text of blocks('mcl')) formulaOf(text);
});
