import { lexer, type Lexer } from '../../syntax/tokens.js';

export const tokenizeCtrl: Lexer = lexer(
  {
    comment: /(?:--|\/\/)[^\r\n]*|\(\*[\s\S]*?(?:\*\)|$)|\/\*[\s\S]*?(?:\*\/|$)/u,
    name: /\$?[\p{L}_][\p{L}\p{M}\p{N}_$]*|[∧∨¬⊤⊥]/u,
    number: /[0-9]*'[bodhBODH][0-9A-Za-z_]+|[0-9][0-9A-Za-z_]*/u,
    symbol:
      /\\infty|\\dashv|<=>|<->|===?|!==?|\.\.\.?|<<|>>|->|-\||=>|<>|<=|>=|&&|\|\||\/\\|\\\/|[-+*/%^=<>()[\]{},;:!?|&~.@→↔⇒⇔≤≥≠−∞⊣…·∗⁺∀∃]/u,
    string: /"[^"\r\n]*"/u,
  },
  {
    '⇒': '=>',
    '⇔': '<=>',
    '↔': '<=>',
    '∞': '@',
    '⊣': '-|',
    '…': '...',
    '·': ';',
    '∗': '*',
    '⁺': '+',
    '⊤': 'true',
    '⊥': 'false',
    '∀': 'forall',
    '∃': 'exists',
  },
);

/** A temporal operator, with the mark and the start of the subscript that may be written as part of its name. */
export const TEMPORAL_WORD = /^([AE][FGX])(?:_?(inf|sat)(?=_|$))?(?:(_)(.*))?$/i;

export const CTRL_KEYWORDS: ReadonlySet<string> = new Set([
  ...'EF AF EG AG EX AX EFinf AFinf EGsat AGsat'.split(' '),
  ...'true false nil not and or xor implies iff forall exists among'.split(' '),
  ...'property is end macro end_macro library end_library'.split(' '),
]);
