import type { Command } from 'commander';
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { readSource } from '../jobs/files.js';
import { packagePath } from '../jobs/installation.js';
import { failureResult } from '../jobs/run.js';
import { InputError } from '../spec/diagnostics.js';
import { downloadRuntime, findRuntime, HOW_TO_GET_RUNTIME, runtimeFlags } from './runtime.js';
import { printResult } from './terminal.js';

export function addApp(program: Command): void {
  program
    .command('app')
    .description('open the window')
    .argument('[FILE]', 'a project or a source file to open')
    .action((file?: string) => {
      try {
        openWindow(file);
      } catch (error) {
        printResult(failureResult(error), false);
      }
    });
}

/** Returns when the window is closed. */
function openWindow(file?: string): void {
  if (file !== undefined && !(/\.weft$/i.test(file) && existsSync(file))) readSource(file);
  const { env, platform } = process;
  if (platform === 'linux' && !env.DISPLAY && !env.WAYLAND_DISPLAY)
    throw InputError.of(
      'there is no display to open the window on',
      'run it on a desktop, or under xvfb-run',
    );
  const runtime = findRuntime() ?? downloadRuntime();
  if (!runtime)
    throw InputError.of('the window needs the Electron runtime, which is missing', HOW_TO_GET_RUNTIME);
  if (!existsSync(packagePath('out/main/index.js')))
    throw InputError.of('the window is not built', "run 'npm run build' in Weft's folder");

  const args = [packagePath('.'), ...runtimeFlags(), ...(file === undefined ? [] : [resolve(file)])];
  // Some editors' terminals set this variable, which would make Electron behave as plain Node.
  const ended = spawnSync(runtime, args, {
    stdio: 'inherit',
    env: { ...env, ELECTRON_RUN_AS_NODE: undefined },
  });
  if (ended.status === 0) return;
  throw InputError.of(
    `Electron failed: ${ended.error?.message ?? ended.signal ?? `exit status ${ended.status}`}`,
    'docs/window.md lists what the window needs from the system',
  );
}
