import { InputError } from '../../spec/diagnostics.js';
import type { Network } from '../../spec/network/network.js';
import type { LoadedNetwork } from '../../spec/network/reading.js';
import { highestRate } from '../../spec/network/traffic.js';
import type { Source } from '../../spec/source.js';
import { besideFile } from '../files.js';
import type { JobContext } from '../job.js';

export const isYaml = (path: string): boolean => /\.(ya?ml|json)$/i.test(path);

/** Reads a `.noc.yaml` file or, under any other name, a BookSim configuration. */
export async function loadNetwork(
  path: string,
  overrides: readonly string[],
  read: (path: string) => Source,
): Promise<LoadedNetwork> {
  const open = (name: string, besideSource: boolean): Source =>
    read(besideSource ? besideFile(path, name) : name);
  const input = { source: read(path), overrides, open };
  if (isYaml(path)) return (await import('../../spec/network/yaml/reader.js')).readNetworkYaml(input);
  return (await import('../../spec/network/booksim/reader.js')).readBookSim(input);
}

/** The network with another offered load, in flits per node per cycle, or another seed. */
export function adjusted(
  network: Network,
  { rate, seed = network.run.seed }: { rate?: number; seed?: number },
): Network {
  const run = { ...network.run, seed };
  if (rate === undefined) return { ...network, run };
  const { load } = network.traffic;
  if (load.kind === 'trace') throw InputError.of('a trace has no rate to set');
  const highest = highestRate(load, network.topology.nodes);
  if (rate > highest * (1 + 1e-9))
    throw InputError.of(
      `at a rate of ${rate} a source must create more than one packet in a cycle`,
      `this traffic allows up to ${+highest.toPrecision(4)}`,
    );
  return { ...network, run, traffic: { ...network.traffic, load: { ...load, rate } } };
}

/** The network as the options of `noc sim` change it. */
export async function networkToSimulate(
  [path, ...overrides]: readonly string[],
  options: { rate?: number; seed?: number; replay?: string },
  { read }: Pick<JobContext, 'read'>,
): Promise<LoadedNetwork> {
  const { network, warnings } = await loadNetwork(path, overrides, read);
  if (options.replay === undefined) return { network: adjusted(network, options), warnings };
  const { replayedNetwork } = await import('./verify/witness-file.js');
  return { network: adjusted(replayedNetwork(network, read(options.replay)), options), warnings };
}

/** Reads through `read`, and keeps each file's text in `texts`. */
export function recording(read: JobContext['read'], texts: Record<string, string>): JobContext['read'] {
  return (path) => {
    const source = read(path);
    texts[path] = source.text;
    return source;
  };
}

/** After the first, an input that starts with a key and `=` is an override. */
export function splitInputs([first, ...rest]: readonly string[]): { paths: string[]; overrides: string[] } {
  const isOverride = (input: string): boolean => /^[^/\\=]*=/.test(input);
  return {
    paths: [first, ...rest.filter((input) => !isOverride(input))],
    overrides: rest.filter(isOverride),
  };
}
