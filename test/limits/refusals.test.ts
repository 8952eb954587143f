// WEFT_ALL_EXCESSES=1 gives the vast files to every reader, and not only to one for each way of reading.
import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { JOB_SCHEMAS } from '../../jobs/catalogue.js';
import { EXCESSES } from './excesses.js';
import { readerOf, READERS, VERILOG } from './readers.js';
import { repeated, Supervisor } from './supervisor.js';

const VAST_FILES = process.env.WEFT_ALL_EXCESSES
  ? [...READERS, VERILOG].map(({ file }) => file)
  : 'a.lotos a.net a.bnet a.dot a.noc.yaml a.pnml slots.json'.split(' ');
const VAST = VAST_FILES.flatMap((file) => [
  [file, 'one token of 60 MB', repeated('a', 60e6)],
  [file, '30 million tokens', repeated('a ', 30e6)],
]);
/** Nothing but a report of the line and the cause. */
const MOST_PRINTED = 1_000_000;

const supervisor = new Supervisor();
afterAll(() => supervisor.stop());

test.each([...EXCESSES, ...VAST])('%s is refused for %s', async (file, _, text) => {
  const { status, message, printed } = await supervisor.run(readerOf(file).trial(text));
  expect(status, message).toBe('invalid');
  expect(message).toContain(`${file}:`);
  expect(printed).toBeLessThan(MOST_PRINTED);
});

test.each([
  ['noc sim', ['n.noc.yaml', 'topology.size=[100000,100000]'], {}, /topology.size.* 65536/],
  ['noc sim', ['n.noc.yaml', 'topology.size=[60000,60000]'], {}, /65,?536/],
  ['noc sim', ['n.cfg', 'k=1000', 'n=3'], {}, /65,?536/],
  ['noc repair', ['n.noc.yaml', 'topology.size=[40,40]'], {}, /n.noc.yaml: .* 1,600/],
  ['noc map', ['flows.csv'], { mesh: '100000x100000' }, /4,?096 nodes/],
  ['noc sweep', ['n.noc.yaml'], { rates: '0:1:1e-12' }, /--rates takes up to/],
  ['bool generate', [], { nodes: 1e11 }, /--nodes takes/],
])('%s %j %j is refused', async (command, inputs, options, cause) => {
  const files = {
    'n.noc.yaml': 'topology: { kind: mesh, size: [2, 2] }',
    'n.cfg': 'topology = mesh; routing_function = dor;',
    'flows.csv': readFileSync('examples/radar-flows.csv', 'utf8'),
  };
  const { status, message } = await supervisor.run({ command, inputs, options, files });
  expect([status, message]).toEqual(['invalid', expect.stringMatching(cause)]);
});

test('every numeric option has a range in which whole numbers are exact', () => {
  const unbounded = JOB_SCHEMAS.flatMap(({ command, options }) =>
    Object.entries(options)
      .filter(([, option]) => option.kind === 'number' && !(option.max <= Number.MAX_SAFE_INTEGER))
      .map(([key]) => `${command} ${key}`),
  );
  expect(unbounded).toEqual([]);
});

test('a mistake far along a line is marked where it stands', async () => {
  const { message } = await supervisor.run(
    readerOf('a.lotos').trial(['P := ', repeated('a; ', 5000), '§ stop']),
  );
  const [place, line, mark] = message.split('\n');
  expect(place).toMatch(/^a.lotos:1:15006: /);
  expect(mark.indexOf('^')).toBe(line.indexOf('§'));
});
