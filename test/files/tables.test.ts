import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { readStateTable, writeStateTable } from '../../spec/boolean/boolsim-files.js';
import { readCsvTrace } from '../../spec/boolean/trace/read-csv.js';
import { writePairs, writeRuns } from '../../spec/boolean/trace/write-csv.js';
import { readApplication } from '../../spec/network/application.js';
import { readLinkList } from '../../spec/network/graphs/link-list.js';
import { readRoutingTable } from '../../spec/network/routing/table.js';
import { customTopology } from '../../spec/network/topology.js';
import { readTrace } from '../../spec/network/trace.js';
import { Source } from '../../spec/source.js';
import { linesOf } from '../../spec/table/lines.js';
import { writeCsv } from '../../spec/table/write.js';
import { decodeText } from '../../spec/text.js';
import { loadFiles } from '../support/network.js';

const source = (text) => new Source('t.csv', text);
const application = (text) => readApplication(source(text));
const flows = (text) => {
  const { tasks, edges } = application(text);
  return edges.map(({ from, to, bandwidth }) => `${tasks[from]}>${tasks[to]}:${bandwidth}`).join(' ');
};
const line = customTopology(
  3,
  [
    [0, 1],
    [1, 0],
    [1, 2],
    [2, 1],
  ].map(([from, to]) => ({ from, to, delay: 1 })),
  ['cpu', 'hub', 'io'],
);

/** Each reader, with the rows of a clean table. A number that is no string is written in the table's style. */
const TABLES = {
  application: [
    (text) => application(text),
    ['src,dst,bandwidth', ['cpu', 'io unit', 1200], ['io unit', 'a,b', 2.5], ['a,b', 'cpu', 1234567.25]],
  ],
  links: [
    (text) =>
      readLinkList(source(text)).edges.map(({ from, to, delay, bothWays }) => [from, to, delay, bothWays]),
    ['src,dst,delay,both-ways', ['cpu', 'hub', 2, 'true'], ['hub', 'io', 1, 'false']],
  ],
  packets: [
    (text) => readTrace(source(text), line, 1),
    ['cycle,src,dst', [999, 'cpu', '2,0'], [1000, 'io', 'hub'], [1200, '1', '0']],
  ],
  routes: [
    (text) => readRoutingTable(source(text), line, 1),
    ['node,dst,next', ['cpu', '*', 'hub'], ['hub', 'io', 'io'], ['hub', 'cpu', 'cpu']],
  ],
  trace: [
    (text) => {
      const { names, states, steps } = readCsvTrace(source(text)).trace;
      return [names.map((name) => name.toLowerCase()), states, steps];
    },
    ['time,req,ack', [999, 'false', '0'], [1000, 'true', '0'], [1001, 'true', '1'], [1002, 'false', '1']],
  ],
  'trace in seconds': [
    (text) => readCsvTrace(source(text)).trace.steps,
    ['time,req', [0.875, '0'], [1, '1'], [1.125, '0'], [1.25, '1']],
  ],
  states: [
    (text) => readStateTable(source(text)).rows.map(({ name, values }) => [name.text, values]),
    ['Gene Name/State No.,S_1,S_2', ['req', 0, 2], ['ack', 1, 0]],
  ],
};

function written(
  [header, ...rows],
  { separator = ',', locale = undefined, quotes = false, pad = '', shout = false, above = '', between = '' },
) {
  const text = (cell) => (typeof cell === 'number' && locale ? cell.toLocaleString(locale) : String(cell));
  const cell = (value) => (quotes || text(value).includes(separator) ? `"${text(value)}"` : text(value));
  const word = (value) => (shout && /^(true|false)$/.test(value) ? value.toUpperCase() : value);
  const lines = [(shout ? header.toUpperCase() : header).split(','), ...rows].map((row) =>
    row
      .map(word)
      .map(cell)
      .join(separator + pad),
  );
  return `${above}${lines[0]}\n${between}${lines.slice(1).join('\n')}\n${between}`;
}

const STYLES = {
  semicolons: { separator: ';' },
  tabs: { separator: '\t' },
  'quotes and spaces': { quotes: true, pad: ' ' },
  English: { locale: 'en-US' },
  Indian: { locale: 'en-IN' },
  German: { separator: ';', locale: 'de-DE', above: 'sep=;\n' },
  'German with tabs': { separator: '\t', locale: 'de-DE' },
  French: { separator: ';', locale: 'fr-FR' },
  Swiss: { separator: ';', locale: 'de-CH' },
  capitals: { shout: true },
  'empty rows': { between: '\n,,\n  \n' },
  titles: { above: 'Measured on the 5" wafer,,\n"Exported by, say, a tool",,\n\n' },
  'an open quote in a comment': { between: '# see,"the notes\n', quotes: true },
};

