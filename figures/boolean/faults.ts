// The parts of a result of `weft bool faults`, for the window and for reports.
import type { UpsetEffect } from '../../checkers/boolean/faults/lock-ups.js';
import { count, withCommas } from '../../spec/words.js';
import { drawTraceWaveform } from '../circuit/waveform.js';
import { caption, code, facts, figure, listTable } from '../html.js';
import { el, fragment, type Markup } from '../markup.js';
import { COLOURS, MUTED, tinted } from '../palette.js';
import type { Section } from '../section.js';
import { selectable } from '../selection.js';
import { label, legend, rect, shorten, svg, textWidth, withTooltip } from '../svg.js';
import { fatalText, FROM_RESET, stuckText, upsetText, valuesText, type FaultsView } from './faults-view.js';

const EFFECTS: readonly (readonly [UpsetEffect, name: string, colour: string])[] = [
  ['locks', 'locks up', COLOURS.vermilion],
  ['mayLock', 'can lock up', COLOURS.purple],
  ['waits', 'waits for inputs', COLOURS.orange],
  ['recovers', 'recovers', COLOURS.green],
  ['legal', 'reachable anyway', COLOURS.grey],
];
const [ROW, MOST_BARS, MOST_REPORTED] = [20, 128, 4];

/** For each bit, how the reachable states divide by what its flip does in them. */
function drawUpsets({ upsets, reachable }: FaultsView, pageWidth: number): Markup {
  const shown = upsets.slice(0, MOST_BARS);
  const names = shown.map(({ bit }) => shorten(bit, 32));
  const left = Math.max(...names.map((name) => textWidth(name))) + 10;
  const present = EFFECTS.filter(([effect]) => shown.some(({ states }) => states[effect] !== 0));
  const key = legend(
    { x: left, y: 10 },
    present.map(([, name, colour]) => [name, colour]),
  );
  const width = Math.max(200, Math.min(520, pageWidth - left - 40));
  const rows = shown.map(({ bit, states }, row) => {
    const y = 28 + row * ROW;
    const parts = EFFECTS.filter(([effect]) => states[effect] !== 0);
    let x = left;
    // However rare an effect is, it stays wide enough to see.
    const bars = parts.map(([effect, name, colour]) => {
      const length = 4 + ((width - 4 * parts.length) * Number(states[effect])) / Number(reachable);
      const [box, text] = [
        { x: (x += length) - length, y, width: length - 1, height: ROW - 5 },
        withCommas(states[effect]),
      ];
      return withTooltip(
        `${name}: ${count(states[effect], 'state')}`,
        rect(box, { ...tinted(colour), 'fill-opacity': 0.35 }),
        textWidth(text, 10) + 6 < length &&
          label({ x: box.x + length / 2, y: y + box.height / 2 }, text, 'middle', {
            'font-size': 10,
            ...MUTED,
          }),
      );
    });
    return el(
      'g',
      selectable({ key: `node ${bit}` }),
      label({ x: left - 8, y: y + (ROW - 5) / 2 }, names[row], 'end'),
      bars,
    );
  });
  const size = { width: left + Math.max(width, key.width), height: 30 + shown.length * ROW };
  return svg(size, 'What a flip of each bit does', key.markup, rows);
}

export const FAULT_SECTIONS: readonly Section<FaultsView>[] = [
  {
    title: 'Lock-ups',
    draw: ({ headline, fatal, bits, reachable, doomed, lockUps, complete, attractors, assumptions }) =>
      fragment(
        facts({
          'register bits': bits,
          'reachable states': reachable,
          'states with no way back': doomed,
          'lock-ups': complete ? lockUps : `${withCommas(lockUps)}+`,
        }),
        el('p', {}, headline, fatal.length > 0 && ` ${fatalText(fatal)}`),
        listTable(
          'attractor',
          ['Attractor', 'Kind', 'States', 'Basin', 'Values', 'Entered by a flip of'],
          attractors,
          (each) => [
            each.name,
            FROM_RESET[each.fromReset],
            withCommas(each.states),
            withCommas(each.basin),
            valuesText(each, 6)
              .split(' | ')
              .map((state) => el('div', {}, code(state))),
            each.upsets.join(', '),
          ],
        ),
        caption(
          'No input leaves an attractor. Its basin is the states that some inputs take into it. ',
          assumptions.join(' '),
        ),
      ),
  },
  {
    title: 'Upsets',
    draw: (view, pageWidth) =>
      fragment(
        figure(drawUpsets(view, pageWidth)),
        caption(
          `Each bar divides the ${count(view.reachable, 'reachable state')} by what follows if that bit flips there.`,
        ),
        listTable(
          'bit',
          ['Bit', 'At worst', 'Leads into'],
          view.upsets,
          (each) => [code(each.bit), upsetText(each, view.reachable), each.lockUps.join(', ')],
          ({ bit }) => selectable({ key: `node ${bit}` }),
        ),
      ),
  },
  {
    title: 'Stuck bits',
    draw: ({ stuck, isPartial }) =>
      stuck.length === 0
        ? caption('Stuck-at faults were skipped.')
        : fragment(
            listTable(
              'fault',
              ['Bit', 'Stuck at', 'Effect', 'Reachable states', 'Attractors'],
              stuck,
              (each) => [
                code(each.bit),
                each.value,
                stuckText(each, isPartial),
                withCommas(each.reachable ?? ''),
                withCommas(each.attractors ?? ''),
              ],
              ({ bit }) => selectable({ key: `node ${bit}` }),
            ),
            caption(
              'Each fault is there from reset on, and the counts are those of the faulty circuit.',
              isPartial &&
                ' A fault spreads once it changes a bit that an output, or a register that was left out, reads.',
            ),
          ),
  },
  {
    title: 'Waveform',
    draw: async ({ waveforms }) =>
      waveforms.length === 0
        ? caption('There is no witness to show.')
        : fragment(
            await Promise.all(
              waveforms
                .slice(0, MOST_REPORTED)
                .map(async ({ title, waveform }) => [el('h3', {}, title), await drawTraceWaveform(waveform)]),
            ),
          ),
  },
];
