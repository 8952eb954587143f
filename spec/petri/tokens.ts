// The words of TINA's `.net` format.
import type { TokenShape } from '../limits.js';
import type { Span } from '../source.js';

export interface NetToken extends Span {
  readonly kind: keyof typeof PATTERNS;
  readonly text: string;
}

export const NET_KEYWORDS: readonly string[] = ['net', 'tr', 'pl', 'pr', 'nt', 'lb'];

const PATTERNS = {
  comment: /#[^\r\n]*/u,
  keyword: new RegExp(`(?:${NET_KEYWORDS.join('|')})(?![\\p{L}\\p{N}_'])`, 'u'),
  name: /[\p{L}\p{M}\p{N}_']+/u,
  braced: /\{(?:[^\\{}]|\\[\s\S])*\}/u,
  symbol: /->|\?-|!-|[:*?![\](),<>]/u,
  invalid: /\S/u,
};

export const NET_TOKENS: TokenShape = {
  token: new RegExp(
    [PATTERNS.name, PATTERNS.braced, PATTERNS.symbol, PATTERNS.invalid].map(({ source }) => source).join('|'),
    'u',
  ),
  comment: PATTERNS.comment,
};

/** It never fails, so the editor highlights with it too. */
export function tokenizeNet(text: string): NetToken[] {
  const kinds = Object.keys(PATTERNS) as NetToken['kind'][];
  const anyToken = new RegExp(kinds.map((kind) => `(${PATTERNS[kind].source})`).join('|'), 'gu');
  return Array.from(text.matchAll(anyToken), (match) => ({
    kind: kinds[match.indexOf(match[0], 1) - 1],
    text: match[0],
    start: match.index,
    end: match.index + match[0].length,
  }));
}
