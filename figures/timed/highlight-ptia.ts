import { tokenize } from '../../spec/syntax/tokens.js';
import { CLOCK } from '../../spec/timed/ptia.js';
import { PTIA_KEYWORDS } from '../../spec/timed/tokens.js';
import { highlighter, type Highlighter } from '../highlight.js';

export const highlightPtia: Highlighter = highlighter(tokenize, ({ kind, text }) => {
  if (kind === 'comment' || kind === 'number') return kind;
  if (kind === 'symbol') return ['->', '[', ']'].includes(text) ? 'operator' : undefined;
  if (text === CLOCK) return 'typeName';
  return PTIA_KEYWORDS.has(text.toLowerCase()) ? 'keyword' : undefined;
});
