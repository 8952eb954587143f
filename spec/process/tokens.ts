import { EXPRESSION_KEYWORDS } from '../syntax/tokens.js';

/** The words that the editor highlights. Most are keywords only where the grammar expects one. */
export const PROCESS_KEYWORDS: ReadonlySet<string> = new Set([
  ...EXPRESSION_KEYWORDS,
  ...'specification endspec behaviour behavior where process endproc noexit exit stop any'.split(' '),
  ...'hide accept choice wait level input type is endtype const function endfunc array of'.split(' '),
]);

export const BUILT_IN_TYPE: RegExp = /^(?:bool|nat|u?int\d*)$/i;
