// The tarball's files, laid out as npm would with nothing beside them but `dependencies`. It needs no registry.
import { execSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, realpathSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { notices, shippedPackages } from '../scripts/notices.js';
import { scratch } from './support/command.js';
import { expectWorkingCommand, expectWorkingLibrary, succeed } from './support/installed.js';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const COMMAND = join('node_modules/weft', manifest.bin.weft);
let tarball;
beforeAll(
  () =>
    void ([tarball] = JSON.parse(
      execSync('npm pack --dry-run --json --ignore-scripts', { encoding: 'utf8' }),
    )),
);

function install() {
  const folder = scratch();
  for (const { path } of tarball.files) cpSync(path, join(folder, 'node_modules/weft', path));
  for (const name of Object.keys(manifest.dependencies)) {
    const link = join(folder, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(realpathSync(join('node_modules', name)), link, 'junction');
  }
  return folder;
}

test('the tarball is small, and holds what was built but no sources', () => {
  const paths = tarball.files.map(({ path }) => path);
  expect([...new Set(paths.map((path) => path.split('/')[0]))].sort().join(' ')).toBe(
    'LICENSE NOTICES.md README.md dist docs examples libraries out package.json schemas',
  );
  expect(paths).toEqual(expect.arrayContaining([manifest.main, manifest.types, 'dist/licences.txt']));
  expect(readFileSync(manifest.bin.weft, 'utf8')).toMatch(/^#!\/usr\/bin\/env node\n/);
  expect(tarball.size).toBeLessThan(4e6);
});

test('the installed command synthesises through Yosys, and finds its libraries', () => {
  const cwd = install();
  expectWorkingCommand(cwd, (...args) => succeed(process.execPath, [COMMAND, ...args], { cwd }));
});

test("the library's examples run, and its types resolve", () =>
  expectWorkingLibrary(install(), process.execPath));

test('without Electron, the installed `weft app` says how to get it', () => {
  const cwd = install();
  const env = { DISPLAY: 'unused', XDG_CACHE_HOME: cwd };
  const { status, stderr } = spawnSync(process.execPath, [COMMAND, 'app'], { cwd, env, encoding: 'utf8' });
  expect([status, stderr]).toEqual([2, expect.stringContaining("run 'npm install electron'")]);
});

test('the notices are current: npm run notices', () => {
  expect(readFileSync('NOTICES.md', 'utf8')).toBe(notices());
});

test('a package that is not permissively licensed, or has no licence file, is one that the notices explain', () => {
  const unusual = shippedPackages().filter(
    ({ license, text }) => !text || !/^(MIT|ISC|BSD-[23]-Clause)$/.test(license),
  );
  expect(unusual.map(({ name }) => name)).toEqual(['@yowasp/yosys', 'elkjs']);
});