describe.each(Object.entries(TABLES))('%s', (_, [read, rows]) => {
  test.each(Object.entries(STYLES))('with %s', (_, style) => {
    expect(read(written(rows, style))).toEqual(read(written(rows, {})));
  });
});

const HEADER = 'src,dst,bandwidth\n';

test.each([
  [`${HEADER}a,b,"1,200"\nb,c,2.5`, 'a>b:1200 b>c:2.5'],
  [`${HEADER}a,b,"1,200"\nb,c,"2,5"`, 'a>b:1.2 b>c:2.5'],
  [`${HEADER}a,b,1.125\nb,c,70`, 'a>b:1.125 b>c:70'],
  [`${HEADER}a,b,1.200\nb,c,70.000`, 'a>b:1.2 b>c:70'],
  ['src;dst;bandwidth\na;b;1.200\nb;c;0.5', 'a>b:1.2 b>c:0.5'],
  ['src;dst;bandwidth\na;b;1,200\nb;c;0,125', 'a>b:1.2 b>c:0.125'],
  ['# dst src bandwidth\n0 1 5\n', '1>0:5'],
  ['#,dst,src,bandwidth\n1,a,b,5\n', 'b>a:5'],
  ['sep=;\nMy flows\n0;1;5\n', '0>1:5'],
  ['| src | dst | bandwidth |\n|---|---|--:|\n| a | b | 5 |\n', 'a>b:5'],
  [`Version,A,2\n${HEADER}a,b,5\nSRC,DST,BANDWIDTH\nb\u200b,c,1`, 'a>b:5 b>c:1'],
  [`${HEADER}"#1","#2",5\n#a,b,3`, '#1>#2:5'],
  [`${HEADER}a,A,1\nb,a,1`, 'a>A:1 b>a:1'],
  [`${HEADER}fifo,FIFO,1`, 'fifo>FIFO:1'],
  [`${HEADER}fifo,io,1\nFIFO,io,2`, 'fifo>io:1 FIFO>io:2'],
])('%j is %s', (text, expected) => {
  expect([flows(text), application(text).warnings]).toEqual([expected, []]);
});

test.each([
  [`${HEADER}a,b,70\nb,c,"1,200"`, "3:6: the comma in '1,200' could mark thousands or decimals"],
  [
    'src\tdst\tbandwidth\na\tb\t70\nb\tc\t1.200',
    "3:5: the point in '1.200' could mark thousands or decimals",
  ],
  ['src;dst;bandwidth\na;b;1.125', 'write 1125 or 1.1250'],
  ['src;dst;bandwidth\na;b;2,5\nb;c;2.5\nc;d;1,200', "4:5: the comma in '1,200'"],
  [`${HEADER}a,b,"1,23,4"`, "not '1,23,4'"],
  [`${HEADER}a,b,2,5`, '2:1: this row has 4 cells'],
  [`cpu,dsp,5\n${HEADER}vld,cpu,1`, '1:1: this looks like a row of the table, but stands above its header'],
  [`${HEADER}0,1,5\ndst,src,bandwidth\n2,1,5`, '3:1: this header gives the columns in another order'],
  [`${HEADER}a,#1,5\n#1,b,3`, "3:1: this line could be a comment, or a row for '#1'"],
  [`${HEADER}"a,b,1\nb,c,"2"`, '2:1: a quotation mark'],
  ['Ziel,Quelle,Menge\n0,1,5', 'no header that names src, dst, bandwidth'],
  [HEADER + '1,'.repeat(300_000), 'more than 200,000 cells in one row'],
])('ambiguous table %#', (text, message) => expect(() => application(text)).toThrow(message));

test('a whole number with a mark is a thousand only if the column shows it', async () => {
  const cycles = (...cells) =>
    readTrace(source(`cycle;src;dst\n${cells.map((cell) => `${cell};0;1\n`).join('')}`), line, 1);
  expect(cycles('1.000', '2.500').map(({ cycle }) => cycle)).toEqual([1000, 2500]);
  expect(() => cycles('1.000', '2.000')).toThrow('could mark thousands or decimals');
  expect(() => cycles('2.500', '0.500')).toThrow('cycle takes a whole number');
  const { network } = await loadFiles({
    'a.noc.yaml': { topology: { kind: 'mesh', size: [32, 32] }, traffic: { trace: 't.csv' } },
    't.csv': 'cycle,src,dst\n0,"1,023","1,23"',
  });
  expect(network.traffic.load.packets).toMatchObject([{ source: 1023, destination: 1 + 32 * 23 }]);
});

