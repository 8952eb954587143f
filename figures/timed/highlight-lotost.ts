import { tokenize, type Token } from '../../spec/syntax/tokens.js';
import { NOW } from '../../spec/timed/lotost/syntax.js';
import { LOTOST_KEYWORDS, TSLTS_KEYWORDS } from '../../spec/timed/lotost/tokens.js';
import { highlighter, type Highlight, type Highlighter } from '../highlight.js';

const OPERATORS: ReadonlySet<string> = new Set('[] ||| || | [> >> -> :='.split(' '));

function withKeywords(keywords: ReadonlySet<string>, special: string): Highlighter {
  return highlighter(tokenize, ({ kind, text }: Token): Highlight['kind'] | undefined => {
    if (kind === 'comment' || kind === 'number') return kind;
    if (keywords.has(text.toLowerCase())) return 'keyword';
    return OPERATORS.has(text) ? 'operator' : text === special ? 'typeName' : undefined;
  });
}

export const highlightLotosT = withKeywords(LOTOST_KEYWORDS, NOW);
export const highlightTslts = withKeywords(TSLTS_KEYWORDS, 'e');
