import { tokenize } from '../../spec/syntax/tokens.js';
import { PROGRAM_KEYWORDS } from '../../spec/timed/program/tokens.js';
import { highlighter, type Highlighter } from '../highlight.js';

export const highlightTimedProgram: Highlighter = highlighter(tokenize, ({ kind, text }) => {
  if (kind === 'comment' || kind === 'number') return kind;
  if (kind === 'symbol') return text === '?' || text === '[]' ? 'operator' : undefined;
  return PROGRAM_KEYWORDS.has(text.toLowerCase()) ? 'keyword' : undefined;
});
