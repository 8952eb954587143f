import { expect, test } from 'vitest';
import { isWellFormed } from '../../main/messages.js';

const call = (options, inputs = ['a.lotos']) => ({ command: 'sim', inputs, options });

test.each([
  ['run', [call({ input: ['a=1'], vcd: true }), null, false], true],
  ['run', [call({ cycles: 5 }), null, false], false],
  ['run', [call({}, []), null, false], false],
  ['run', [null, null, false], false],
  ['file', ['open'], true],
  ['file', ['open', '/elsewhere'], false],
  ['file', ['constructor'], false],
  ['source', ['write', 'a.lotos'], false],
  ['edit', [{ id: 'a', text: 'b', revision: 0 }], true],
  ['edit', [{ id: 'a', text: 5, revision: 0 }], false],
  ['saveFigure', ['a.png', new Uint8Array(1)], true],
  ['saveFigure', ['../a.svg', ''], false],
  ['saveFigure', ['a.sh', ''], false],
  ['cancel', ['1'], false],
])('%s with %j is well formed: %s', (name, args, expected) => {
  expect(isWellFormed(name, args)).toBe(expected);
});
