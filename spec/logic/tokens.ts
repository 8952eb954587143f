import { lexer, type Lexer } from '../syntax/tokens.js';

export const tokenizeFormula: Lexer = lexer(
  {
    name: /[μντ∧∨¬⇒⇔](?![\p{L}\p{N}_])|[μν](?=\p{Lu})|[\p{L}_][\p{L}\p{M}\p{N}_]*|[∧∨¬⇒⇔]/u,
    number: /[0-9][0-9A-Za-z_]*/u,
    symbol: /\.\.\.?|<<|>>|->|-\||=>|:=|<>|<=|>=|[-+*/%^=<>()[\]{},;:!?|.@#→≤≥≠−⟨⟩⊣…]/u,
    string: /"(?:[^"\\\r\n]|\\.)*"|'(?:[^'\\\r\n]|\\.)*'/u,
  },
  { μ: 'mu', ν: 'nu', τ: 'tau', '⇒': 'implies', '⇔': 'equ', '⟨': '<', '⟩': '>', '⊣': '-|', '…': '...' },
);

export const FORMULA_KEYWORDS: ReadonlySet<string> = new Set([
  ...'true false not and or xor implies equ mod div mu nu exists forall among tau nil any where'.split(' '),
  ...'let in if then elsif else case is while do end property macro end_macro library end_library'.split(' '),
]);