test('an empty row in a trace ends a run, unless time goes on across it', () => {
  const steps = (heading, third) =>
    readCsvTrace(source(`${heading},a\n1,0\n2,1\n,\n${third},0\n${third + 1},1`)).trace.steps.length;
  expect([steps('time', 3), steps('time', 1), steps('time', 9), steps('row', 3)]).toEqual([3, 2, 2, 2]);
});

test('a name in another letter case is the same, with a warning', async () => {
  const text = `${HEADER}Cpu,dsp,1\ndsp,io,1\nio,cpu,1\ncpu,mem,1`;
  expect(flows(text)).toBe('cpu>dsp:1 dsp>io:1 io>cpu:1 cpu>mem:1');
  expect(application(text).warnings).toMatchObject([
    { message: "'Cpu' is taken to be the task 'cpu'", location: { line: 2 } },
  ]);
  const { network, warnings } = await loadFiles({
    'a.noc.yaml': { topology: { kind: 'custom', file: 'g.csv' }, traffic: { trace: 't.csv' } },
    'g.csv': 'src,dst\ncpu,hub\nhub,CPU',
    't.csv': 'cycle,src,dst\n0,HUB,Cpu',
  });
  expect([network.topology.names, warnings.length]).toEqual([['cpu', 'hub'], 1]);
  expect(network.traffic.load.packets).toMatchObject([{ source: 1, destination: 0 }]);
});

describe('what Weft writes', () => {
  const NAMES = ['=1+1', '+a', '-b\n=c', '@d', '#e', "'=f", "'g", 'h "i", j', 'k;=l', 'm\t=n', '<o>'];

  test('it reads back whole, and a spreadsheet finds no formula in it at any separator', () => {
    const text = writeCsv([['src', 'dst', 'bandwidth'], ...NAMES.map((name) => [name, 'sink', 1])]);
    expect(application(text).tasks.filter((task) => task !== 'sink')).toEqual(NAMES);
    for (const delimiter of [',', ';', '\t']) {
      const { data } = Papa.parse(writeCsv(NAMES.map((name) => [name])), { delimiter });
      expect(data.flat().filter((cell) => /^[-=+@]/.test(cell))).toEqual([]);
    }
    const run = [0, 1].map((bit) => new Uint8Array(NAMES.length).fill(bit));
    for (const write of [writeRuns, writePairs])
      expect(readCsvTrace(source(write(NAMES, [run]))).trace).toMatchObject({ names: NAMES, states: run });
    expect(readStateTable(source(writeStateTable(NAMES, run))).rows.map(({ name }) => name.text)).toEqual(
      NAMES,
    );
  });

  test('rows are split as Papa Parse splits them', () => {
    const signs = ['a', '"', ',', ';', '\n', ' ', '\t', "'"];
    const cells = signs.flatMap((one) => signs.flatMap((other) => [`x${one}${other}y`, `"${one}${other}"`]));
    const rows = cells.map((cell, i) => [cell, cells[(7 * i) % cells.length]]);
    for (const delimiter of [',', ';', '\t']) {
      const text = Papa.unparse(rows, { delimiter });
      expect(Array.from(linesOf(text, delimiter), ({ cells }) => cells)).toEqual(
        Papa.parse(text, { delimiter }).data,
      );
    }
  });
});

describe("what a spreadsheet does to a table's names and bits", () => {
  test.each(['1E+01', '1.00E+01', '"1,0e+01"', '１０'])('%s is the task 10', (ten) => {
    expect(flows(`src,dst,bandwidth\n0,10,5\n${ten},2,7\n`)).toBe('0>10:5 10>2:7');
  });

  test('a broken cell is no task, and a lone word among numbers gets a warning', () => {
    expect(() => flows('src,dst,bandwidth\n0,1,5\n#DIV/0!,2,7\n')).toThrow(/spreadsheet's error/);
    expect(application('src,dst,bandwidth\n0,1,5\nNaN,2,7\n').warnings).toMatchObject([
      { message: expect.stringContaining("'NaN'"), location: { line: 3 } },
    ]);
  });

  test('a row of units is no data, and a bit may have an exponent', () => {
    expect(flows('src,dst,bandwidth\n-,-,MB/s\n0,1,5\n')).toBe('0>1:5');
    expect(() => flows('src,dst,bandwidth\n,,3\n0,1,5\n')).toThrow(/no src/);
    const trace = (text) => readCsvTrace(source(text)).trace.states;
    expect(trace('time,a\n[ns],-\n0,1E+00\n1,0E+00\n')).toEqual(trace('time,a\n0,1\n1,0\n'));
  });

  test('a final Ctrl-Z is no row', () => {
    expect(flows(decodeText(Buffer.from('src,dst,bandwidth\r\n0,1,5\r\n\x1a')))).toBe('0>1:5');
  });
});
