// The parts of a TDMA system's result, for reports and the window.
import { capitalised } from '../../spec/words.js';
import { caption, facts, figure, foldedTable } from '../html.js';
import { fragment, type Markup } from '../markup.js';
import type { Section } from '../section.js';
import { flowColour } from '../tdm/colours.js';
import { drawLimitBars } from '../tdm/limit-bars.js';
import { drawTimeline, type Lane } from '../tdm/timeline.js';
import { drawGantt } from './gantt.js';
import { drawSystemRoutes } from './topology.js';
import { shown, type TdmaView } from './view.js';

const MOST_SLOTS_OF_A_ROUTER = 600;

/** A flow's name may come first, so only Weft's own words get a capital. */
const sentence = (text: string): string =>
  `${text.replace(/^(the|every|no|packet|deadlock)\b/, capitalised)}. `;

function drawLatencies(view: TdmaView, pageWidth: number): Markup {
  const rows = view.flows.map(({ name, worst, limit, worstText, violations }) => {
    const text = `${worstText}, limit ${shown(limit)}${violations.length > 0 ? `: fails ${violations.join(', ')}` : ''}`;
    return { name, value: worst, limit, fails: violations.length > 0, text };
  });
  return fragment(
    facts(view.facts),
    caption(sentence(view.title), sentence(view.explanation)),
    figure(drawLimitBars("Each flow's worst latency against its limit", rows, pageWidth)),
    caption("Each flow's worst latency. The mark is its limit."),
  );
}

function drawSlots(view: TdmaView, pageWidth: number): Markup {
  const { routers, wheels, flows, hopTime } = view;
  const slots = wheels.flatMap((wheel, router) =>
    (wheel?.slots ?? []).slice(0, MOST_SLOTS_OF_A_ROUTER).map((slot) => {
      const { name, route, to } = flows[slot.flow];
      const target = routers[route[route.indexOf(router) + 1]] ?? to;
      const note = `${name} from ${shown(slot.at)} for ${shown(slot.length)}, to ${target}`;
      const bar = {
        from: slot.at,
        to: slot.at + slot.length,
        colour: flowColour(slot.flow),
        text: String(slot.flow + 1),
        note,
      };
      return { ...slot, router, name, link: `${routers[router]}>${target}`, period: wheel!.period, bar };
    }),
  );
  const longest = slots.reduce((most, slot) => Math.max(most, slot.period), 0);
  const lanesBy = (nameOf: (slot: (typeof slots)[number]) => string): Lane[] =>
    [...new Set(slots.map(nameOf))].map((name) => {
      const own = slots.filter((slot) => nameOf(slot) === name);
      const [{ period }] = own;
      const rest = {
        from: period,
        to: longest,
        colour: 'currentColor',
        look: 'pale',
        note: `the period is ${shown(period)}`,
      } as const;
      return { name, bars: [...own.map((slot) => slot.bar), ...(period < longest ? [rest] : [])] };
    });
  const key = flows.map(({ name }, flow) => [`${flow + 1}: ${name}`, flowColour(flow)] as const);
  const chart = (description: string, lanes: Lane[]): Markup =>
    figure(
      drawTimeline(
        {
          description,
          from: 0,
          to: longest,
          grain: { time: hopTime, pixels: longest > 128 * hopTime ? 5 : 15 },
          lanes,
          key,
        },
        pageWidth,
      ),
    );
  const isCut = wheels.some((wheel) => (wheel?.slots.length ?? 0) > MOST_SLOTS_OF_A_ROUTER);
  return fragment(
    caption(
      "Each router's slots over one period.",
      slots.some((slot) => slot.period < longest) && ' Grey is past the end of a period.',
      isCut && ` Only the first ${MOST_SLOTS_OF_A_ROUTER} of each are shown.`,
    ),
    chart(
      'The slots of each router',
      lanesBy((slot) => routers[slot.router]),
    ),
    caption('The same slots, by the link that they feed.'),
    chart(
      'The slots of each link',
      lanesBy((slot) => slot.link),
    ),
    foldedTable(
      'slot',
      ['Router', 'Period', 'At', 'Length', 'Flow'],
      slots,
      ({ router, period, at, length, name }) => {
        return [routers[router], shown(period), shown(at), shown(length), name];
      },
    ),
  );
}

function drawRun(view: TdmaView, pageWidth: number): Markup {
  if (!view.run) return caption('There is no run to show.');
  const reading =
    "In a router's row, slots are pale and moves solid. In a flow's row, a bar lasts from a packet's sending to its " +
    'arrival, and is red past the limit. A cross is a packet that could not enter.';
  return fragment(
    caption(sentence(view.run.caption)),
    figure(drawGantt(view, view.run, pageWidth)),
    caption(reading),
  );
}

export const TDMA_SECTIONS: readonly Section<TdmaView>[] = [
  { title: 'Latency', draw: drawLatencies },
  { title: 'Gantt', draw: drawRun },
  { title: 'Slots', draw: drawSlots },
  {
    title: 'Routes',
    draw: async (view, pageWidth) =>
      fragment(
        figure(await drawSystemRoutes(view, pageWidth)),
        caption("A dot marks a flow's first router."),
      ),
  },
];
