import type { TimedView } from '../../../figures/timed/view.js';
import { count } from '../../../spec/words.js';
import type { Job } from '../../job.js';
import { lintResult } from '../../lint/result.js';
import { loadAutomata } from '../load.js';
import { pictureOf } from '../picture.js';
import type { TIMED_LINT } from './schema.js';

export const lintAutomata: Job<typeof TIMED_LINT, object, TimedView> = async ([path], _options, context) => {
  const { automata, warnings } = loadAutomata(path, context);
  const sizes = automata.map(
    ({ name, states, edges }) => `${name} (${count(states.length, 'state')}, ${count(edges.length, 'edge')})`,
  );
  return {
    ...lintResult({ path, holds: sizes.join(', '), warnings }),
    view: { automata: automata.map((automaton) => pictureOf(automaton)) },
  };
};
