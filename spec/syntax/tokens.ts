import type { Span } from '../source.js';

/** Keywords are lexed as names: parsers know them by context, so almost none is reserved. */
export type TokenKind = 'name' | 'number' | 'symbol' | 'comment' | 'invalid' | 'end';

export interface Token extends Span {
  readonly kind: TokenKind;
  /** The token's ASCII spelling. */
  readonly text: string;
}

const ASCII_FORMS: Readonly<Record<string, string>> = {
  '→': '->',
  '≤': '<=',
  '≥': '>=',
  '≠': '<>',
  '∧': 'and',
  '∨': 'or',
  '¬': 'not',
  '−': '-',
};

const TOKEN_PATTERNS: Readonly<Record<string, RegExp>> = {
  space: /[\s\u200b]+/u,
  comment: /--[^\r\n]*|\(\*[\s\S]*?(?:\*\)|$)/u,
  name: /[\p{L}_][\p{L}\p{M}\p{N}_]*'*|[∧∨¬]/u,
  number: /[0-9][0-9A-Za-z_]*(?:\.[0-9]+)?/u,
  symbol: /\|\|\||\|\||\[\]|\[>|>>|<<|->|:=|<>|<=|>=|==|!=|&&|\.\.|[-+*/%=<>()[\]{},;:!?|&^~.→≤≥≠−]/u,
  invalid: /[\s\S]/u,
};
const KINDS = Object.keys(TOKEN_PATTERNS);
const ANY_TOKEN = Object.values(TOKEN_PATTERNS)
  .map((pattern) => `(${pattern.source})`)
  .join('|');

/** Every token of a text, comments included. It never fails, so the editor highlights with it too. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  const pattern = new RegExp(ANY_TOKEN, 'uy');
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const kind = KINDS[match.indexOf(match[0], 1) - 1];
    if (kind === 'space') continue;
    const spelling = match[0].length === 1 ? (ASCII_FORMS[match[0]] ?? match[0]) : match[0];
    tokens.push({ kind: kind as TokenKind, text: spelling, start: match.index, end: pattern.lastIndex });
  }
  return tokens;
}

export const EXPRESSION_KEYWORDS: ReadonlySet<string> = new Set(
  'if then else let in not and or xor mod div shl shr true false'.split(' '),
);
