import type { Words } from '../../../solvers/words/store.js';
import type { Word } from '../../../solvers/words/word.js';

/** Conditions that all hold. None is a conjunction, so that each can be kept or dropped by itself. */
export type Facts = readonly Word[];

export function assuming(words: Words, facts: Facts, condition: Word): Facts {
  const all = new Set(facts);
  const pending = [condition];
  for (const part of pending) {
    if (part.op === 'and') pending.push(...part.args);
    else if (part.op === 'not' && part.args[0].op === 'or')
      pending.push(...part.args[0].args.map((arg) => words.not(arg)));
    else if (part !== words.true) all.add(part);
  }
  return all.size === facts.length ? facts : [...all];
}
