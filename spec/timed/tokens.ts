import { TAU } from './ptia.js';
import { GUARD_KEYWORDS } from './read-guard.js';

export const DECLARATIONS: readonly string[] =
  'automaton parameters counts assume actions initial accepting recurring'.split(' ');

export const PTIA_KEYWORDS: ReadonlySet<string> = new Set([
  ...DECLARATIONS,
  'repeat',
  TAU,
  ...GUARD_KEYWORDS,
]);
