import { expect, test } from 'vitest';
import { isWellFormed } from '../../main/messages.js';

const request = (changes) => ({ command: 'synth', rest: [], options: {}, ...changes });

test('what the window sends is accepted', () => {
  expect(isWellFormed('run', [request({ options: { units: ['mul=1'], yosys: false, seed: '3' } })])).toBe(
    true,
  );
  expect(isWellFormed('edit', [1, ''])).toBe(true);
});

test.each([
  ['a path to write to', 'run', [request({ options: { output: 'elsewhere' } })]],
  ['an unknown job', 'check', [request({ command: 'nothing' })]],
  ['an unknown option', 'run', [request({ options: { constructor: 'x' } })]],
  ['an option of no known type', 'run', [request({ options: { top: {} } })]],
  ['a missing request', 'run', [null]],
  ['an unknown file command', 'file', ['toString']],
  ['an extra argument', 'file', ['save', 'elsewhere']],
  ['a text that is no string', 'edit', [1, 2]],
])('%s is refused', (_, name, args) => {
  expect(isWellFormed(name, args)).toBe(false);
});
