import { didYouMean, InputError } from '../../../spec/diagnostics.js';
import { alphabetOf, type Ptia } from '../../../spec/timed/ptia.js';
import { commaSeparated } from '../../options.js';

/** The actions that an option names, all of which the model must have. */
export function actionsNamed(flag: string, given: readonly string[], automata: readonly Ptia[]): string[] {
  const known = [...new Set(automata.flatMap(alphabetOf))];
  const actions = commaSeparated(given).map((action) => action.normalize());
  const unknown = actions.find((action) => !known.includes(action));
  if (unknown === undefined) return [...new Set(actions)];
  const hint = didYouMean(unknown, known) ?? `it has ${known.slice(0, 20).join(', ') || 'none'}`;
  throw InputError.of(`${flag}: the model has no visible action '${unknown}'`, hint);
}
