import type { Clash } from '../../../checkers/parametric/network.js';
import type { Part } from '../../../checkers/parametric/question.js';
import type { TimedView } from '../../../figures/timed/view.js';
import type { Ptia } from '../../../spec/timed/ptia.js';
import { edgeText } from '../../../spec/timed/write-ptia.js';
import type { JobResult } from '../../job.js';
import { pictureOf } from '../picture.js';

const LIMIT = 'the network needs more than one clock';

/** The answer for a network that does not collapse. */
export function clashResult(
  automata: readonly Ptia[],
  clashes: readonly Clash[],
): JobResult<object, TimedView> {
  const named = ({ component, edge }: Part): { automaton: string; edge: string; line?: number } => {
    const automaton = automata[component];
    const line = edge.span && automaton.source?.position(edge.span.start).line;
    return { automaton: automaton.name, edge: edgeText(automaton, edge), line };
  };
  const text = (part: Part): string => {
    const { automaton, edge, line } = named(part);
    return `${automaton}${line ? `, line ${line}` : ''}: ${edge}`;
  };
  const findings = [
    { title: `unknown: ${LIMIT}`, text: '' },
    ...clashes.map(({ waiting, overtaking }) => ({
      title: "The first edge's time runs on while the second is taken without it:",
      text: `${text(waiting)}\n${text(overtaking)}`,
    })),
    {
      title:
        'Give each delay to an automaton that took part in the step before it, and let the others wait without a guard.',
      text: '',
    },
  ];
  const marked = new Set(clashes.flatMap(({ waiting, overtaking }) => [waiting.edge, overtaking.edge]));
  return {
    status: 'unknown',
    summary: {
      verdict: 'unknown',
      limit: LIMIT,
      clashes: clashes.map(({ waiting, overtaking }) => ({
        waiting: named(waiting),
        overtaking: named(overtaking),
      })),
    },
    text: findings.map(({ title, text }) => title + text.replace(/^(?=.)|\n/g, '\n  ')).join('\n'),
    diagnostics: [],
    files: [],
    view: {
      automata: automata.map((automaton) => pictureOf(automaton, marked)),
      condition: { inside: 'safe', outside: 'unsafe', findings },
    },
  };
}
