import { expect, test } from 'vitest';
import { prove } from '../../checkers/prove/prove.js';
import { LimitError } from '../../spec/diagnostics.js';
import { brokenRule } from '../support/exhaustive.js';
import { tinySubjects } from '../support/random-tiny.js';

/** A limit that is the same on every machine. */
function after(checkpoints) {
  return () => {
    if (checkpoints-- <= 0) throw new LimitError('enough');
  };
}

test('on tiny circuits with faults, no verdict differs from that of trying every state', () => {
  const outcomes = new Set();
  for (let seed = 8; seed < 8 + Number(process.env.WEFT_RANDOM_PROOFS ?? 10); seed++)
    for (const { subject, text, about, isAsBuilt } of tinySubjects(seed, 6)) {
      const rule = brokenRule(subject, { maxSteps: 8000 });
      if (rule === 'too large') break;
      if (isAsBuilt) expect(rule, `${about}\n${text}`).toBe('none');
      // A counterexample would hide a wrong proof, so a faulty circuit is not searched for one.
      const { verdict } = prove(subject, {
        hopeful: rule !== 'none',
        maxStates: 1000,
        checkpoint: after(4000),
      });
      expect(verdict, `${about}: ${rule}\n${text}`).not.toBe(rule === 'none' ? 'fails' : 'holds');
      outcomes.add(rule === 'none' ? verdict : rule);
    }
  expect([...outcomes]).toEqual(expect.arrayContaining(['holds', 'values', 'handshake', 'progress', 'done']));
});
