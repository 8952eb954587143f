// boolSim's other files: sets of states, and experiments.
import { Diagnostics, didYouMean } from '../diagnostics.js';
import { count } from '../words.js';
import { measureTokens } from '../limits.js';
import type { Source, Span } from '../source.js';
import { cellPlace, linesOf, measureTable, type Line } from '../table/lines.js';
import { writeCsv } from '../table/write.js';
import { FREE, type Cube } from './network.js';

const SEPARATORS = [' ', '\t', ',', ';'];
const OPENING_CHARACTERS = 200_000;

interface Word extends Span {
  readonly text: string;
}

/** A row for each node, and a column for each cube. */
export interface StateTable {
  readonly diagnostics: Diagnostics;
  readonly rows: readonly { readonly name: Word; readonly values: Uint8Array }[];
}

/** The words of each line that has any. */
function* wordsOf(source: Source): Generator<Word[]> {
  measureTokens(source, { token: /\S+/, comment: /#.*/ });
  const { text } = source;
  for (const { 0: line, index } of text.matchAll(/[^\r\n]+/g)) {
    const words = Array.from(line.replace(/(^|\s)#.*/, '').matchAll(/\S+/g), (match) => ({
      text: match[0],
      start: index + match.index,
      end: index + match.index + match[0].length,
    }));
    if (words.length > 0) yield words;
  }
}

const isValue = (cell: string): boolean => /^[012]$/.test(cell);

/** The rows under the header, if there is one, split in the way that gives the most values. */
function stateRows(source: Source): Line[] {
  const opening = source.text.slice(0, OPENING_CHARACTERS);
  const values = SEPARATORS.map(
    (separator) => [...linesOf(opening, separator)].flatMap(({ cells }) => cells.filter(isValue)).length,
  );
  const separator = SEPARATORS[values.indexOf(Math.max(...values))];
  measureTable(source, separator);
  const lines = Array.from(linesOf(source.text, separator), (line) => {
    const comment = line.cells.findIndex((cell, column) => column > 0 && cell.startsWith('#'));
    return comment < 0 ? line : { ...line, cells: line.cells.slice(0, comment) };
  });
  const header = lines.findIndex(({ cells }) => /^gene name/i.test(cells.slice(0, 2).join(' ')));
  const hasRowAbove = lines
    .slice(0, header)
    .some(({ cells }) => cells.length > 1 && cells.slice(1).every(isValue));
  return lines.slice(hasRowAbove ? 0 : header + 1);
}

export function readStateTable(source: Source): StateTable {
  const diagnostics = new Diagnostics(source);
  const rows: StateTable['rows'][number][] = [];
  const seen = new Set<string>();
  for (const line of stateRows(source)) {
    const [text, ...values] = line.cells;
    const name = { ...cellPlace(source, line, 0).span, text };
    const odd = values.findIndex((cell) => !isValue(cell));
    const columns = rows[0]?.values.length ?? values.length;
    if (odd >= 0)
      diagnostics.error(
        cellPlace(source, line, odd + 1).span,
        `expected 0, 1 or 2, but found '${values[odd].slice(0, 40)}'`,
        '2 stands for either value',
      );
    else if (values.length === 0)
      diagnostics.error(name, 'this row has no values', "a row reads 'GATA3 1 0 2'");
    else if (values.length !== columns)
      diagnostics.error(name, `this row has ${count(values.length, 'value')}, and the first has ${columns}`);
    else if (seen.has(name.text)) diagnostics.error(name, `'${name.text}' already has a row`);
    else rows.push({ name, values: Uint8Array.from(values, Number) });
    seen.add(name.text);
  }
  diagnostics.stopIfFailed();
  return { diagnostics, rows };
}

/** A node without a row is free. */
export function cubesIn({ diagnostics, rows }: StateTable, names: readonly string[]): Cube[] {
  const cubes = Array.from(rows[0]?.values ?? [], () => new Uint8Array(names.length).fill(FREE));
  const nodeOf = nodeFinder(names, diagnostics);
  for (const { name, values } of rows) {
    const node = nodeOf(name);
    values.forEach((value, column) => (cubes[column][node] = value));
  }
  return cubes;
}

function nodeFinder(names: readonly string[], diagnostics: Diagnostics): (name: Word) => number {
  const nodes = new Map(names.map((name, node) => [name, node]));
  return (name) =>
    nodes.get(name.text) ??
    diagnostics.fatal(
      name,
      `the network has no node '${name.text.slice(0, 40)}'`,
      didYouMean(name.text, names),
    );
}

/** The empty set is an empty file. */
export function writeStateTable(names: readonly string[], cubes: readonly Cube[]): string {
  if (cubes.length === 0) return '';
  const header = ['Gene Name/State No.', ...cubes.map((_, column) => `S_${column + 1}`)];
  return writeCsv([header, ...names.map((name, node) => [name, ...cubes.map((cube) => cube[node])])], '\t');
}

/** The nodes that are held in a stage, with their values. */
export type Perturbation = ReadonlyMap<number, boolean>;

/** A node stays held until a later stage releases it. */
export function readExperiment(diagnostics: Diagnostics, names: readonly string[]): Perturbation[] {
  const words = [...wordsOf(diagnostics.source)].flat();
  const end = words.at(-1)?.end ?? 0;
  const nodeOf = nodeFinder(names, diagnostics);
  let at = 0;
  const next = (what: string, hint?: string): Word =>
    words[at++] ??
    diagnostics.fatal({ start: end, end }, `expected ${what}, but found the end of the file`, hint);
  const number = (what: string, hint?: string): number => {
    const word = next(what, hint);
    if (/^\d+$/.test(word.text)) return Number(word.text);
    return diagnostics.fatal(word, `expected ${what}, but found '${word.text.slice(0, 40)}'`, hint);
  };
  const total = number('the number of stages');
  if (total === 0) diagnostics.fatal(words[0], 'an experiment has at least one stage');
  const stages: Perturbation[] = [];
  while (stages.length < total) {
    const stage = `stage ${stages.length + 1}`;
    const held = new Map(stages.at(-1));
    const named = new Set<number>();
    const counts = ['knocks out', 'over-expresses', 'releases'].map((verb) =>
      number(
        `how many nodes ${stage} ${verb}`,
        'a stage is three such numbers, and then the names of those nodes',
      ),
    );
    counts.forEach((amount, kind) => {
      for (let i = 0; i < amount; i++) {
        const name = next(`the name of a node for ${stage}`);
        const node = nodeOf(name);
        if (named.has(node)) diagnostics.fatal(name, `${stage} names '${name.text}' twice`);
        named.add(node);
        if (kind < 2) held.set(node, kind === 1);
        else if (!held.delete(node))
          diagnostics.warning(name, `'${name.text}' is released, but was not held`);
      }
    });
    stages.push(held);
  }
  if (at < words.length)
    diagnostics.warning(
      words[at],
      `this is ignored, since the file says that it has ${count(total, 'stage')}`,
    );
  return stages;
}
