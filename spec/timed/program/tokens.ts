import { GUARD_KEYWORDS } from '../read-guard.js';

const WORDS = `program parameters counts assume begin end work in inf if then elsif else select while repeat
  at most do exit`.split(/\s+/);

export const PROGRAM_KEYWORDS: ReadonlySet<string> = new Set([...WORDS, ...GUARD_KEYWORDS]);
