// The words of Boolean SIGNAL, and of `.ilts` files.
import { lexer, type Lexer } from '../syntax/tokens.js';

export const SIGNAL_KEYWORDS: ReadonlySet<string> = new Set(
  'process where end boolean logical event init default when cell if then else not and or xor true false'.split(
    ' ',
  ),
);

export const tokenizeSignal: Lexer = lexer({
  comment: /--[^\r\n]*|%[^%]*%/u,
  symbol: /\(\||\|\)|:=|\^[=<>#+*-]|\/=|[$^|\\/=(){}[\],;?!+*<>-]/u,
});

export const ILTS_KEYWORDS: ReadonlySet<string> = new Set(
  'automaton system compose initial state end true false'.split(' '),
);

export const tokenizeIlts: Lexer = lexer(
  { name: /[\p{L}_][\p{L}\p{M}\d_]*'?/u, symbol: /->|[-+*^=(){},;:|\\→−²⊓]/u },
  { '⊓': ',' },
);
