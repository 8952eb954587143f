// The parts of a timed job's result, for its report and the window.
import { caption, code, figure } from '../html.js';
import { el, fragment } from '../markup.js';
import type { Section } from '../section.js';
import { drawAutomata } from './automaton.js';
import { drawPlane } from './plane.js';
import { drawTimedTrace } from './trace.js';
import type { TimedView } from './view.js';

export const TIMED_SECTIONS: readonly Section<TimedView>[] = [
  {
    title: 'Condition',
    isFor: ({ condition }) => condition !== undefined,
    draw({ condition }, pageWidth) {
      const { findings, plane } = condition!;
      const held = Object.entries(plane?.held ?? {}).map(([name, value]) => `${name} = ${value}`);
      return fragment(
        plane && [
          figure(drawPlane(plane, condition!, pageWidth)),
          caption(
            held.length > 0 && `Here ${held.join(', ')}. `,
            [...plane.pieces, ...plane.vacuous].some(({ isOpen }) => isOpen.includes(true)) &&
              'A dashed border is left out. ',
            held.length > 0 && '--plot picks other parameters, and --fix other values.',
          ),
        ],
        findings.map(({ title, text }) =>
          el('p', {}, title, text !== '' && text.split('\n').map((line) => [el('br'), code(line)])),
        ),
      );
    },
  },
  {
    title: 'Trace',
    isFor: ({ trace }) => trace !== undefined,
    draw: ({ trace }, pageWidth) => drawTimedTrace(trace!, pageWidth),
  },
  {
    title: 'Automata',
    isFor: ({ automata }) => automata.length > 0,
    draw: ({ automata }) => drawAutomata(automata),
  },
];
