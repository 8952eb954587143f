// What the jobs that list states and models share.
import { writeProgram, type LogicProgram } from '../../../spec/asp/program.js';
import { LimitError } from '../../../spec/diagnostics.js';
import { withCommas } from '../../../spec/words.js';
import type { OutputFile } from '../../job.js';
import { printable } from '../../tables.js';

/** A result must fit into one string when it is printed. */
const MAX_LISTED_CHARACTERS = 200_000_000;
const PRINTED = { lines: 40, columns: 200 };

export interface Listed<Item> {
  readonly items: Item[];
  /** Whether there are no more. */
  readonly complete: boolean;
}

function requireRoom(characters: number): void {
  if (characters > MAX_LISTED_CHARACTERS)
    throw new LimitError(`the list passed ${withCommas(MAX_LISTED_CHARACTERS)} characters; lower --list`);
}

/** The first `most` of `found`, each as `describe` gives it. */
export function listOf<Found, Item>(
  found: Iterable<Found>,
  most: number,
  describe: (found: Found) => Item,
): Listed<Item> {
  const items: Item[] = [];
  let characters = 0;
  for (const each of found) {
    if (items.length === most) return { items, complete: false };
    items.push(describe(each));
    requireRoom((characters += JSON.stringify(items.at(-1)).length));
  }
  return { items, complete: true };
}

/** Indented, and cut to what a terminal shows. */
export function printed<Item>(items: readonly Item[], line: (item: Item) => string): string[] {
  const lines = items.slice(0, PRINTED.lines).map((item) => printable(line(item)));
  const isCut = lines.some(({ length }) => length > PRINTED.columns);
  return [
    ...lines.map((text) => `  ${text.slice(0, PRINTED.columns)}${text.length > PRINTED.columns ? '…' : ''}`),
    ...(items.length > lines.length
      ? [`  … --json lists ${withCommas(items.length)}`]
      : isCut
        ? ['  --json has them in full']
        : []),
  ];
}

export function nodesLine(names: readonly string[]): string {
  const more = names.length > 200 ? ` and ${withCommas(names.length - 200)} more` : '';
  return printable(`Nodes: ${names.slice(0, 200).join(' ')}${more}`);
}

export function clingoFiles(
  path: string | undefined,
  program: () => LogicProgram,
  meaning: string,
): OutputFile[] {
  return path === undefined
    ? []
    : [{ path, text: writeProgram(program(), [meaning, 'clingo FILE 0 lists them.']) }];
}
