// The limits that the readers share. docs/limits.md states them, with each reader's own.
import { Diagnostics, InputError } from './diagnostics.js';
import { withCommas } from './words.js';
import type { Source } from './source.js';

/** Names, numbers, signs and comments in one file. */
export const MAX_TOKENS = 2_000_000;
/** The characters of one name, number or string. */
export const MAX_TOKEN_LENGTH = 100_000;
/** For the parsers that keep a stack of their own. Those that recurse allow less. */
export const MAX_BRACKETS = 100_000;
/** Each may be a quote that was sought to the line's end, so reading stops here. Errors fill the report sooner. */
export const MAX_STRAY_CHARACTERS = 200;

/** A model that was read, and is too large for the job at hand. */
export class SizeError extends InputError {
  constructor(message: string, hint?: string) {
    super([{ severity: 'error', message, hint }]);
  }
}

/** Refuses a file at the offset where it passes a limit. `what` reads on from "this file has more than 1,000". */
export function refuseOver(source: Source, at: number, limit: number, what: string, hint?: string): never {
  const message = `this file has more than ${withCommas(limit)} ${what}`;
  return new Diagnostics(source).fatal({ start: at, end: at + 1 }, message, hint);
}

export function refuseNesting(source: Source, at: number, limit = MAX_BRACKETS): never {
  return refuseOver(source, at, limit, 'levels of nesting');
}

/** What a language's tokens look like, closely enough to count and measure them. */
export interface TokenShape {
  readonly token: RegExp;
  /** It may be of any length. */
  readonly comment?: RegExp;
  readonly most?: number;
}

/** Refuses a text of too many tokens, or with too long a one, before anything is built from it. */
export function measureTokens(source: Source, shape: TokenShape, start = 0, end = source.text.length): void {
  if (end - start <= MAX_TOKEN_LENGTH) return;
  const { most = MAX_TOKENS } = shape;
  const text = source.text.slice(0, end);
  const sticky = ({ source, unicode }: RegExp): RegExp => new RegExp(source, unicode ? 'uy' : 'y');
  const [blank, comment, token] = [/[\s\u200b]*/, shape.comment ?? /(?!)/, shape.token].map(sticky);
  let [at, depth] = [start, 0];
  const passes = (pattern: RegExp): boolean => {
    pattern.lastIndex = at;
    if (!pattern.test(text)) return false;
    at = pattern.lastIndex;
    return true;
  };
  const refuseLength = (from: number): never =>
    refuseOver(source, from, MAX_TOKEN_LENGTH, 'characters in one name, number or string');
  try {
    for (let tokens = 0, strays = 0; passes(blank) && at < end && strays < MAX_STRAY_CHARACTERS; tokens++) {
      if (tokens === most) refuseOver(source, at, most, 'names, numbers and signs');
      const from = at;
      if (passes(comment)) continue;
      if (!passes(token)) [at, strays] = [at + (text.codePointAt(at)! > 0xffff ? 2 : 1), strays + 1];
      if (at - from > MAX_TOKEN_LENGTH) refuseLength(from);
      if (at - from > 1) continue;
      if (text[from] === ')') depth--;
      else if (text[from] === '(' && ++depth > MAX_BRACKETS) refuseNesting(source, from);
    }
  } catch (error) {
    // A match of many megabytes overflows the pattern's own stack.
    if (error instanceof RangeError) refuseLength(at);
    throw error;
  }
}
