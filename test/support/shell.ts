// Runs commands as a reader of the manual would: in a shell, beside the examples, with `weft` on the path.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { scratch } from './command.js';
import { SQLITE_NODE } from './sqlite.js';

export function readersShell() {
  const script = resolve('dist/weft.js');
  const bin = scratch({
    weft: `#!/bin/sh
[ "$1" = project ] && ELECTRON_RUN_AS_NODE=1 exec "${SQLITE_NODE}" "${script}" "$@"
exec "${process.execPath}" "${script}" "$@"
`,
  });
  chmodSync(join(bin, 'weft'), 0o755);
  const cwd = scratch();
  cpSync('examples', join(cwd, 'examples'), { recursive: true });
  const env = { ...process.env, PATH: `${bin}${delimiter}${process.env.PATH}` };
  return (line) => spawnSync(line, { cwd, env, shell: true, encoding: 'utf8', maxBuffer: 2 ** 28 });
}
