// The readers that the table in readers.test.ts cannot hold, and what only some formats have.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { runJob } from '../../jobs/run.js';
import { Workspace } from '../../main/workspace.js';
import { decodeText } from '../../spec/text.js';
import { scratch } from '../support/command.js';
import { SAVED_AS } from '../support/saved.js';
import { needSqlite, project } from '../support/sqlite.js';

const SAVES = Object.values(SAVED_AS);
const problems = ({ diagnostics }) =>
  diagnostics.map(({ location, message }) => `${location?.line}:${location?.column} ${message}`);

function folderWith(files) {
  const folder = scratch();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return (name) => join(folder, name);
}

test('Verilog, what it includes and what it loads reach Yosys however they were saved and named', async () => {
  // Each header adds one, so the count shows that all were read.
  const headers = SAVES.map((save, i) => [
    `en-têtes (copy)/${i}; !ls.VH`,
    save(`// é\nlocalparam N${i + 1} =\n  N${i} + 1;\n`),
  ]);
  const design = `// é\nmodule m (input clk, output [7:0] q);\n  localparam N0 = 0;\n  \`include "../en-têtes (copy)/design.v"
  reg [7:0] rom [0:1];\n  initial $readmemh("..\\rom données.hex", rom);\n  assign q = N${SAVES.length} + rom[1];\nendmodule\n`;
  const at = folderWith({
    ...Object.fromEntries(headers),
    'en-têtes (copy)/design.v': SAVES.map((_, i) => `\`include "${i}; !ls.vh"\n`).join(''),
    'rom données.hex': SAVED_AS['UTF-16LE with a mark']('00\n10\n'),
    'rtl/m; !ls.SV': SAVED_AS['UTF-16BE'](design.replaceAll('\n', '\r').replaceAll(' ', '\u00a0')),
    'f.ctrl': `AG q = ${SAVES.length + 16}`,
    'bad.v': 'module m (input clk);\n`include "a b.vh"\nendmodule',
    'a b.vh': '\nwire wire;',
  });
  const result = await runJob({
    command: 'check',
    inputs: [at('rtl/m; !ls.SV')],
    options: { formula: at('f.ctrl') },
  });
  expect([result.status, problems(result)]).toEqual(['done', []]);
  const { diagnostics } = await runJob({ command: 'lts', inputs: [at('bad.v')] });
  expect(diagnostics).toMatchObject([{ location: { file: at('a b.vh'), line: 2 } }]);
});

test('an .aut file of over 64 MB is decoded too, across the end of a piece', async () => {
  const head = Buffer.from('\ufeffdes (0, 2, 3)\r\n(0,\u00a0"été", 1)\r', 'utf16le');
  const blanks = Buffer.alloc(2 ** 26 - head.length - 12, ' ', 'utf16le');
  const tail = Buffer.from('(1, "été", 2)', 'utf16le');
  const at = folderWith({ 'g.AUT': Buffer.concat([head, blanks, tail]) });
  const { summary } = await runJob({ command: 'check', inputs: [at('g.AUT')], options: { deadlock: true } });
  expect(summary.trace).toEqual(['été', 'été']);
});

test('XML that is not Unicode is read in the encoding that it declares', () => {
  const declared = (encoding, ...bytes) =>
    decodeText(
      Buffer.concat([Buffer.from(`<?xml version="1.0" encoding="${encoding}"?>`), Buffer.from(bytes)]),
    ).at(-1);
  expect(declared('ISO-8859-2', 0xb3)).toBe('ł');
  expect(declared('Shift_JIS', 0x90, 0x7d)).toBe('図');
  expect([declared('UTF-8', 0xe9), declared('no-such', 0xe9), declared('ISO-8859-1', 0xc3, 0xa9)]).toEqual([
    'é',
    'é',
    'é',
  ]);
});

test.each([
  ['topology:\n  kind: ring\n\tsize: 3\n', []],
  ['topology:\n    kind: ring\n\tsize: 3\n', []],
  ['topology:\n\tkind: ring\n\tsize: 3\ntraffic:\n\treplies:\n\t\tpacket: many\n', [/^6:11 /]],
  [
    'topology: { kind: ring, size: 3 }\ntraffic:\n  replies:\n\tpacket: 2\n',
    [/^4:2 what this line belongs to depends on the width of a tab/],
  ],
])('YAML with tabs: %j', async (text, expected) => {
  const result = await runJob({ command: 'noc lint', inputs: ['n.noc.yaml'], texts: { 'n.noc.yaml': text } });
  expect(problems(result)).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test("a library that cannot be read is not passed over for Weft's own", async () => {
  const texts = {
    'g.aut': 'des (0, 0, 1)',
    'f.mcl': 'library ctl end_library true',
    'ctl.mcl': 'PK\x03\x04\0',
  };
  const result = await runJob({ command: 'check', inputs: ['g.aut'], options: { formula: 'f.mcl' }, texts });
  expect(problems(result)).toEqual(['1:5 this is not a text file']);
});

test('a project runs its sources however they were saved', (context) => {
  needSqlite(context);
  const sources = SAVES.filter((_, i) => i % 3 === 1).map((save, i) => [
    `réseau ${i}.BNET`,
    save('# é\na, !b\nb, !a\n'),
  ]);
  const jobs = sources.map(([name]) => ({ name, command: 'bool fixed', inputs: [name], options: {} }));
  const list = SAVED_AS['UTF-16LE with a mark'](JSON.stringify({ format: 1, jobs }, undefined, 2));
  const at = folderWith({ ...Object.fromEntries(sources), 'jobs.JSON': list });
  const run = (verb, ...words) => project(at(''), verb, 'é é.WEFT', ...words);
  expect(run('new').stderr).toBe('');
  expect(run('add', ...sources.map(([name]) => name), '--jobs', 'jobs.JSON').stderr).toBe('');
  const { jobs: results } = JSON.parse(run('run', '--json').stdout);
  expect(results.map(({ summary }) => summary.count)).toEqual(sources.map(() => 2));
});

test.each(Object.entries(SAVED_AS))(
  'the window opens %s, and a job reads the text that it shows',
  async (_, save) => {
    const path = folderWith({ 'é é.BNET': save('# é–\na, !b\nb, !a\n') })('é é.BNET');
    const workspace = new Workspace(() => undefined);
    const document = workspace.openFile(path);
    expect(document.text.replace(/[\t\u00a0]/g, ' ').trim()).toBe('# é–\na, !b\nb, !a');
    const read = [];
    await runJob({ command: 'bool lint', inputs: [path] }, { onRead: (_, text) => read.push(text) });
    expect(read[0]).toBe(document.text);
    const [before, text] = [readFileSync(path), `# €\n${document.text}`];
    document.edit({ ...document.current, text });
    workspace.save(document, false);
    expect(new Workspace(() => undefined).openFile(path).text).toBe(text);
    expect(readFileSync(path)[0] === 0xef).toBe(before[0] === 0xef);
  },
);
