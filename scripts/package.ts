// `npm run package`: electron-builder, given the runtime that this machine has. Arguments such as `--dir` go to it.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { runYosys } from '@yowasp/yosys';
import { cachedRuntimeFolder, findRuntime } from '../cli/runtime.js';
import { replaceFile } from '../jobs/write.js';

/** Yosys's package has no licence file, but the program prints its licence. */
async function yosysLicence(): Promise<string> {
  const printed: Buffer[] = [];
  const stdout = (bytes: Uint8Array | null): void => void (bytes && printed.push(Buffer.from(bytes)));
  const options = { stdout, fetchProgress: () => undefined };
  await runYosys(['-Q', '-T', '-p', 'license'], {}, options);
  return Buffer.concat(printed).toString();
}

/** Where Electron's own download works, electron-builder fetches the runtime for each target itself. */
function runtimeArguments(): string[] {
  const folder = process.env.ELECTRON_OVERRIDE_DIST_PATH || cachedRuntimeFolder();
  if (!process.env.ELECTRON_OVERRIDE_DIST_PATH && dirname(findRuntime() ?? '') !== folder) return [];
  const version = readFileSync(join(folder, 'version'), 'utf8').trim();
  return [`--config.electronDist=${folder}`, `--config.electronVersion=${version}`];
}

replaceFile('build/yosys-licence.txt', await yosysLicence());
const builder = createRequire(import.meta.url).resolve('electron-builder/cli.js');
const { status } = spawnSync(process.execPath, [builder, ...runtimeArguments(), ...process.argv.slice(2)], {
  stdio: 'inherit',
});
process.exitCode = status ?? 1;
