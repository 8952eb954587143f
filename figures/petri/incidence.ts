// A net as a grid, with a row for each transition and a column for each place. It stays readable where arcs tangle.
import { ARC_KINDS, type ArcKind, type PetriNet } from '../../spec/petri/net.js';
import { intervalText } from '../../spec/petri/write-tina.js';
import { el, type Markup } from '../markup.js';
import { COLOURS, FAINT, MUTED, tinted } from '../palette.js';
import { label, polyline, rect, shorten, svg, textWidth, withTooltip } from '../svg.js';

const [CELL, GAP, LONGEST_NAME] = [20, 12, 32];

const MARKS: Readonly<Record<string, readonly [sign: string, colour: string]>> = {
  inputs: ['−', COLOURS.vermilion],
  outputs: ['+', COLOURS.green],
  'inputs,outputs': ['±', COLOURS.blue],
  reads: ['•', COLOURS.grey],
  inhibitors: ['○', COLOURS.grey],
  'outputs,inhibitors': ['⊕', COLOURS.green],
};

export const INCIDENCE_KEY =
  'A transition takes a token (−), puts one (+), does both (±), reads one (•), needs none to be there (○), or needs none and puts one (⊕). ● marks the tokens at the start.';

/** For a net whose arcs all have weight 1. */
export function drawIncidence({ places, transitions }: PetriNet): Markup {
  const columns = places.map(
    ({ name, tokens }) => `${tokens > 0 ? '●' : '\u00a0'} ${shorten(name, LONGEST_NAME)}`,
  );
  const rows = transitions.map(({ name, interval }) => [shorten(name, LONGEST_NAME), intervalText(interval)]);
  const widest = (texts: readonly string[]): number =>
    Math.max(0, ...texts.map((text) => textWidth(text))) + GAP;
  const nameWidth = widest(rows.map(([name]) => name));
  const [left, top] = [nameWidth + widest(rows.map(([, interval]) => interval)), widest(columns)];
  const size = { width: left + CELL * places.length + 1, height: top + CELL * transitions.length + 1 };
  const heads = columns.map((text, at) => {
    const x = left + CELL * at;
    return [
      polyline(
        [
          { x, y: top },
          { x, y: size.height },
        ],
        FAINT,
      ),
      el(
        'g',
        { transform: `translate(${x + CELL / 2} ${top - 4}) rotate(-90)` },
        label({ x: 0, y: 0 }, text),
      ),
    ];
  });
  const lines = transitions.map((transition, at) => {
    const [y, [name, interval]] = [top + CELL * at, rows[at]];
    const kinds = new Map<number, ArcKind[]>();
    for (const kind of ARC_KINDS)
      for (const { place } of transition[kind]) kinds.set(place, [...(kinds.get(place) ?? []), kind]);
    const cells = Array.from(kinds, ([place, own]) => {
      const [x, [sign, colour]] = [left + CELL * place, MARKS[own.join()] ?? MARKS[own[0]]];
      return withTooltip(
        `${transition.name}, ${places[place].name}`,
        rect({ x: x + 2, y: y + 2, width: CELL - 4, height: CELL - 4 }, { ...tinted(colour), rx: 2 }),
        label({ x: x + CELL / 2, y: y + CELL / 2 }, sign, 'middle'),
      );
    });
    return [
      polyline(
        [
          { x: 0, y },
          { x: size.width, y },
        ],
        FAINT,
      ),
      label({ x: 0, y: y + CELL / 2 }, name),
      label({ x: nameWidth, y: y + CELL / 2 }, interval, 'start', MUTED),
      cells,
    ];
  });
  return svg(size, 'The arcs of the net, by transition and place', heads, lines);
}
