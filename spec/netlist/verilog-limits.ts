// Yosys has no limits of its own: on some files it overflows its stack, and on others it never ends.
import { Diagnostics } from '../diagnostics.js';
import { withCommas } from '../words.js';
import { MAX_TOKENS, measureTokens, refuseNesting, refuseOver } from '../limits.js';
import type { Source } from '../source.js';

const MAX_NESTING = 1000;
/** Operators between two commas or semicolons, and branches of one `if`. */
const MAX_CHAIN = 10_000;
/** The bits of a literal or a vector, the words of a memory, the copies in a replication, the rounds of a loop. */
const MAX_SIZE = 2 ** 20;

const EXPANDED = 'names, numbers and signs, with macros and includes expanded';
const COMMENT = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/;
const TOKEN = /"(?:[^"\\\n]|\\.)*"?|\\\S+|[`$]?\w[\w$]*|[-+*/%&|^~!<>=?]+|\S/;
const OPENS = new Set(['(', '[', '{', 'begin']);
const CLOSES = new Set([')', ']', '}', 'end']);
/** Only numbers and powers are seen here. Sizes that are computed otherwise meet the cap on Yosys's memory. */
const COUNT = String.raw`\s*\(?(\d[\d_]*(?:\s*(?:\*\*|<<)\s*\d+)?)\)?\s*(?:-\s*1\s*)?`;
const SIZES = [
  /(\d[\d_]*)\s*['{]/y,
  new RegExp(String.raw`\[${COUNT}:${COUNT}\]`, 'y'),
  new RegExp(
    String.raw`for\s*\([\w ]{1,80}=${COUNT};\s*\w+\s*<=?${COUNT};\s*\w+\s*(?:\+\+|=\s*\w+\s*\+\s*1)\s*\)`,
    'y',
  ),
];

/** A macro or an included file: its own tokens, and where it uses others. */
interface Piece {
  readonly source: Source;
  tokens: number;
  readonly uses: { readonly name: string; readonly at: number }[];
  /** How often it repeats an argument. */
  copies: number;
  /** With all that it uses. */
  expanded?: number;
}

/** Refuses a design that is past the limits. `files` are those that it names. */
export function measureVerilog(design: Source, files: ReadonlyMap<string, Source>): void {
  const pieces = new Map<string, Piece>();
  const top = scan(design, pieces);
  const open = new Set<Piece>();
  const expand = (piece: Piece): number => {
    if (piece.expanded !== undefined) return piece.expanded;
    let { tokens } = piece;
    open.add(piece);
    for (const { name, at } of piece.uses) {
      if (files.has(name) && !pieces.has(name)) pieces.set(name, scan(files.get(name)!, pieces));
      const used = pieces.get(name);
      if (!used) continue;
      // Headers may include each other behind guards.
      if (open.has(used) && files.has(name) && /`ifn?def/.test(used.source.text)) continue;
      if (open.has(used) || open.size > MAX_NESTING)
        new Diagnostics(piece.source).fatal(
          { start: at, end: at + 1 },
          `${files.get(name)?.name ?? name} expands without end`,
        );
      tokens += expand(used);
      if (tokens > MAX_TOKENS) refuseOver(piece.source, at, MAX_TOKENS, EXPANDED);
    }
    open.delete(piece);
    return (piece.expanded = tokens);
  };
  expand(top);
}

/** Checks one file's own text, and adds its macros to `pieces`. */
function scan(source: Source, pieces: Map<string, Piece>): Piece {
  measureTokens(source, { token: TOKEN, comment: COMMENT });
  const { text } = source;
  const file: Piece = { source, tokens: 0, uses: [], copies: 1 };
  /** For the file and each open bracket: how often macros copy what stands there, and its run of `else if`. */
  const levels = [{ copies: 1, branches: 0 }];
  let [piece, macroEnd, previous, chain] = [file, 0, '', 0];
  for (const { 0: token, 1: comment, index } of text.matchAll(
    new RegExp(`(${COMMENT.source})|${TOKEN.source}`, 'g'),
  )) {
    if (comment) continue;
    if (index >= macroEnd) piece = file;
    const level = levels.at(-1)!;
    if ((piece.tokens += level.copies) > MAX_TOKENS) refuseOver(source, index, MAX_TOKENS, EXPANDED);
    if (previous === '`define') {
      const lineEnd = /(?<!\\\r?)\n|$/g;
      lineEnd.lastIndex = index;
      const isOutermost = index >= macroEnd;
      if (isOutermost) macroEnd = lineEnd.exec(text)!.index;
      const copies = isOutermost ? copiesIn(text.slice(index + token.length, macroEnd)) : 1;
      pieces.set(`\`${token}`, (piece = { source, tokens: 0, uses: [], copies }));
    } else if (previous === '`include') piece.uses.push({ name: token.slice(1, -1), at: index });
    else if (token[0] === '`') piece.uses.push({ name: token, at: index });

    if (OPENS.has(token)) {
      const copies = level.copies * (pieces.get(previous)?.copies ?? 1);
      if (levels.push({ copies, branches: 0 }) > MAX_NESTING + 1) refuseNesting(source, index, MAX_NESTING);
    } else if (CLOSES.has(token) && levels.length > 1) levels.pop();
    if (token === 'if') level.branches = previous === 'else' ? level.branches + 1 : 0;
    if (level.branches > MAX_CHAIN) refuseOver(source, index, MAX_CHAIN, "branches in one 'if'");
    previous = token;
    if (token === ';' || token === ',') chain = 0;
    else if (/^[-+*/%&|^~!<>=?]/.test(token) && (chain += Math.ceil(token.length / 3)) > MAX_CHAIN)
      refuseOver(source, index, MAX_CHAIN, 'operators in one expression');
    if (/^(\d|\[|for$)/.test(token)) checkSize(source, index);
  }
  return file;
}

function checkSize(source: Source, start: number): void {
  for (const pattern of SIZES) {
    pattern.lastIndex = start;
    const match = pattern.exec(source.text);
    if (!match) continue;
    const [first, second = 0] = match.slice(1).map(valueOf);
    if (Math.abs(first - second) > MAX_SIZE)
      new Diagnostics(source).fatal(
        { start, end: pattern.lastIndex },
        `a width, a memory or a loop may count up to ${withCommas(MAX_SIZE)}`,
      );
  }
}

function valueOf(count: string): number {
  const [base, exponent = 1] = count
    .replaceAll('_', '')
    .split(/\*\*|<</)
    .map(Number);
  return count.includes('<<') ? base * 2 ** exponent : base ** exponent;
}

/** How often a macro's text repeats one parameter. `definition` starts after the macro's name. */
function copiesIn(definition: string): number {
  const [head, parameters = ''] = /^\(([^)]*)\)/.exec(definition) ?? [''];
  const uses = new Map(parameters.split(',').map((parameter) => [parameter.split('=')[0].trim(), 0]));
  for (const [word] of definition.slice(head.length).matchAll(/\w+/g))
    if (uses.has(word)) uses.set(word, uses.get(word)! + 1);
  return [...uses.values()].reduce((most, count) => Math.max(most, count), 1);
}
