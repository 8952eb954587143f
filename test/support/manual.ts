// The manual's pages, and the commands that they show.
import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { needProgram } from './judges.js';
import { readersShell } from './shell.js';
import { needSqlite } from './sqlite.js';

export const PAGES = [
  'README.md',
  ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

export const textOf = (page) => readFileSync(page, 'utf8');

/** A block's `info` is all that follows its opening fence. Readers see the effect of its first word only. */
export const blocksOf = (page) =>
  Array.from(textOf(page).matchAll(/^```(.*)\n([^]*?)^```/gm), ([, info, text]) => ({ info, text }));

/**
 * Each line of a page's `sh` blocks, and each `$ command` with the output that is `shown` under it. A block that
 * opens with `sh not-run` needs what a test does not have, such as a cluster or a display.
 */
function examplesOf(page) {
  return blocksOf(page).flatMap(({ info, text }) => {
    if (info === 'sh not-run') return [];
    if (text.startsWith('$ '))
      return Array.from(text.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm), ([, line, shown]) => ({
        line,
        shown,
      }));
    if (info !== 'sh') return [];
    return text.split('\n').flatMap((whole) => {
      const [line, comment] = whole.split(/ +# /);
      return line === '' || /^(\w+=\S+ )*np[mx] /.test(line) ? [] : { line, comment };
    });
  });
}

/** Other tests run the tutorial, and the examples of the command reference. */
export const PAGES_WITH_EXAMPLES = PAGES.filter((page) => !/\/(tutorial|commands)\.md$/.test(page))
  .map((page) => ({ page, examples: examplesOf(page) }))
  .filter(({ examples }) => examples.length > 0);

/** In a transcript, `…` stands for any lines where it stands alone, and otherwise for a part of its line. */
export function transcriptPattern(shown) {
  const literal = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const lines = shown
    .trimEnd()
    .split('\n')
    .map((line) => (line.trim() === '…' ? '(?:.*\n)*?' : `${literal(line).replaceAll('…', '.*')}\n`));
  return new RegExp(`^${lines.join('')}$`);
}

/** Runs examples in order, in one folder. A comment that starts with a verdict is held to it. */
export function runExamples(context, examples) {
  for (const { line } of examples) {
    if (line.startsWith('weft project ')) needSqlite(context);
    for (const program of line.match(/\b(iverilog|verilator|parallel)(?= )/g) ?? [])
      needProgram(context, program);
  }
  const run = readersShell();
  for (const { line, comment = '', shown } of examples) {
    const { status, stdout, stderr } = run(line);
    const mayFail = line.startsWith('weft ') && !comment.startsWith('holds');
    const allowed = comment.startsWith('fails') ? [1] : mayFail ? [0, 1] : [0];
    expect.soft(allowed, `${line}\n${stderr}${stdout}`).toContain(status);
    if (shown !== undefined) expect.soft(stdout, line).toMatch(transcriptPattern(shown));
  }
}
