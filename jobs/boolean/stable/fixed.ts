import { fixedPoints, type FixedMethod, type FixedPoints } from '../../../checkers/boolean/fixed-points.js';
import { reducedDynamics, retainedValues } from '../../../checkers/boolean/reduced-dynamics.js';
import type { FixedView } from '../../../figures/boolean/stable.js';
import type { Count } from '../../../figures/check/view.js';
import { fixedPointProgram } from '../../../spec/boolean/programs.js';
import { LimitError } from '../../../spec/diagnostics.js';
import { count, withCommas } from '../../../spec/words.js';
import { countValue, limitReached, limitsOf } from '../../check/limits.js';
import type { Job } from '../../job.js';
import { printable } from '../../tables.js';
import { loadBooleanNetwork } from '../load.js';
import { clingoFiles, nodesLine, printed } from './listing.js';
import type { BOOL_FIXED } from './schema.js';

export interface FixedSummary {
  readonly count: Count;
  /** Sorted, with a digit for each of `nodes`. */
  readonly states: readonly string[];
  /** Whether `states` has them all. */
  readonly complete: boolean;
  readonly nodes: readonly string[];
  readonly method: FixedMethod;
  /** With reduced dynamics: the value that each node of the feedback vertex set keeps. */
  readonly retained?: Readonly<Record<string, number>>;
}

/** `--list` may ask for more characters than the default, but not for more than one string can hold. */
const LISTED = { states: 100_000, characters: 20_000_000, mostCharacters: 200_000_000 };

const OMISSION = 'Cycles and complex attractors are omitted; weft bool attractors finds them.';
const COVER = 'Every asynchronous attractor holds one of these states, but some of them may lie in none.';

export const findFixedPoints: Job<typeof BOOL_FIXED, FixedSummary, FixedView> = async (
  [path],
  options,
  context,
) => {
  const loaded = await loadBooleanNetwork(path, options, context);
  const { names } = loaded.network;
  const values = options.reducedDynamics ? retainedValues(loaded.network) : undefined;
  const network = values ? reducedDynamics(loaded.network, values) : loaded.network;
  const room = options.list === undefined ? LISTED.characters : LISTED.mostCharacters;
  const list = Math.min(options.list ?? LISTED.states, Math.ceil(room / names.length));
  const limits = limitsOf(options, context);
  let found: FixedPoints;
  try {
    found = fixedPoints(network, { method: options.method, list }, limits);
  } catch (error) {
    throw new LimitError(limitReached(error, limits));
  }
  const { states, method } = found;
  const total = countValue(found.count);
  const complete = BigInt(states.length) === found.count;
  const retained = values && Array.from(values, ([node, value]) => [names[node], Number(value)] as const);
  const subject = `fixed point${total === 1 ? '' : 's'}${retained ? ' of the reduced dynamics' : ''}`;
  const notes = [
    ...loaded.assumptions,
    ...(retained ? [`Retained: ${retained.map((pair) => pair.join('=')).join(' ') || 'nothing'}.`] : []),
    retained ? COVER : OMISSION,
  ];
  const files = clingoFiles(
    options.clingo,
    () => fixedPointProgram(network).program,
    'Each stable model is a fixed point, and shows its nodes that are 1.',
  );
  return {
    status: 'done',
    summary: {
      count: total,
      states,
      complete,
      nodes: names,
      method,
      retained: retained && Object.fromEntries(retained),
    },
    text: [
      `${withCommas(total)} ${subject} (${count(names.length, 'node')})`,
      ...(states.length > 0 ? [nodesLine(names)] : []),
      ...printed(states, (state) => state),
      ...notes.map(printable),
    ].join('\n'),
    diagnostics: loaded.warnings,
    files,
    view: context.wantsView ? { names, states, count: total, method, notes } : undefined,
  };
};
