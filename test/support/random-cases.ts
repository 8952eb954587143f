// A random specification with random options, of each kind that synthesis treats differently.
import { InputError } from '../../spec/diagnostics.js';
import { Random } from '../../spec/random.js';
import { designOf } from './circuits.js';
import { randomFifos, randomLoop, randomNetwork } from './random-processes.js';
import { randomRamSpecification } from './random-ram.js';
import { randomOptions, randomSpecification } from './random-specification.js';

const TEXTS = {
  any: randomSpecification,
  loop: randomLoop,
  network: randomNetwork,
  ram: randomRamSpecification,
};

export function randomCase(kind, seed) {
  const random = new Random(seed + 3e6);
  const text = TEXTS[kind](seed);
  const { resources, ...style } = randomOptions(seed);
  const pipelines = kind === 'loop' || random.chance(0.35);
  const options = {
    ...style,
    resources: {
      ...resources,
      ...(pipelines && random.chance(0.9) && { latency: { div: 1, ...resources.latency } }),
      ...(random.chance(0.3) && { clock: random.pick([12, 25, 60, 10_000]) }),
      ...((kind === 'ram' || random.chance(0.3)) && { ramWords: 2 }),
    },
    ...(pipelines && { ii: random.pick([1, 1, 2, 3]) }),
    ...((kind === 'network' || random.chance(0.3)) && { control: 'concurrent' }),
    ...(kind === 'network' && { fifos: randomFifos(text, seed) }),
  };
  return { text, options };
}

/**
 * The design, with the settings that its errors name in place of those that cannot be met. A setting that an error
 * names for an interval must work at once.
 */
export function settled(text, options, tries = 8) {
  try {
    return { ...designOf(text, options), options };
  } catch (error) {
    if (!(error instanceof InputError) || tries === 0) throw error;
    const { message, hint } = error.diagnostics.find(({ severity }) => severity === 'error');
    if (message.startsWith('--fifo')) return settled(text, { ...options, fifos: new Map() }, tries - 1);
    if (hint.startsWith('leave --ii out')) return settled(text, { ...options, ii: undefined }, tries - 1);
    if (!hint.startsWith('use --')) throw error;
    const remedies = hint.split(';')[0].split(', or ');
    const forInterval = message.startsWith('--ii');
    const changed = withFlags(options, forInterval ? remedies[text.length % remedies.length] : remedies[0]);
    return settled(text, changed, forInterval ? 0 : tries - 1);
  }
}

function withFlags(options, flags) {
  const changed = { ...options, resources: { ...options.resources } };
  const pairs = (text) =>
    Object.fromEntries(text.split(',').map((pair) => [pair.split('=')[0], Number(pair.split('=')[1])]));
  for (const [, flag, value] of flags.matchAll(/--(\w+) (\S+)/g)) {
    if (flag === 'ii') changed.ii = Number(value);
    else if (flag === 'pipelined') changed.resources.pipelined = value.split(',');
    else if (flag === 'units' || flag === 'latency') changed.resources[flag] = pairs(value);
    else changed.resources[flag === 'ram' ? 'ramWords' : flag] = Number(value);
  }
  return changed;
}
