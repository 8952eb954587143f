import { lexer, type Lexer } from '../syntax/tokens.js';

/** Brackets face either way in a time window, so few symbols start with one. */
export const tokenizeAtlantif: Lexer = lexer(
  {
    comment: /(?:--|\/\/)[^\r\n]*|\(\*[\s\S]*?(?:\*\)|$)/u,
    symbol: /\[\]|->|:=|<>|<=|>=|==|!=|&&|\|\||\.\.\.?|[-+*/%=<>()[\]{},;:!?|.→≤≥≠−…∞□]/u,
  },
  { '…': '...', '∞': '...', '□': '[]' },
);

export const ATLANTIF_KEYWORDS: ReadonlySet<string> = new Set(
  `module is no discrete dense time type range record array of function constant return sync visible hidden urgent
  silent among stop start init unit variables from to any where reset wait must may in if then elsif else case select
  while do null end not and or xor mod div true false`.split(/\s+/),
);
