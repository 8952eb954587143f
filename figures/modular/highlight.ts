import { SYNC_KEYWORDS, TEMPORAL_OPERATOR, tokenizeSync } from '../../spec/sync/tokens.js';
import type { Token } from '../../spec/syntax/tokens.js';
import type { Highlight, Highlighter } from '../highlight.js';

function kindOf(
  { kind, text }: Token,
  before: Token | undefined,
  after: Token | undefined,
): Highlight['kind'] | undefined {
  if (kind === 'comment' || kind === 'number') return kind;
  if (kind === 'symbol') return ['->', '=>', ':', '!'].includes(text) ? 'operator' : undefined;
  if (SYNC_KEYWORDS.has(text.toLowerCase()) || text === 'in') return 'keyword';
  const isTemporal =
    TEMPORAL_OPERATOR.test(text) || /^(U|W|Uw)$/.test(text) || (text === 'A' && after?.text === '[');
  if (isTemporal && before?.text !== '.') return 'meta';
  return /^(automaton|property)$/i.test(before?.text ?? '') ? 'typeName' : undefined;
}

export const highlightSync: Highlighter = (text) =>
  tokenizeSync(text).flatMap((token, index, tokens) => {
    const kind = kindOf(token, tokens[index - 1], tokens[index + 1]);
    return kind ? { kind, start: token.start, end: token.end } : [];
  });
