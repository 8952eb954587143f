import { loadNetwork } from '../../jobs/noc/load.js';
import { simulate } from '../../simulators/network/simulate.js';
import { InputError } from '../../spec/diagnostics.js';
import { Source } from '../../spec/source.js';

/** Loads the first of some files, given by name. An object stands for its JSON, which is YAML too. */
export function loadFiles(files, ...overrides) {
  return loadNetwork(Object.keys(files)[0], overrides, (path) => {
    if (!(path in files)) throw InputError.of(`cannot read ${path}: there is no such file`);
    return new Source(path, typeof files[path] === 'string' ? files[path] : JSON.stringify(files[path]));
  });
}

export async function network(description, files = {}) {
  return (await loadFiles({ 'a.noc.yaml': description, ...files })).network;
}

/** The diagnostics that loading stops with, as the command prints them. */
export async function errorOf(files, ...overrides) {
  try {
    await loadFiles(files, ...overrides);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  throw new Error('the input was accepted');
}

/** Runs packets given as `[cycle, source, destination, flits]`, and keeps the flit log. */
export async function replay(description, packets, options = {}) {
  const trace = ['cycle,src,dst,flits', ...packets].join('\n');
  const model = await network(
    { ...description, traffic: { ...description.traffic, trace: 't.csv' } },
    { 't.csv': trace },
  );
  const log = [];
  return { ...simulate(model, { ...options, onFlit: (event) => log.push(event) }), log, model };
}

export const mesh = (...size) => ({ kind: 'mesh', size });
export const torus = (...size) => ({ kind: 'torus', size });
