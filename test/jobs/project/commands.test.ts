import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { hasSqlite } from '../../../jobs/project/database.js';
import { scratch, weft } from '../../support/command.js';
import { needSqlite, project, withSqlite } from '../../support/sqlite.js';

const DOUBLE = 'Double := a ?x:uint8;\r\n  b !(x + x); Double\r\n';
const RING = readFileSync('examples/deadlock.noc.yaml', 'utf8');

beforeEach(needSqlite);

/** A folder with the files and a project `p.weft` that holds them. */
function projectOf(files) {
  const folder = scratch(files);
  const run = (...args) => project(folder, ...args);
  expect(run('new', 'p.weft').status).toBe(0);
  expect(run('add', 'p.weft', ...Object.keys(files)).status).toBe(0);
  return { folder, run, json: (...args) => JSON.parse(run(...args, '--json').stdout) };
}

test('sources come back byte for byte, and a closed project is one file', () => {
  const files = {
    'double.lotos': Buffer.from(`\ufeff${DOUBLE}`, 'utf16le'),
    "it's; DROP TABLE sources; é.csv": Buffer.from([0xe9, 0, 0xff, 13]),
    __proto__x: Buffer.alloc(0),
  };
  const { folder, run } = projectOf(files);
  expect(run('export', 'p.weft', 'out/deep').status).toBe(0);
  const exported = readdirSync(join(folder, 'out/deep')).map((name) => [
    name,
    readFileSync(join(folder, 'out/deep', name)),
  ]);
  expect(Object.fromEntries(exported)).toEqual(files);
  expect(readdirSync(folder).sort()).toEqual([...Object.keys(files), 'out', 'p.weft'].sort());
});

test('new never overwrites, and add saves all of its files or none', () => {
  const { folder, run, json } = projectOf({ 'a.lotos': DOUBLE });
  symlinkSync('nowhere', join(folder, 'link.weft'));
  for (const taken of ['p.weft', 'a.lotos', 'link.weft'])
    expect(run('new', taken)).toMatchObject({ status: 2, stderr: expect.stringContaining('already exists') });
  expect(readFileSync(join(folder, 'a.lotos'), 'utf8')).toBe(DOUBLE);

  mkdirSync(join(folder, 'other'));
  for (const name of ['other/a.lotos', 'other/A.lotos', 'b.lotos'])
    writeFileSync(join(folder, name), 'P := stop');
  expect(run('add', 'p.weft', 'b.lotos', 'absent.lotos').stderr).toContain('cannot read absent.lotos');
  expect(run('add', 'p.weft', 'a.lotos', 'other/a.lotos').stderr).toContain('would both be called a.lotos');
  expect(run('add', 'p.weft', 'b.lotos', 'other/A.lotos').stderr).toContain('cannot tell A.lotos from it');
  expect(json('list', 'p.weft').sources).toMatchObject([{ name: 'a.lotos', bytes: DOUBLE.length }]);
  expect(json('add', 'p.weft', 'other/a.lotos').sources).toEqual([{ name: 'a.lotos', change: 'replaced' }]);
});

