import { writeCsv } from '../../table/write.js';

const table = (headings: readonly string[], rows: readonly string[]): string =>
  writeCsv([headings]) + [...rows, ''].join('\n');

export function writeRuns(names: readonly string[], runs: readonly (readonly Uint8Array[])[]): string {
  const rows = runs.flatMap((run, i) => run.map((state, step) => `${i + 1},${step},${state.join()}`));
  return table(['run', 'step', ...names], rows);
}

/** Each run has two states, which share a row. */
export function writePairs(names: readonly string[], runs: readonly (readonly Uint8Array[])[]): string {
  return table(
    [...names, ...names.map((name) => `${name}'`)],
    runs.map((pair) => pair.join()),
  );
}
