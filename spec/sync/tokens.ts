import { lexer, type Lexer } from '../syntax/tokens.js';

export const tokenizeSync: Lexer = lexer(
  {
    name: /[\p{L}_][\p{L}\p{M}\p{N}_]*|[∧∨¬⇒↺⟲]/u,
    number: /[0-9][0-9A-Za-z_]*/u,
    symbol: /->|=>|<>|<=|>=|==|!=|&&|\|\||\.\.|[-+*/%=<>()[\]{},;:!|&.→≤≥≠−]/u,
  },
  { '⇒': 'implies', '↺': 'stays', '⟲': 'stays' },
);

/** Reserved, in any letter case. */
export const SYNC_KEYWORDS: ReadonlySet<string> = new Set([
  ...'param let automaton end state states initial property with nosync stays as for if'.split(' '),
  ...'true false not and or xor mod div shl shr implies forall exists'.split(' '),
]);

/** Known in capitals only, and only where a formula starts. */
export const TEMPORAL_OPERATOR = /^[AE](?:[FG]|X(?:_\w+)?)$/;
