import { chmodSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { scratch, weft } from '../support/command.js';

afterEach(() => void vi.unstubAllEnvs());

/** Stands a shell script in for Electron, or leaves its folder empty. */
function withRuntime(script) {
  const folder = scratch(script ? { electron: `#!/bin/sh\n${script}\n` } : {});
  if (script) chmodSync(join(folder, 'electron'), 0o755);
  vi.stubEnv('ELECTRON_OVERRIDE_DIST_PATH', folder);
  vi.stubEnv('DISPLAY', 'unused');
}

test("the runtime is given Weft's folder and the file's full path", () => {
  withRuntime('echo "$@"');
  const { status, stdout } = weft('app', 'package.json');
  const args = stdout.trim().split(' ');
  expect([status, args[0], args.at(-1)]).toEqual([0, resolve('.'), resolve('package.json')]);
});

test.each([
  ['a missing runtime', undefined, [], 'npm run runtime'],
  ['a runtime that fails', 'exit 127', [], 'exit status 127'],
  ['a missing file', 'exit 0', ['absent.lotos'], 'cannot read absent.lotos'],
])('%s is explained', (_, script, args, message) => {
  withRuntime(script);
  expect(weft('app', ...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test.runIf(process.platform === 'linux')('a missing display is explained', () => {
  withRuntime('exit 0');
  vi.stubEnv('DISPLAY', '');
  vi.stubEnv('WAYLAND_DISPLAY', '');
  expect(weft('app').stderr).toContain('there is no display');
});
