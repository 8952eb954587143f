import { expect, test } from 'vitest';
import { renderReport } from '../../jobs/circuit/report.js';
import { CIRCUIT_EXAMPLES, done, example } from '../support/circuits.js';
import { randomSpecification } from '../support/random-specification.js';
import { chainView, smallView } from '../support/views.js';

const found = (html, pattern) => [...html.matchAll(pattern)].map((match) => match[1]);
const tagsOf = (html) => new Set(found(html, /<\/?([^\s>/]+)/g));

test('a report has every part, and is the same each time', async () => {
  const html = await renderReport(smallView());
  expect(found(html, /<h2>(.*?)</g).join(', ')).toBe(
    'Summary, Schedule, Lifetimes, Controller, Datapath, Waveform, Cells, Source, Scheduled LOTOS, Verilog',
  );
  expect(found(html, /(<svg)/g)).toHaveLength(7);
  expect(html).not.toMatch(/NaN|undefined|\[object/);
  expect(await renderReport(smallView())).toBe(html);
});

test('a report refers only to its own parts', async () => {
  const html = await renderReport(smallView());
  const ids = found(html, / id="(.*?)"/g);
  expect(new Set(ids).size).toBe(ids.length);
  expect(found(html, /href="(.*?)"/g).filter((link) => !ids.includes(link.slice(1)))).toEqual([]);
  expect(html).not.toMatch(/<script|<link| src=|url\(|@import/);
});

test('text that looks like markup stays text, wherever it is', async () => {
  const marked = JSON.parse(JSON.stringify(smallView()), (key, value) =>
    typeof value === 'string' && value && !['kind', 'direction'].includes(key)
      ? `<script>"&<b>${value}`
      : value,
  );
  const members = ['<script>"&<b>member'];
  marked.waveform.signals = smallView().waveform.signals.map((signal) => ({
    ...signal,
    name: `<b>${signal.name}`,
    fields: signal.fields.map((field) => ({ ...field, members })),
  }));
  marked.cells.byType['<script>'] = 1;
  const html = await renderReport(marked);
  expect(tagsOf(html)).toEqual(tagsOf(await renderReport(smallView())));
  expect(html).not.toMatch(/&(?!amp;|lt;|gt;|quot;)/);
  expect(html).toContain('>&lt;script&gt;&quot;&amp;&lt;b&gt;member</text>');
});

test('a large design has a bounded report that says what it leaves undrawn', async () => {
  const html = await renderReport(chainView(1000));
  expect(found(html, /(The chart stops|listed, not drawn)/g)).toHaveLength(4);
  expect(html.length).toBeLessThan(1.5e6);
});

test('a circuit that does nothing has a report', async () => {
  const html = await renderReport({
    ...smallView(),
    steps: 0,
    regions: [],
    schedule: [],
    lifetimes: [],
    controller: { states: [{ name: 'DONE', actions: [] }], transitions: [] },
    datapath: { nodes: [], edges: [] },
    waveform: { cycles: 0, signals: [] },
    cells: undefined,
  });
  for (const text of [
    'Nothing is scheduled',
    'No value is held',
    'moves no data',
    'No cycle',
    'Yosys has not run',
  ])
    expect(html).toContain(text);
});

const SPECIFICATIONS = [
  ...CIRCUIT_EXAMPLES.map((name) => [name, example(name)]),
  ...[1, 2, 3, 4, 5, 6].map((seed) => [`random specification ${seed}`, randomSpecification(seed)]),
];

test.each(SPECIFICATIONS)('the report of %s names every state and register', async (_, text) => {
  const { view } = await done('synth', text, { yosys: false });
  const [figures] = (await renderReport(view)).split('<section id="source">');
  expect(figures).not.toMatch(/NaN|Infinity|undefined|="-\d[^"]*" height/);
  const names = [...view.controller.states, ...view.registers].map(({ name }) => name);
  expect(names.filter((name) => !figures.includes(`>${name}`))).toEqual([]);
});
