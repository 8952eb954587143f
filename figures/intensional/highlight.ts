import {
  ILTS_KEYWORDS,
  SIGNAL_KEYWORDS,
  tokenizeIlts,
  tokenizeSignal,
} from '../../spec/intensional/tokens.js';
import type { Token } from '../../spec/syntax/tokens.js';
import { highlighter, type Highlight, type Highlighter } from '../highlight.js';

const kindsWith =
  (keywords: ReadonlySet<string>) =>
  ({ kind, text }: Token): Highlight['kind'] | undefined => {
    if (kind === 'comment' || kind === 'number') return kind;
    if (kind === 'symbol') return '(){},;'.includes(text) ? undefined : 'operator';
    return keywords.has(text.toLowerCase()) ? 'keyword' : undefined;
  };

export const highlightSignal: Highlighter = highlighter(tokenizeSignal, kindsWith(SIGNAL_KEYWORDS));
export const highlightIlts: Highlighter = highlighter(tokenizeIlts, kindsWith(ILTS_KEYWORDS));
