import { GUARD_KEYWORDS } from '../read-guard.js';

export const BEHAVIOUR_KEYWORDS: ReadonlySet<string> = new Set(
  'stop exit noexit hide in process endproc where specification behaviour behavior endspec'.split(' '),
);
export const LOTOST_KEYWORDS: ReadonlySet<string> = new Set([...BEHAVIOUR_KEYWORDS, ...GUARD_KEYWORDS]);

/** Of the symbolic systems that LOTOS/T is translated to. */
export const TSLTS_KEYWORDS: ReadonlySet<string> = new Set(['initial', ...GUARD_KEYWORDS]);
