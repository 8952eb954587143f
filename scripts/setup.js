// Installs and builds whatever is missing or stale. Plain JavaScript, because it runs before any install.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { listBundledPackages } from './bundled-packages.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const SOURCE_FOLDERS = ['spec', 'solvers', 'simulators', 'checkers', 'synth', 'figures', 'jobs', 'cli'];
const BUILD_FILES = ['package.json', 'scripts/setup.js', 'electron.vite.config.ts'];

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

const INSTALL_FLAGS = [
  '--include=dev --no-save --no-audit --no-fund --loglevel=error',
  // No package needs its script, and Weft's own would start this file again.
  '--ignore-scripts',
  // As `prepare`, this inherits the flags of `npm install --global` or `npm pack --dry-run`.
  '--global=false --prefix=. --dry-run=false',
];

/** @returns {void} */
function install() {
  console.error('Installing packages…');
  // npm's output goes to stderr, so that `weft --json` still prints one object.
  const npm = spawnSync(`npm install ${INSTALL_FLAGS.join(' ')}`, {
    cwd: root,
    shell: true,
    stdio: [0, 2, 2],
  });
  if (npm.status !== 0) process.exit(npm.status ?? 1);
}

/**
 * SQLite's package says that it needs no compiling, but npm leaves that out whenever it writes the lock file. An npm
 * that runs scripts by default then calls node-gyp, and `npm ci` or an install from git fails without Python and make.
 * @returns {string} the lock file, with that put back
 */
function mendedLock() {
  const path = join(root, 'package-lock.json');
  const lock = JSON.parse(readFileSync(path, 'utf8'));
  const sqlite = lock.packages['node_modules/better-sqlite3'];
  if (sqlite.gypfile !== false) {
    sqlite.gypfile = false;
    writeFileSync(path, `${JSON.stringify(lock, null, 2)}\n`);
  }
  return JSON.stringify(lock);
}

/** @param {string[]} folders @returns {string} */
function sourceListing(folders) {
  return folders
    .map((folder) => join(root, folder))
    .filter(existsSync)
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
    .concat(BUILD_FILES.map((file) => join(root, file)))
    .map((path) => `${path} ${statSync(path).mtimeMs}`)
    .join('\n');
}

/**
 * Packages under `dependencies` stay outside the bundle, for their WebAssembly, native code or licence. The rest go in,
 * because Node takes longer to find a package's many files than to read them.
 * @returns {Promise<void>}
 */
async function build() {
  const rolldown = await import('rolldown');
  const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  await rolldown.build({
    cwd: root,
    input: {
      weft: 'cli/weft.ts',
      library: 'jobs/library.ts',
      worker: 'jobs/worker.ts',
      host: 'jobs/host.ts',
      'editor-worker': 'jobs/editor/worker.ts',
      'yosys-worker': 'solvers/yosys-worker.ts',
    },
    platform: 'node',
    transform: { target: 'node20' },
    external: Object.keys(dependencies).map((name) => new RegExp(`^${name}(/|$)`)),
    plugins: [listBundledPackages()],
    output: {
      dir: join(root, 'dist'),
      comments: { jsdoc: false },
      // All that a command needs before its job starts is one file.
      codeSplitting: { groups: [{ name: 'start', test: /[\\/]jobs[\\/](run|installation)\.ts$/ }] },
    },
  });
}

/** @returns {Promise<void>} */
async function writeTypesAndLicences() {
  const { tsImport } = await import('tsx/esm/api');
  const { libraryTypes } = await tsImport('./library-types.ts', import.meta.url);
  writeFileSync(join(root, 'dist/library.d.ts'), libraryTypes());
  const { licenceTexts } = await tsImport('./notices.ts', import.meta.url);
  writeFileSync(join(root, 'dist/licences.txt'), licenceTexts());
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
await unlessFresh('node_modules/.weft-packages', mendedLock(), install);
await unlessFresh('dist/.built', sourceListing(SOURCE_FOLDERS), build);
// Only `setup.js app` waits for the window, and for what else a release holds.
if (process.argv[2] === 'app') {
  const sources = sourceListing([...SOURCE_FOLDERS, 'main', 'renderer']);
  await unlessFresh('out/.built', sources, buildWindow);
  await unlessFresh('dist/.typed', sources, writeTypesAndLicences);
}
