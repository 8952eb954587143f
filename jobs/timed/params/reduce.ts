import { Delays } from '../../../checkers/parametric/delays.js';
import { collapse } from '../../../checkers/parametric/network.js';
import { reduce } from '../../../checkers/parametric/reduce.js';
import type { TimedView } from '../../../figures/timed/view.js';
import { InputError } from '../../../spec/diagnostics.js';
import { count } from '../../../spec/words.js';
import { alphabetOf, TAU } from '../../../spec/timed/ptia.js';
import { writePtia } from '../../../spec/timed/write-ptia.js';
import { limitsOf } from '../../check/limits.js';
import type { Job } from '../../job.js';
import { loadAutomata } from '../load.js';
import { pictureOf } from '../picture.js';
import { actionsNamed } from './actions.js';
import { clashResult } from './clashes.js';
import type { TIMED_REDUCE } from './schema.js';

export const reduceAutomaton: Job<typeof TIMED_REDUCE, object, TimedView> = async (
  [path],
  options,
  context,
) => {
  const { automata, warnings } = loadAutomata(path, context);
  const named = actionsNamed('--visible', options.visible, automata);
  const { determinise, complement, discrete, output } = options;
  if ((determinise || complement) && automata.some(({ isBuchi }) => isBuchi))
    throw InputError.of(
      'an automaton with recurring states cannot be determinised or complemented',
      "these are for finite runs, whose last states are 'accepting'",
    );
  const delays = new Delays({ ...automata[0], isDiscrete: discrete }, limitsOf(options, context));
  const system = collapse(automata, delays.arithmetic, delays.limits);
  if ('clashes' in system) return clashResult(automata, system.clashes);
  const visible = named.length > 0 ? named : alphabetOf(system.automaton);
  const reduced = reduce(system.automaton, { visible, determinise, complement }, delays);
  const { states, edges } = reduced;
  const comments = [
    discrete && '-- Right in whole time only (--discrete).\n',
    edges.some(({ from, to, action }) => action === TAU && from === to) &&
      '-- A hidden loop stays where no linear guard describes its totals.\n',
  ];
  const text = comments.filter((comment) => comment).join('') + writePtia(reduced);
  return {
    status: 'done',
    summary: { states: states.length, edges: edges.length, automaton: text },
    text: output
      ? `${reduced.name}: ${count(states.length, 'state')}, ${count(edges.length, 'edge')}`
      : text.trimEnd(),
    diagnostics: warnings,
    files: output ? [{ path: output, text }] : [],
    view: {
      automata: [{ ...reduced, name: `${reduced.name}, reduced` }, ...automata].map((automaton) =>
        pictureOf(automaton),
      ),
    },
  };
};
