// What a modular check adds to the views of `weft check`.
import { count } from '../../spec/words.js';
import { caption, figure, listTable } from '../html.js';
import { el, fragment, type Markup } from '../markup.js';
import { drawTimeline, shownRows, shownSteps } from './timeline.js';
import type { InstanceView, Timeline } from './view.js';

/** The components that each instance of a property needed. The property's own row says it for a single one. */
export function instanceTable(property: string, instances: readonly InstanceView[] = []): Markup {
  if (instances.length < 2) return fragment();
  return el(
    'details',
    {},
    el('summary', {}, `${property}: the components for ${count(instances.length, 'instance')}`),
    listTable(
      'instance',
      ['Instance', 'Verdict', 'Started from', 'Added', 'States'],
      instances.toSorted((a, b) => Number(a.verdict === 'holds') - Number(b.verdict === 'holds')),
      ({ name, verdict, components, added, states }) => [
        name,
        verdict,
        components.filter((component) => !added.includes(component)).join(', '),
        added.join(', '),
        states,
      ],
    ),
  );
}

export function timelineFigures(property: string, timelines: readonly Timeline[], pageWidth: number): Markup {
  return fragment(
    el('h3', {}, `Counterexample: ${property}`),
    timelines.map((timeline) => {
      const { rows, steps, skipped, loop } = timeline;
      const [first, end] = shownSteps(timeline);
      const shown = shownRows(timeline).length;
      return [
        caption(
          'Each row is an automaton, in bold if the property names it. A stroke is a move.',
          loop !== undefined && ' The framed part repeats for ever.',
          shown < rows.length && ` The busiest ${shown} of ${rows.length} automata are shown.`,
          end - first < steps.length &&
            ` Events ${skipped + first + 1} to ${skipped + end} of ${skipped + steps.length} are shown.`,
        ),
        figure(drawTimeline(timeline, pageWidth)),
      ];
    }),
  );
}
