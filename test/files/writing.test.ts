// Whatever stops a write, the folder holds the old files or the new ones, and nothing else.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { replaceFiles, writeOutputs } from '../../jobs/write.js';
import { scratch } from '../support/command.js';
import { needProgram } from '../support/judges.js';

const posix = test.skipIf(process.platform === 'win32');
const OLD = { 'n.bnet': 'old', 't.csv': 'old' };
/** Writes a small file and then a large one. */
const GENERATE = 'bool generate --nodes 8 --runs 1 --steps 900 -o n.bnet --trace t.csv';

const contents = (folder) =>
  Object.fromEntries(
    fs
      .readdirSync(folder, { withFileTypes: true })
      .map((entry) => [
        entry.name,
        entry.isDirectory() ? 'a folder' : fs.readFileSync(join(folder, entry.name), 'utf8'),
      ]),
  );
const newFiles = (folder, ...names) => names.map((name) => ({ path: join(folder, name), content: 'new' }));
const shell = (cwd, script) =>
  spawnSync('bash', ['-c', `weft() { "$NODE" "$WEFT" "$@"; }; ${script}`], {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, NODE: process.execPath, WEFT: resolve('dist/weft.js') },
  });

posix.each(['SIGINT', 'SIGTERM'])('%s between two files ends the command once both are whole', (signal) => {
  const folder = scratch(OLD);
  const preload = join(
    scratch({
      'signal.cjs': `const fs = require('node:fs'), { renameSync } = fs;
        fs.renameSync = (...names) => (renameSync(...names), process.kill(process.pid, '${signal}'));`,
    }),
    'signal.cjs',
  );
  const ended = spawnSync(
    process.execPath,
    ['-r', preload, resolve('dist/weft.js'), ...GENERATE.split(' ')],
    { cwd: folder },
  );
  expect(ended.signal).toBe(signal);
  expect(contents(folder)).toEqual({
    'n.bnet': expect.stringContaining('targets'),
    't.csv': expect.stringMatching(/,900,[01,]+\n$/),
  });
});

posix('a disk that fills leaves the old files, and says so of redirected output too', (context) => {
  needProgram(context, 'bash');
  const folder = scratch(OLD);
  const { status, stderr } = shell(folder, `ulimit -f 8; weft ${GENERATE}`);
  expect([status, stderr]).toEqual([
    2,
    'weft: cannot write t.csv: it would pass the limit on the size of a file\n',
  ]);
  expect(contents(folder)).toEqual(OLD);
  const printing = shell(folder, 'ulimit -f 1; weft bool generate --nodes 300 > printed');
  expect([printing.status, printing.stderr]).toEqual([
    2,
    expect.stringMatching(/^weft: cannot write the output: .*\n$/),
  ]);
});

posix('a reader that has gone is no failure, and a named pipe is written to, not replaced', (context) => {
  needProgram(context, 'bash');
  const folder = scratch();
  const script =
    'mkfifo p; timeout 60 cat p > got & weft bool generate --nodes 4 --trace p | true; echo ${PIPESTATUS[0]}; wait';
  expect(shell(folder, script)).toMatchObject({ stdout: '0\n', stderr: '' });
  expect([fs.statSync(join(folder, 'p')).isFIFO(), fs.readFileSync(join(folder, 'got'), 'utf8')]).toEqual([
    true,
    expect.stringContaining('x1,x2'),
  ]);
});

test('a rename that fails, as for a file that Excel holds open, puts the others back', () => {
  const folder = scratch(OLD);
  const { renameSync } = fs;
  const spy = vi.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
    if (String(to).endsWith('t.csv')) throw Object.assign(new Error(), { code: 'EBUSY' });
    renameSync(from, to);
  });
  syncBuiltinESMExports();
  onTestFinished(() => (spy.mockRestore(), syncBuiltinESMExports()));
  expect(() => replaceFiles(newFiles(folder, 'n.bnet', 'a/b/c', 't.csv'))).toThrow(
    't.csv: another program has it open',
  );
  expect(contents(folder)).toEqual(OLD);
});

posix.each([
  ['folder', '', 0o555],
  ['file', 't.csv', 0o444],
])('a read-only %s changes nothing', (_, name, mode) => {
  const folder = scratch(OLD);
  for (const each of ['', ...Object.keys(OLD)]) fs.chmodSync(join(folder, each), 0o777);
  fs.chmodSync(join(folder, name), mode);
  const isRoot = process.getuid() === 0;
  // Nothing is read-only for root.
  if (isRoot) process.seteuid(65534);
  try {
    expect(() => replaceFiles(newFiles(folder, ...Object.keys(OLD)))).toThrow('permission is denied');
  } finally {
    if (isRoot) process.seteuid(0);
    fs.chmodSync(folder, 0o700);
  }
  expect(contents(folder)).toEqual(OLD);
});

posix('an output keeps its permissions and its link, and may have the longest name', async () => {
  const folder = scratch(OLD);
  fs.chmodSync(join(folder, 'n.bnet'), 0o640);
  fs.symlinkSync('n.bnet', join(folder, 'link'));
  const long = 'x'.repeat(255);
  await writeOutputs(['link', long].map((name) => ({ path: join(folder, name), text: 'new' })));
  expect(contents(folder)).toEqual({ 'n.bnet': 'new', link: 'new', [long]: 'new', 't.csv': 'old' });
  expect(fs.statSync(join(folder, 'n.bnet')).mode & 0o777).toBe(0o640);
  expect(process.listeners('SIGHUP').map(({ name }) => name)).not.toContain('hold');
});

test('two outputs of one name, or a folder in the way, write nothing', async () => {
  const folder = scratch(OLD);
  const outputs = (...names) =>
    writeOutputs(names.map((name, i) => ({ path: join(folder, name), text: `${i}` })));
  await expect(outputs('n.bnet', 'n.bnet')).rejects.toThrow('two outputs have this name');
  await expect(outputs('n.bnet', '.')).rejects.toThrow('it is a folder');
  await expect(outputs('n.bnet', 't.csv/x')).rejects.toThrow('part of the path is a file');
  expect(contents(folder)).toEqual(OLD);
});
