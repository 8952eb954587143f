// npm run bench:symbolic: the BDD package beside BuDDy, saturation beside breadth-first search, and whole commands.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { petriSystem } from '../checkers/symbolic/encode/petri.js';
import type { LtsSummary } from '../jobs/check/lts.js';
import { packagePath } from '../jobs/installation.js';
import { loadNet } from '../jobs/petri/load.js';
import { Bdd, not, TRUE } from '../solvers/bdd/bdd.js';
import { countOf } from '../solvers/bdd/inspect.js';
import { breadthFirst } from '../solvers/bdd/steps.js';
import { Limits } from '../solvers/limits.js';
import { LimitError } from '../spec/diagnostics.js';
import { Source } from '../spec/source.js';
import { HARDWARE, printHeader, printRow } from './noc-support.js';
import { judged, referencePath, referenceRows, timedWeft } from './timing-support.js';

const SEARCH_SECONDS = 20;

/** For each square, by its number, the others that a queen there attacks. */
function attacks(size: number): number[][] {
  const squares = [...Array(size * size).keys()];
  return squares.map((a) =>
    squares.filter((b) => {
      const [across, down] = [(a % size) - (b % size), Math.floor(a / size) - Math.floor(b / size)];
      return a !== b && (across === 0 || down === 0 || Math.abs(across) === Math.abs(down));
    }),
  );
}

function seconds<Result>(run: () => Result): [number, Result] {
  const start = performance.now();
  const result = run();
  return [(performance.now() - start) / 1000, result];
}

function ourQueens(size: number): bigint {
  const bdd = new Bdd();
  const squares = attacks(size).map((attacked) => ({ attacked, variable: bdd.declare() }));
  let board = TRUE;
  for (let row = 0; row < size; row++) {
    const placed = squares
      .slice(row * size, (row + 1) * size)
      .map(({ variable, attacked }) =>
        attacked.reduce((f, other) => bdd.and(f, not(bdd.variable(other))), bdd.variable(variable)),
      );
    const somewhere = placed.reduce((f, g) => bdd.or(f, g));
    bdd.release(0, [(board = bdd.and(board, somewhere))]);
  }
  return countOf(bdd, board, [...squares.keys()]);
}

/** The same operations in the same order. BuDDy gets a table large enough from the start, as its manual advises. */
function buddyQueens(size: number, nodes: number): string {
  const lists = attacks(size).map((attacked) => `{${attacked.join()}}`);
  return `#include <bdd.h>
    #include <cstdio>
    #include <vector>
    std::vector<std::vector<int>> attacks = {${lists.join()}};
    int main() {
      bdd_init(${nodes}, ${nodes} / 4);
      bdd_setmaxincrease(${nodes});
      bdd_gbc_hook(0);
      bdd_setvarnum(attacks.size());
      bdd board = bddtrue;
      for (int row = 0; row < ${size}; row++) {
        bdd somewhere = bddfalse;
        for (int square = row * ${size}; square < (row + 1) * ${size}; square++) {
          bdd placed = bdd_ithvar(square);
          for (int other : attacks[square]) placed &= bdd_nithvar(other);
          somewhere |= placed;
        }
        board &= somewhere;
      }
      printf("%.0f", bdd_satcount(board));
    }`;
}

function queens(): void {
  const folder = mkdtempSync(join(tmpdir(), 'weft-bench-'));
  printHeader('Queens', 'Solutions', 'BuDDy, s', 'Weft, s', 'Agree');
  for (const [size, nodes] of [
    [10, 1_000_000],
    [11, 4_000_000],
    [12, 16_000_000],
  ]) {
    writeFileSync(join(folder, 'queens.cpp'), buddyQueens(size, nodes));
    execFileSync('g++', ['-O2', '-o', 'queens', 'queens.cpp', '-lbdd'], { cwd: folder });
    const [theirs, expected] = seconds(() => execFileSync(join(folder, 'queens'), { encoding: 'utf8' }));
    const [ours, count] = seconds(() => ourQueens(size));
    printRow(size, `${count}`, theirs, ours, judged(`${count}` === expected));
  }
  rmSync(folder, { recursive: true });
}

function scheduler(): void {
  printHeader('Cyclers', 'States', 'Count, s', 'Branching quotient, s', 'Right, and under 10 s');
  for (const n of [20, 80, 160]) {
    const command = ['lts', packagePath('examples/scheduler.lotos'), '--symbolic', '--param', `n=${n}`];
    const count = timedWeft<LtsSummary>(...command);
    const quotient = timedWeft<LtsSummary>(...command, '--reduce', 'branching');
    const isRight =
      BigInt(count.states) === 3n * BigInt(n) * 2n ** BigInt(n - 1) + 1n && quotient.states === n;
    const states = Number(count.states).toExponential(2);
    printRow(n, states, count.seconds, quotient.seconds, judged(isRight && quotient.seconds < 10));
  }
}

/** The time of each search on the same diagrams, from an empty cache. */
async function searches(path: string): Promise<(number | string)[]> {
  const net = await loadNet(new Source(path, readFileSync(path, 'utf8')));
  let end = Infinity;
  const limits = new Limits(Infinity, () => {
    if (performance.now() > end) throw new LimitError('too slow');
  });
  const { bdd, steps, initial } = petriSystem(() => new Bdd({ limits }), net, String);
  return [steps, breadthFirst(bdd, steps.image)].map(({ closure }) => {
    bdd.table.forget();
    end = performance.now() + 1000 * SEARCH_SECONDS;
    try {
      return seconds(() => closure(initial))[0];
    } catch (error) {
      if (error instanceof LimitError) return `over ${SEARCH_SECONDS}`;
      throw error;
    }
  });
}

async function nets(): Promise<void> {
  printHeader('Net', 'States', 'weft lts, s', 'Saturation, s', 'Breadth first, s', 'As published');
  for (const { file, quantity, value } of referenceRows('timed/expected.tsv')) {
    if (!file.startsWith('pnml/') || quantity !== 'states') continue;
    const path = referencePath(`timed/${file}`);
    const found = timedWeft<LtsSummary>('lts', path, '--symbolic');
    printRow(file, value, found.seconds, ...(await searches(path)), judged(`${found.states}` === value));
  }
}

console.log(`${HARDWARE}. The first table needs Debian's libbdd-dev and g++.`);
for (const table of [queens, scheduler, nets]) {
  console.log();
  await table();
}