test('saved jobs run with the worst exit status, and their results go stale', () => {
  const { folder, run, json } = projectOf({ 'double.lotos': DOUBLE, 'ring.noc.yaml': RING });
  const save = (name, ...words) => expect(run('save', 'p.weft', name, '--', ...words).stderr).toBe('');
  expect(run('run', 'p.weft')).toMatchObject({ status: 0, stderr: expect.stringContaining('no saved jobs') });
  save('twice', 'sim', 'double.lotos', '--input', 'a=21', '--seed', '7', '--vcd', '/elsewhere/x.vcd');
  expect(json('run', 'p.weft', '-o', 'out').jobs).toMatchObject([
    {
      name: 'twice',
      status: 'done',
      summary: { outputs: { b: ['42'] } },
      files: [join('out/twice/x.vcd')],
    },
  ]);
  save('slow', 'noc', 'sim', 'ring.noc.yaml', 'router.vcs=2', 'run.cycles=400000000', '--time-limit', '0');
  expect(run('run', 'p.weft', '--no-store').status).toBe(3);
  save('ring', 'noc', 'sim', 'ring.noc.yaml');
  expect(run('run', 'p.weft', '--no-store').status).toBe(1);

  writeFileSync(join(folder, 'double.lotos'), DOUBLE.replaceAll('\r', ''));
  run('add', 'p.weft', 'double.lotos');
  expect(json('list', 'p.weft').results).toMatchObject([
    { job: 'twice', seed: 7, status: 'done', stale: null },
  ]);
  writeFileSync(join(folder, 'double.lotos'), 'Double := ;');
  run('add', 'p.weft', 'double.lotos');
  expect(json('list', 'p.weft').results).toMatchObject([{ stale: 'double.lotos has changed' }]);
  expect(run('run', 'p.weft')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('double.lotos:1:11:'),
  });
});

test("a saved job keeps its file's name and format, and replaces no job of another name", () => {
  const { folder, run } = projectOf({ 'a.lotos': 'P := a; b; P' });
  expect(run('save', 'p.weft', 'Graph', '--', 'lts', 'a.lotos', '-o', '../pictures/ring.dot').status).toBe(0);
  expect(run('save', 'p.weft', 'graph', '--', 'check', 'a.lotos')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('letter case'),
  });
  expect(run('run', 'p.weft', '-o', 'out').status).toBe(0);
  expect(readFileSync(join(folder, 'out/Graph/ring.dot'), 'utf8')).toContain('digraph');
});

test('a project is rebuilt from its exported text', () => {
  const { run, json } = projectOf({ 'double.lotos': DOUBLE });
  run('save', 'p.weft', 'rtl', '--', 'synth', 'double.lotos', '--units', 'alu=1', '--no-yosys');
  expect(run('save', 'p.weft', 'x', '--', 'synth', 'dubble.lotos').stderr).toContain(
    "did you mean 'double.lotos'?",
  );
  expect(run('save', 'p.weft', 'x', '--', 'synth', 'double.lotos', '--reset', 'soon').stderr).toContain(
    'takes one of',
  );
  run('export', 'p.weft', 'text', '--jobs');
  run('new', 'q.weft');
  run('add', 'q.weft', 'text/double.lotos', 'text/weft-jobs.json', '--jobs', 'text/weft-jobs.json');
  expect(json('list', 'q.weft')).toEqual(json('list', 'p.weft'));
  expect(json('list', 'q.weft').jobs).toEqual([
    { name: 'rtl', command: 'weft synth double.lotos --units alu=1 --no-yosys -o out' },
  ]);
  expect(json('remove', 'q.weft', 'double.lotos', '--job', 'rtl')).toEqual({
    sources: ['double.lotos'],
    jobs: ['rtl'],
  });
  expect(json('list', 'q.weft')).toEqual({ sources: [], jobs: [], results: [] });
});

const edit = (path, sql) =>
  withSqlite(({ Sqlite }, file, text) => void new Sqlite(file).exec(text).close(), path, sql);
const patch = (path, change) => writeFileSync(path, change(readFileSync(path)));

