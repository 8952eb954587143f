import { expect, test } from 'vitest';
import { stretchesOf, valueText } from '../../figures/circuit/wave-values.js';
import { commandLine, parseCall } from '../../jobs/project/call.js';
import { pathAtEnd } from '../../renderer/editor/yaml-schema.js';
import { callOf, formFor, itemsOf, loadForm, schemaOf } from '../../renderer/state/forms.js';
import { waveSignal } from '../support/views.js';

test.each([
  ['a = 5, 7 b=2', ['a=5,7', 'b=2']],
  [
    'topology.size=[8, 8] traffic.bursts={on: 2, off: 8}',
    ['topology.size=[8,8]', 'traffic.bursts={on: 2,off: 8}'],
  ],
  ["'my net.noc.yaml' x=1", ['my net.noc.yaml', 'x=1']],
])('the field %s holds %j', (text, items) => {
  expect(itemsOf(text)).toEqual(items);
});

test.each([
  "weft noc sweep a.noc.yaml 'b c.noc.yaml' 'faults=[\"0,0>1,0\"]' --vary routing=xy,yx --vary router.vcs=2,4 -o out",
  'weft compare a.lotos b.aut --relation weak --confluence',
  'weft synth a.lotos --no-yosys --seed 3 -o out',
])('%s survives the form', (line) => {
  const call = parseCall(
    line
      .match(/'[^']*'|\S+/g)
      .slice(1)
      .map((word) => word.replaceAll("'", '')),
  );
  loadForm(call);
  expect(commandLine(callOf(schemaOf(call.command), call.inputs[0], formFor(call.inputs[0])))).toBe(line);
});

test.each([
  ['router:\n  vcs: 2 # go: on\n  ', ['router'], true],
  ['router:\n  vcs: 2\nrouting: ', ['routing'], false],
  ['rules:\n  - when: a\n    ', ['rules'], true],
  ['traffic:\n  bursts: { on: 2, ', ['traffic', 'bursts'], true],
  ['faults:\n- { link: "a: {", from: ', ['faults', 'from'], false],
])('the YAML %j ends under %j', (text, path, atKey) => {
  expect(pathAtEnd(text)).toEqual({ path, atKey });
});

test('a value is written in each radix, field by field', () => {
  const signal = waveSignal(
    'a',
    [0x1fe],
    [
      { width: 1, signed: false, members: ['Left', 'Right'] },
      { width: 8, signed: true },
    ],
  );
  const texts = ['type', 'unsigned', 'signed', 'hex', 'binary'].map((radix) => valueText(signal, 0, radix));
  expect(texts).toEqual(['Right:-2', '1:254', '-1:-2', '0x1:0xFE', '0b1:0b11111110']);
});

test('from afar, brief changes merge, but a lone glitch is not lost', () => {
  const values = Array.from({ length: 100_000 }, (_, cycle) =>
    cycle < 50_000 ? cycle : Number(cycle === 75_000),
  );
  const stretches = stretchesOf(waveSignal('a', values), 0, values.length, 500);
  expect(stretches.map(({ start, change }) => [start, change !== undefined])).toEqual([
    [0, false],
    [50_000, true],
    [75_000, false],
    [75_500, true],
  ]);
});
