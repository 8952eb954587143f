// Real installs, in empty folders. WEFT_NODES lists other Nodes' `bin` folders to try, parted as in PATH.
import { existsSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { findRuntime } from '../../cli/runtime.js';
import { scratch } from '../support/command.js';
import { expectWorkingCommand, expectWorkingLibrary, succeed } from '../support/installed.js';
import { openWindowWith } from '../support/window.js';

const packed = mkdtempSync(join(tmpdir(), 'weft-pack-'));
const sources = {
  tarball: '',
  git: `git+${pathToFileURL(resolve('.'))}#${succeed('git', ['rev-parse', 'HEAD']).trim()}`,
};
beforeAll(() => {
  const [{ filename }] = JSON.parse(succeed('npm', ['pack', '--json', '--pack-destination', packed]));
  sources.tarball = join(packed, filename);
});
afterAll(() => rmSync(packed, { recursive: true }));

/** A user's environment, with this Node and its npm, but no Python, make or compiler. */
function environment(bin) {
  const tools = scratch();
  for (const name of ['node', 'npm']) symlinkSync(join(bin, name), join(tools, name));
  for (const name of ['sh', 'git', 'basename', 'sed', 'uname'])
    symlinkSync(succeed('sh', ['-c', `command -v ${name}`]).trim(), join(tools, name));
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_/.test(name));
  return { ...Object.fromEntries(inherited), PATH: tools };
}

const NODES = [dirname(process.execPath), ...(process.env.WEFT_NODES?.split(delimiter) ?? [])];

describe.each(NODES.map((bin) => [succeed(join(bin, 'node'), ['--version']).trim(), bin]))(
  'Node %s',
  (version, bin) => {
    test.each(['tarball', 'git'])('from %s', (source) => {
      const options = { cwd: scratch(), env: environment(bin) };
      const { cwd } = options;
      writeFileSync(join(cwd, 'package.json'), '{}');
      succeed('npm', ['install', sources[source]], options);
      expect(existsSync(join(cwd, 'node_modules/electron'))).toBe(false);
      const weft = (...args) => succeed(join(cwd, 'node_modules/.bin/weft'), args, options);
      expectWorkingCommand(cwd, weft);
      expectWorkingLibrary(cwd, join(bin, 'node'));
      if (parseInt(version.slice(1)) >= 22)
        expect(weft('project', 'new', 'chip.weft')).toContain('Made chip.weft');
    });

    test('from tarball, globally', () => {
      const options = { cwd: scratch({ 'tick.lotos': 'Tick := tick; Tick' }), env: environment(bin) };
      succeed('npm', ['install', '--global', '--prefix', 'global', sources.tarball], options);
      const printed = succeed(
        join(options.cwd, 'global/bin/weft'),
        ['synth', 'tick.lotos', '--json'],
        options,
      );
      expect(JSON.parse(printed).cells).toEqual(expect.any(Number));
    });
  },
);

test("the tarball's window opens and synthesises, given a runtime", async (context) => {
  const cwd = scratch({ 'package.json': '{}', 'tick.lotos': 'Tick := tick; Tick' });
  succeed('npm', ['install', sources.tarball], { cwd, env: environment(NODES[0]) });
  const args = ['node_modules/weft', 'tick.lotos'].map((path) => join(cwd, path));
  const window = await openWindowWith(context, { packaged: findRuntime(), args });
  await window.source.waitFor();
  expect(await window.run()).toContain('synth finished');
});
