import { MAX_STRAY_CHARACTERS, type TokenShape } from '../limits.js';
import type { Span } from '../source.js';

/** Keywords are lexed as names: parsers know them by context, so almost none is reserved. */
export type TokenKind = 'name' | 'number' | 'string' | 'symbol' | 'comment' | 'invalid' | 'end';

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
};

/** Gives every token of a text, comments included. It never fails, so the editor highlights with it too. */
export type Lexer = ((text: string) => Token[]) & { readonly shape?: TokenShape };

/** A lexer for a language that spells some kinds of token in its own way. */
export function lexer(
  patterns: Readonly<Record<string, RegExp>> = {},
  forms: typeof ASCII_FORMS = {},
  mostTokens?: number,
): Lexer {
  const all = Object.entries({ ...TOKEN_PATTERNS, ...patterns });
  const kinds = [...all.map(([kind]) => kind), 'invalid'];
  const anyToken = [...all.map(([, pattern]) => `(${pattern.source})`), '([\\s\\S])'].join('|');
  const spellings = { ...ASCII_FORMS, ...forms };
  const lex = (text: string): Token[] => {
    const tokens: Token[] = [];
    const pattern = new RegExp(anyToken, 'uy');
    for (let match, strays = 0; strays < MAX_STRAY_CHARACTERS && (match = pattern.exec(text));) {
      const kind = kinds[match.indexOf(match[0], 1) - 1];
      if (kind === 'space') continue;
      if (kind === 'invalid') strays++;
      const spelling = match[0].length === 1 ? (spellings[match[0]] ?? match[0]) : match[0];
      tokens.push({ kind: kind as TokenKind, text: spelling, start: match.index, end: pattern.lastIndex });
    }
    return tokens;
  };
  const comment = patterns.comment ?? TOKEN_PATTERNS.comment;
  const token = new RegExp(all.map(([, pattern]) => pattern.source).join('|'), 'u');
  return Object.assign(lex, { shape: { token, comment, most: mostTokens } });
}

export const tokenize: Lexer = lexer();

export const EXPRESSION_KEYWORDS: ReadonlySet<string> = new Set(
  'if then else let in not and or xor mod div shl shr true false'.split(' '),
);
