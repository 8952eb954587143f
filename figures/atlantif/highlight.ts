import { ATLANTIF_KEYWORDS, tokenizeAtlantif } from '../../spec/atlantif/tokens.js';
import type { Token } from '../../spec/syntax/tokens.js';
import type { Highlight, Highlighter } from '../highlight.js';

function kindOf({ kind, text }: Token, before = ''): Highlight['kind'] | undefined {
  if (kind === 'comment' || kind === 'number') return kind;
  if (kind === 'symbol') return ['!', '?', '[]', '->', ':=', '|'].includes(text) ? 'operator' : undefined;
  if (before === 'from' || before === 'to') return 'typeName';
  return ATLANTIF_KEYWORDS.has(text) ? 'keyword' : undefined;
}

export const highlightAtlantif: Highlighter = (text) =>
  tokenizeAtlantif(text).flatMap((token, index, tokens) => {
    const kind = kindOf(token, tokens[index - 1]?.text);
    return kind ? { kind, start: token.start, end: token.end } : [];
  });
