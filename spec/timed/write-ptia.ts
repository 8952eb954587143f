import { alphabetOf, type Ptia, type PtiaEdge, type Repeat } from './ptia.js';
import { guardText } from './write-guard.js';

export function repeatText({ rounds, isExact }: Repeat): string {
  return `repeat ${isExact ? '' : '<= '}${rounds}`;
}

/** Such as `idle -> busy : send [1 <= t <= 2]`. */
export function edgeText({ states }: Pick<Ptia, 'states'>, edge: PtiaEdge): string {
  const guard = guardText(edge.guard);
  const ending = (guard === 'true' ? '' : ` [${guard}]`) + (edge.repeat ? ` ${repeatText(edge.repeat)}` : '');
  return `${states[edge.from]} -> ${states[edge.to]} : ${edge.action}${ending}`;
}

/** Text that `readPtia` reads back, for one automaton or a network. */
export function writePtia(...automata: readonly Ptia[]): string {
  return automata.map(automatonText).join('\n');
}

function automatonText(automaton: Ptia): string {
  const { name, parameters, counts, states, initial, accepting, edges } = automaton;
  const listed = (keyword: string, names: readonly string[]): string[] =>
    names.length > 0 ? [`${keyword} ${names.join(', ')}`] : [];
  const assumption = guardText(automaton.assumption);
  // The reader refuses a state that no edge has. No run reaches one, unless it is the initial state.
  const used = new Set(edges.flatMap(({ from, to }) => [from, to]));
  const kept = used.has(initial) ? edges : [];
  const isKept = (state: number): boolean => state === initial || (kept.length > 0 && used.has(state));
  const final = accepting?.filter(isKept).map((state) => states[state]);
  const taken = new Set(kept.map(({ action }) => action));
  return [
    `automaton ${name}`,
    ...listed(
      'parameters',
      parameters.filter((parameter) => !counts.includes(parameter)),
    ),
    ...listed('counts', counts),
    ...(assumption === 'true' ? [] : [`assume ${assumption}`]),
    ...listed(
      'actions',
      alphabetOf(automaton).filter((action) => !taken.has(action)),
    ),
    `initial ${states[initial]}`,
    ...(final ? [`${automaton.isBuchi ? 'recurring' : 'accepting'} ${final.join(', ')}`.trimEnd()] : []),
    ...kept.map((edge) => edgeText(automaton, edge)),
    '',
  ].join('\n');
}
