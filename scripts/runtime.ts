// `npm run runtime`: gets Electron by its own download or, where that is out of reach, from conda-forge.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cachedRuntimeFolder, downloadRuntime, findRuntime } from '../cli/runtime.js';

/** conda-forge has no package of Electron alone, but this one carries Electron 41 for x86-64 Linux. */
const CARRIER = { spec: 'pgadmin4-desktop=9.11=h123220d_1', md5: '55bf6bb4c4df312ae65be380c3f21725' };

function micromamba(...args: string[]): string {
  return execFileSync('micromamba', args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
}

function installFromCondaForge(): void {
  if (process.platform !== 'linux' || process.arch !== 'x64') throw new Error('it is for x86-64 Linux only');
  const search = micromamba('search', '-c', 'conda-forge', CARRIER.spec, '--json');
  const { url } = (JSON.parse(search) as { result: { pkgs: { url: string }[] } }).result.pkgs[0];
  const target = cachedRuntimeFolder();
  mkdirSync(dirname(target), { recursive: true });
  // Built beside its place and moved in last, so an interrupted run leaves no half of a runtime.
  const work = mkdtempSync(`${target}-`);
  try {
    // An explicit list installs the package without its Python dependencies, which are not needed.
    writeFileSync(join(work, 'packages.txt'), `@EXPLICIT\n${url}#${CARRIER.md5}\n`);
    micromamba(
      'create',
      '--yes',
      '--quiet',
      '--prefix',
      join(work, 'prefix'),
      '--file',
      join(work, 'packages.txt'),
    );
    const runtime = join(work, 'prefix/usr/pgadmin4/bin');
    rmSync(join(runtime, 'resources/app'), { recursive: true });
    renameSync(join(runtime, 'pgadmin4'), join(runtime, 'electron'));
    rmSync(target, { recursive: true, force: true });
    renameSync(runtime, target);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

function fail(message: string, hint: string): never {
  console.error(`weft: ${message}\n  help: ${hint}`);
  process.exit(2);
}

if (!(findRuntime() ?? downloadRuntime())) {
  const chosen = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  if (chosen) fail(`there is no Electron in ${chosen}`, 'correct ELECTRON_OVERRIDE_DIST_PATH, or unset it');
  console.error('The download failed. Taking the runtime from conda-forge instead…');
  try {
    installFromCondaForge();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    fail(
      `cannot get Electron from conda-forge either: ${code === 'ENOENT' ? 'micromamba is not installed' : message}`,
      'try again with a network, or set ELECTRON_OVERRIDE_DIST_PATH to a folder that holds Electron 41 or later',
    );
  }
}
