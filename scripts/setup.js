// Installs and builds whatever is missing or stale. Plain JavaScript, because it runs before any install.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const SOURCE_FOLDERS = ['spec', 'solvers', 'simulators', 'checkers', 'synth', 'figures', 'jobs', 'cli'];

/**
 * Runs `work` unless the stamp file shows that it was done for the same inputs.
 * @param {string} stamp @param {string | Buffer} inputs @param {() => void | Promise<void>} work
 */
async function unlessFresh(stamp, inputs, work) {
  const path = join(root, stamp);
  const hash = createHash('sha256').update(inputs).digest('hex');
  if (existsSync(path) && readFileSync(path, 'utf8') === hash) return;
  await work();
  writeFileSync(path, hash);
}

/** @returns {void} */
function install() {
  console.error('Installing packages…');
  // npm's output goes to stderr, so that `weft --json` still prints one object.
  const npm = spawnSync('npm install --include=dev --no-audit --no-fund --loglevel=error', {
    cwd: root,
    shell: true,
    stdio: [0, 2, 2],
  });
  if (npm.status !== 0) process.exit(npm.status ?? 1);
}

/** @param {string[]} folders @returns {string} */
function sourceListing(folders) {
  return folders
    .map((folder) => join(root, folder))
    .filter(existsSync)
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
    .concat(join(root, 'package.json'))
    .map((path) => `${path} ${statSync(path).mtimeMs}`)
    .join('\n');
}

/** @returns {Promise<void>} */
async function build() {
  const esbuild = await import('esbuild');
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  await esbuild.build({
    absWorkingDir: root,
    entryPoints: {
      weft: 'cli/weft.ts',
      library: 'jobs/library.ts',
      worker: 'jobs/worker.ts',
      host: 'jobs/host.ts',
      'editor-worker': 'jobs/editor/worker.ts',
      'yosys-worker': 'solvers/yosys-worker.ts',
    },
    outdir: 'dist',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    packages: 'external',
  });
}

/** @returns {Promise<void>} */
async function buildWindow() {
  console.error('Building the window…');
  const electronVite = await import('electron-vite');
  const folder = process.cwd();
  process.chdir(root);
  await electronVite.build({ logLevel: 'error' });
  process.chdir(folder);
}

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Weft needs Node 20.19 or later, and this is ${process.version}.`);
  process.exit(2);
}
await unlessFresh('node_modules/.weft-installed', readFileSync(join(root, 'package-lock.json')), install);
await unlessFresh('dist/.built', sourceListing(SOURCE_FOLDERS), build);
// Only `weft app` and `setup.js app` wait for the window's build.
if (process.argv[2] === 'app')
  await unlessFresh('out/.built', sourceListing([...SOURCE_FOLDERS, 'main', 'renderer']), buildWindow);
