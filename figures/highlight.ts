// Syntax colouring, shared by reports and the editor.
import { CTRL_KEYWORDS, tokenizeCtrl } from '../spec/logic/ctrl/tokens.js';
import { FORMULA_KEYWORDS, tokenizeFormula } from '../spec/logic/tokens.js';
import { BUILT_IN_TYPE, PROCESS_KEYWORDS } from '../spec/process/tokens.js';
import type { Span } from '../spec/source.js';
import { tokenize, type Lexer, type Token } from '../spec/syntax/tokens.js';
import { el, type Content, type Markup } from './markup.js';

/** A kind is styled by the class `tok-KIND`, which is also what CodeMirror's own languages produce. */
export interface Highlight extends Span {
  readonly kind: 'keyword' | 'typeName' | 'number' | 'string' | 'comment' | 'operator' | 'meta';
}

/** Finds a text's coloured spans, in order. */
export type Highlighter = (text: string) => Highlight[];

const BEHAVIOUR_OPERATORS: ReadonlySet<string> = new Set('? ! [] ||| || | [> >> -> :='.split(' '));

function lotosKind({ kind, text }: Token): Highlight['kind'] | undefined {
  if (kind === 'comment' || kind === 'number') return kind;
  if (kind === 'symbol') return BEHAVIOUR_OPERATORS.has(text) ? 'operator' : undefined;
  if (PROCESS_KEYWORDS.has(text.toLowerCase())) return 'keyword';
  return BUILT_IN_TYPE.test(text) ? 'typeName' : undefined;
}

function formulaKind({ kind, text }: Token): Highlight['kind'] | undefined {
  if (kind === 'comment' || kind === 'number' || kind === 'string') return kind;
  if (kind === 'symbol') return '(),:'.includes(text) ? undefined : 'operator';
  if (FORMULA_KEYWORDS.has(text.toLowerCase())) return 'keyword';
  return BUILT_IN_TYPE.test(text) ? 'typeName' : undefined;
}

function ctrlKind({ kind, text }: Token): Highlight['kind'] | undefined {
  if (kind === 'comment' || kind === 'number' || kind === 'string') return kind;
  if (kind === 'symbol') return '(),:[]'.includes(text) ? undefined : 'operator';
  const isOperator = /^[AE][FGX](_?(inf|sat))?_?$|^[AEUWR]$/.test(text);
  return isOperator || CTRL_KEYWORDS.has(text.toLowerCase()) ? 'keyword' : undefined;
}

export function highlighter(lex: Lexer, kindOf: typeof lotosKind): Highlighter {
  return (text) =>
    lex(text).flatMap((token) => {
      const kind = kindOf(token);
      return kind ? { kind, start: token.start, end: token.end } : [];
    });
}

export const highlightLotos: Highlighter = highlighter(tokenize, lotosKind);
export const highlightFormula: Highlighter = highlighter(tokenizeFormula, formulaKind);
export const highlightCtrl: Highlighter = highlighter(tokenizeCtrl, ctrlKind);

const words = (list: string): string => String.raw`\b(?:${list.replaceAll(' ', '|')})\b`;

function byPatterns(tokens: readonly (readonly [Highlight['kind'], string])[]): Highlighter {
  const anyToken = new RegExp(tokens.map(([, pattern]) => `(${pattern})`).join('|'), 'g');
  return (text) =>
    Array.from(text.matchAll(anyToken), (match) => ({
      kind: tokens[match.indexOf(match[0], 1) - 1][0],
      start: match.index,
      end: match.index + match[0].length,
    }));
}

export const highlightDot: Highlighter = byPatterns([
  ['comment', String.raw`(?://|#).*|/\*[\s\S]*?(?:\*/|$)`],
  ['string', String.raw`"(?:[^"\\\n]|\\.)*"`],
  ['operator', '->|--'],
  ['keyword', words('strict graph digraph subgraph node edge')],
]);

export const highlightVerilog: Highlighter = byPatterns([
  ['comment', String.raw`//.*|/\*[\s\S]*?(?:\*/|$)`],
  ['string', String.raw`"(?:[^"\\\n]|\\.)*"`],
  ['meta', '[$`]\\w+'],
  ['number', String.raw`\b\d+(?:'[sS]?[bodhBODH][\w?]+)?`],
  ['typeName', words('input output inout wire reg signed integer genvar localparam parameter')],
  [
    'keyword',
    words(
      'module endmodule assign always initial begin end if else case casez endcase default posedge negedge ' +
        'or for while repeat forever function endfunction task endtask generate endgenerate',
    ),
  ],
]);

/** A longer text is listed without colour, which would multiply its size and the time to show it. */
const MAX_COLOURED_LENGTH = 60_000;

/** A text with its line numbers beside it. They are not part of it, so it can be copied as it stands. */
export function listing(source: string, highlighter: Highlighter): Markup {
  const text = source.replace(/\r\n?/g, '\n').replace(/\n$/, '');
  const parts: Content[] = [];
  let done = 0;
  for (const { kind, start, end } of text.length > MAX_COLOURED_LENGTH ? [] : highlighter(text)) {
    parts.push(text.slice(done, start), el('span', { class: `tok-${kind}` }, text.slice(start, end)));
    done = end;
  }
  const numbers = text.split('\n').map((_, i) => i + 1);
  return el(
    'div',
    { class: 'listing' },
    el('pre', { class: 'numbers', 'aria-hidden': 'true' }, numbers.join('\n')),
    // Without the inner element, HTML would drop an empty first line.
    el('pre', {}, el('code', {}, parts, text.slice(done))),
  );
}
