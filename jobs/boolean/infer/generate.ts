import { randomRuns } from '../../../simulators/boolean/runs.js';
import type { BooleanNetwork } from '../../../spec/boolean/network.js';
import { powerLawNetwork } from '../../../spec/boolean/power-law.js';
import { randomRules } from '../../../spec/boolean/random-rules.js';
import { writePairs, writeRuns } from '../../../spec/boolean/trace/write-csv.js';
import { writeBnet } from '../../../spec/boolean/write-bnet.js';
import { InputError } from '../../../spec/diagnostics.js';
import { count, withCommas } from '../../../spec/words.js';
import type { Job, OutputFile } from '../../job.js';
import type { OptionValues } from '../../schema.js';
import { loadKnownNetwork } from './load.js';
import type { GENERATE } from './schema.js';

const MAX_PARENTS = 16;
const MAX_TABLE_ROWS = 2 ** 23;
/** So that the trace stays within what `weft bool infer` reads. */
const MAX_CELLS = 30_000_000;

export interface GenerateSummary {
  readonly nodes: number;
  /** Steps in the trace. */
  readonly samples: number;
}

function randomNetwork({
  nodes,
  rules,
  parents,
  gamma,
  seed,
}: OptionValues<typeof GENERATE.options>): BooleanNetwork {
  if (rules === 'and-not') return powerLawNetwork(nodes, gamma, seed);
  const [, low, high = low] = /^(\d+)(?:\.\.(\d+))?$/.exec(parents) ?? [];
  const [fewest, most, limit] = [Number(low), Number(high), Math.min(nodes, MAX_PARENTS)];
  if (!(fewest <= most && most <= limit))
    throw InputError.of(`--parents takes a number or a range within 0..${limit}, not '${parents}'`);
  if (nodes * 2 ** most > MAX_TABLE_ROWS)
    throw InputError.of(
      `the truth tables would have over ${withCommas(MAX_TABLE_ROWS)} rows`,
      'take fewer nodes or parents',
    );
  return randomRules({ nodes, parents: [fewest, most], isParity: rules === 'xor' }, seed);
}

export const generateNetwork: Job<typeof GENERATE, GenerateSummary> = async (_, options, context) => {
  const { from, output, trace, update, steps, seed, complete } = options;
  const network = from === undefined ? randomNetwork(options) : await loadKnownNetwork(from, context);
  const nodes = network.names.length;
  const runs = complete ? 2 ** nodes : options.runs;
  const files: OutputFile[] = output === undefined ? [] : [{ path: output, text: writeBnet(network) }];
  if (trace !== undefined) {
    if (runs * (steps + 1) * (nodes + 4) > MAX_CELLS)
      throw InputError.of(
        `the trace would have over ${withCommas(MAX_CELLS)} cells`,
        'take fewer nodes, runs or steps',
      );
    const states = randomRuns(network, { update, runs: complete ? 'all' : runs, steps, seed });
    files.push({ path: trace, text: (steps === 1 ? writePairs : writeRuns)(network.names, states) });
  }
  const samples = trace === undefined ? 0 : runs * steps;
  const made = `A network of ${count(nodes, 'node')}${samples > 0 ? `, and ${count(runs, 'run')} of ${count(steps, 'step')}` : ''}.`;
  const text = files.length > 0 ? made : writeBnet(network).trimEnd();
  return { status: 'done', summary: { nodes, samples }, text, diagnostics: [], files };
};
