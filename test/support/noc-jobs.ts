import { runJob } from '../../jobs/run.js';

/** Runs `noc COMMAND` on a description. `files` are further texts by name. */
export function noc(command, description, options = {}, files = {}, overrides = []) {
  const texts = { 'a.noc.yaml': JSON.stringify(description), ...files };
  return runJob({ command: `noc ${command}`, inputs: ['a.noc.yaml', ...overrides], options, texts });
}

export const verified = async (description, options = {}, files = {}) =>
  (await noc('verify', description, { threads: 1, ...options }, files)).summary;

/** What the simulator makes of one entry of a verification's lists. */
export const replayed = async (description, entry, files = {}) =>
  (await noc('sim', description, { replay: 'w.json' }, { ...files, 'w.json': JSON.stringify(entry) }))
    .summary;