test.each([
  ['newer', (path) => edit(path, 'PRAGMA user_version = 2'), 'saved by a newer Weft'],
  [
    'foreign',
    (path) => edit(path, 'PRAGMA application_id = 7; PRAGMA journal_mode = WAL'),
    "another program's",
  ],
  ['text', (path) => writeFileSync(path, DOUBLE), 'not an SQLite database'],
  ['empty', (path) => writeFileSync(path, ''), 'it is empty'],
  ['truncated', (path) => patch(path, (bytes) => bytes.subarray(0, 9000)), 'is damaged'],
  ['slightly truncated', (path) => patch(path, (bytes) => bytes.subarray(0, -1)), 'cut short'],
  ['overwritten', (path) => patch(path, (bytes) => bytes.fill(0x5a, 8192, 8300)), 'is damaged'],
  [
    'flipped',
    (path) => patch(path, (bytes) => bytes.fill('y', bytes.indexOf('x + x'), bytes.indexOf('x + x') + 1)),
    'checksum',
  ],
  [
    'rigged',
    (path) => edit(path, 'CREATE TRIGGER t AFTER INSERT ON sources BEGIN DELETE FROM jobs; END'),
    'its tables',
  ],
])('a %s file is refused with the cause and left untouched', (_, spoil, cause) => {
  const { folder, run } = projectOf({ 'a.lotos': DOUBLE });
  const path = join(folder, 'p.weft');
  spoil(path);
  const before = readFileSync(path);
  expect(run('add', 'p.weft', 'a.lotos')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(cause),
  });
  expect(readFileSync(path).equals(before)).toBe(true);
  expect(readdirSync(folder).sort()).toEqual(['a.lotos', 'p.weft']);
});

test("nothing in a project makes Weft write or read outside the user's folder", () => {
  const { folder, run } = projectOf({
    'a.lotos': DOUBLE,
    'n.noc.yaml': 'topology: { size: [2, 2] }\ntable: ../mine.csv\n',
  });
  const path = join(folder, 'p.weft');
  mkdirSync(join(folder, 'out'));
  writeFileSync(join(folder, 'mine.csv'), 'mine');
  symlinkSync('../mine.csv', join(folder, 'out/a.lotos'));
  expect(run('export', 'p.weft', 'out').status).toBe(0);
  expect(readFileSync(join(folder, 'mine.csv'), 'utf8')).toBe('mine');

  edit(
    path,
    `INSERT INTO jobs VALUES ('a', 'project new', '["made.weft"]', '{}'),
       ('b', 'noc sweep', '["n.noc.yaml"]', '{"resume":true,"output":"made"}'),
       ('c', 'noc sim', '["n.noc.yaml"]', '{}'), ('d', 'sim', '["a.lotos"]', '{"vcd":"made.vcd"}')`,
  );
  const { stderr } = project(join(folder, 'out'), 'run', path);
  for (const cause of ['is not a job that runs', 'only on the command line', 'has no such source'])
    expect(stderr).toContain(cause);
  expect(readdirSync(join(folder, 'out')).sort()).toEqual(['a.lotos', 'n.noc.yaml']);

  edit(path, "UPDATE sources SET name = '../escaped' WHERE name = 'n.noc.yaml'");
  expect(run('export', 'p.weft', 'again')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('../escaped'),
  });
  expect(['again', 'escaped'].some((name) => existsSync(join(folder, name)))).toBe(false);
});

test('the fixtures of format 1 still open and run', () => {
  const folder = scratch();
  for (const name of ['v1.weft', 'weft-jobs-v1.json'])
    copyFileSync(join(import.meta.dirname, 'fixtures', name), join(folder, name));
  const json = (...args) => JSON.parse(project(folder, ...args, '--json').stdout);
  expect(json('list', 'v1.weft')).toMatchObject({
    sources: [{ name: 'double.lotos' }],
    results: [{ id: 1, job: 'twice', seed: 7, version: '0.1.0', status: 'done' }],
  });
  const stored = withSqlite(
    ({ ProjectStore }, path) => new ProjectStore(path).resultBody(1).result.summary,
    join(folder, 'v1.weft'),
  );
  expect(json('add', 'v1.weft', '--jobs', 'weft-jobs-v1.json').jobs).toEqual(['twice']);
  expect(json('run', 'v1.weft').jobs[0].summary.outputs).toEqual(stored.outputs);
  expect(stored.outputs).toEqual({ b: ['42'] });
});

test.skipIf(hasSqlite())('on an older Node the commands say what they need', () => {
  const path = join(scratch(), 'p.weft');
  expect(weft('project', 'new', path)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('need Node 22'),
  });
  expect(existsSync(path)).toBe(false);
});
