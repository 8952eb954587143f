import { count, withCommas } from '../../spec/words.js';
import { survey } from '../../checkers/petri/survey.js';
import { timedTrace } from '../../checkers/petri/timed-trace.js';
import type { PetriView } from '../../figures/petri/view.js';
import { netSpace } from '../../simulators/petri/state-space.js';
import type { TimedFiring } from '../../spec/petri/net.js';
import { limitsOf } from '../check/limits.js';
import { listed } from '../check/wording.js';
import type { Job } from '../job.js';
import { printable, textTable } from '../tables.js';
import { loadNet } from './load.js';
import type { PETRI_CLASSES } from './schema.js';

export interface ClassesSummary {
  readonly kind: 'markings' | 'linear' | 'strong';
  readonly classes: number;
  readonly edges: number;
  readonly markings: number;
  readonly deadClasses: number;
  readonly maxTokensInPlace: number;
  readonly maxTokensInMarking: number;
  readonly neverFired: readonly string[];
  /** A shortest path to a dead class, at its earliest times. */
  readonly trace?: readonly TimedFiring[];
}

const KINDS = { markings: 'states', linear: 'linear classes', strong: 'strong classes' };

export const countClasses: Job<typeof PETRI_CLASSES, ClassesSummary, PetriView> = async (
  [path],
  options,
  context,
) => {
  const net = await loadNet(context.read(path));
  const space = netSpace(net, options);
  const { classes, edges, markings, deadClasses, bounds, mostTokens, fired, deadlock } = survey(
    space,
    limitsOf(options, context),
  );
  const maxTokensInPlace = bounds.reduce((most, bound) => Math.max(most, bound), 0);
  const neverFired = space.game.labels.filter((label) => !fired.has(label));
  const trace = deadlock && timedTrace(net, deadlock);
  const facts = {
    [KINDS[space.kind]]: classes,
    edges,
    markings,
    deadlocks: deadClasses,
    'most tokens in a place': maxTokensInPlace,
    'most tokens in all': mostTokens,
  };
  const lines = [
    `${printable(net.name)}: ${count(net.places.length, 'place')}, ${count(net.transitions.length, 'transition')}`,
    ...textTable(Object.entries(facts).map(([name, value]) => [name, withCommas(value)])),
    ...(neverFired.length > 0 ? ['', `These never fire: ${printable(neverFired.join(', '))}`] : []),
    ...(trace?.length === 0 ? ['', 'Nothing can fire at all.'] : []),
    ...(trace?.length
      ? [
          '',
          'A shortest way to a deadlock:',
          ...listed(
            textTable([['time', 'transition'], ...trace.map((each) => [each.time, each.transition])], 2),
          ),
        ]
      : []),
  ];
  return {
    status: 'done',
    summary: {
      kind: space.kind,
      classes,
      edges,
      markings,
      deadClasses,
      maxTokensInPlace,
      maxTokensInMarking: mostTokens,
      neverFired,
      trace,
    },
    text: lines.join('\n'),
    diagnostics: [],
    files: [],
    view: { net, facts, bounds, isDead: space.game.labels.map((label) => !fired.has(label)), trace },
  };
};
