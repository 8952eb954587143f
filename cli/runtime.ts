// Finds Electron without importing its package, which would start a download on being imported.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { packagePath } from '../jobs/installation.js';

/** An installed Weft has no scripts, and finds Electron's package beside its own. */
const NEXT_STEP = existsSync(packagePath('scripts/runtime.ts'))
  ? "run 'npm run runtime' in Weft's folder"
  : "run 'npm install electron' where you installed Weft (with -g if Weft is global), and be online for the first start";

export const HOW_TO_GET_RUNTIME = `${NEXT_STEP}, or set ELECTRON_OVERRIDE_DIST_PATH to a folder that holds Electron 41 or later`;

/** Where `npm run runtime` keeps a runtime that did not come from Electron's own download. */
export function cachedRuntimeFolder(): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'weft', 'electron');
}

function packageFolder(): string | undefined {
  try {
    return dirname(createRequire(import.meta.url).resolve('electron/package.json'));
  } catch {
    return undefined;
  }
}

function downloadedRuntime(): string | undefined {
  const folder = packageFolder();
  if (!folder || !existsSync(join(folder, 'path.txt'))) return undefined;
  return join(folder, 'dist', readFileSync(join(folder, 'path.txt'), 'utf8'));
}

const EXECUTABLES = ['electron', 'electron.exe', 'Electron.app/Contents/MacOS/Electron'];

/** The path of the Electron executable, if this machine has one. */
export function findRuntime(): string | undefined {
  const chosen = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  const candidates = chosen
    ? EXECUTABLES.map((name) => join(chosen, name))
    : [downloadedRuntime(), join(cachedRuntimeFolder(), 'electron')];
  return candidates.find((path) => path !== undefined && existsSync(path));
}

const DOWNLOAD_MINUTES = 5;

/** Runs Electron's own installer, unless the user has chosen a folder for the runtime. */
export function downloadRuntime(): string | undefined {
  const folder = packageFolder();
  if (!folder || process.env.ELECTRON_OVERRIDE_DIST_PATH) return undefined;
  console.error('Downloading the Electron runtime…');
  spawnSync(process.execPath, [join(folder, 'install.js')], {
    stdio: 'ignore',
    timeout: DOWNLOAD_MINUTES * 60_000,
  });
  return findRuntime();
}

/** Chromium refuses to start as root with its sandbox on. Everyone else keeps it. */
export function runtimeFlags(): string[] {
  return process.getuid?.() === 0 ? ['--no-sandbox'] : [];
}
