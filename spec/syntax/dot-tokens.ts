// The tokens of Graphviz's DOT. Its HTML strings nest, so no pattern finds their end.
import type { TokenShape } from '../limits.js';
import type { Span } from '../source.js';

export interface DotToken extends Span {
  /** An `id` is a name or a numeral. An `invalid` one is a stray character, or the start of what never ends. */
  readonly kind: 'id' | 'keyword' | 'string' | 'html' | 'symbol' | 'invalid' | 'end';
  /** A keyword is in lower case, and a string without its quotes or outer brackets. */
  readonly text: string;
}

const SKIPPED = /\s+|(?:\/\/|#).*|\/\*[\s\S]*?\*\//y;
const ID = /[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*|-?(?:\.\d+|\d+(?:\.\d*)?)/y;
const SYMBOL = /->|--|[{}[\];,:=+]/y;
const KEYWORD = /^(?:strict|graph|digraph|subgraph|node|edge)$/i;

/** The first token at or after an offset. */
export function dotTokenAt(text: string, start: number): DotToken {
  const match = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = start;
    return pattern.exec(text)?.[0];
  };
  for (let skipped; (skipped = match(SKIPPED));) start += skipped.length;
  const token = (kind: DotToken['kind'], own: string, end = start + own.length): DotToken => ({
    kind,
    text: own,
    start,
    end,
  });
  if (start >= text.length) return token('end', '');
  const [id, symbol] = [match(ID), match(SYMBOL)];
  if (id) return KEYWORD.test(id) ? token('keyword', id.toLowerCase()) : token('id', id);
  if (symbol) return token('symbol', symbol);
  if (text[start] === '"')
    for (let at = start + 1; at < text.length; at += text[at] === '\\' ? 2 : 1)
      if (text[at] === '"') return token('string', unescaped(text.slice(start + 1, at)), at + 1);
  if (text[start] === '<')
    for (let at = start, depth = 0; at < text.length; at++) {
      depth += Number(text[at] === '<') - Number(text[at] === '>');
      if (depth === 0) return token('html', text.slice(start + 1, at), at + 1);
    }
  return token('invalid', text.startsWith('/*', start) ? '/*' : text[start]);
}

/** Only a quote and a line's end are escaped. Any other backslash stays, for labels to read. */
function unescaped(text: string): string {
  return text.replace(/\\(\r\n|[\s\S])/g, (whole, next: string) =>
    next === '"' ? next : next.endsWith('\n') ? '' : whole,
  );
}

export const DOT_TOKENS: TokenShape = {
  token: new RegExp(`${ID.source}|${SYMBOL.source}|"(?:[^"\\\\]|\\\\[^])*"?|[^]`),
  comment: /(?:\/\/|#).*|\/\*[^]*?(?:\*\/|$)/,
};
