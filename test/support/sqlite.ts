// SQLite needs Node 22. On an older Node, these tests start the Node inside Electron instead.
import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { findRuntime, HOW_TO_GET_RUNTIME } from '../../cli/runtime.js';
import { hasSqlite } from '../../jobs/project/database.js';
import { need } from './judges.js';

export const SQLITE_NODE = hasSqlite() ? process.execPath : findRuntime();
const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1' };

export function needSqlite(context) {
  need(context, SQLITE_NODE, `projects need Node 22 or the Electron runtime; ${HOW_TO_GET_RUNTIME}`);
}

/** Runs `weft project …` in a folder. */
export function project(cwd, ...args) {
  return spawnSync(SQLITE_NODE, [resolve('dist/weft.js'), 'project', ...args], {
    cwd,
    env,
    encoding: 'utf8',
  });
}

let bundle;

/** A script that calls `work` with the store's modules. `work` is sent as text, so it can use no outer name. */
function script(work, args) {
  if (!bundle) {
    mkdirSync('.cache', { recursive: true });
    bundle = resolve(`.cache/store-${process.env.VITEST_POOL_ID ?? 0}.mjs`);
    const modules = ['store', 'database', 'format', 'results'].map(
      (name) => `export * from './jobs/project/${name}.js';`,
    );
    const contents = `${modules.join('')} export { Workspace } from './main/workspace.js';
      export * as fs from 'node:fs'; export { default as Sqlite } from 'better-sqlite3';`;
    const stdin = { contents, resolveDir: '.' };
    buildSync({
      stdin,
      outfile: bundle,
      bundle: true,
      format: 'esm',
      platform: 'node',
      packages: 'external',
    });
  }
  const call = `(${work})(modules, ...${JSON.stringify(args)})`;
  return [
    '-e',
    `import(${JSON.stringify(bundle)}).then((modules) => ${call}).then((result) => console.log(JSON.stringify(result ?? null)))`,
  ];
}

export function withSqlite(work, ...args) {
  const { status, stdout, stderr } = spawnSync(SQLITE_NODE, script(work, args), { env, encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

export const startWithSqlite = (work, ...args) =>
  spawn(SQLITE_NODE, script(work, args), { env, stdio: ['ignore', 'pipe', 'inherit'] });
