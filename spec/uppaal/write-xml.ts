// UPPAAL's XML format. Each automaton is a template without parameters, which the system names directly.
import { layOutAutomaton, type Spot } from './layout.js';
import type { Automaton, TimedNetwork } from './network.js';

const DOCTYPE =
  "<!DOCTYPE nta PUBLIC '-//Uppaal Team//DTD Flat System 1.1//EN' 'http://www.it.uu.se/research/group/darts/uppaal/flat-1_2.dtd'>";
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

const escaped = (text: string): string => text.replace(/[&<>]/g, (found) => ENTITIES[found]);
const at = ({ x, y }: Spot): string => `x="${x}" y="${y}"`;

function element(name: string, attributes: string, children: readonly string[]): string[] {
  return [`<${name}${attributes && ` ${attributes}`}>`, ...children.map((line) => `  ${line}`), `</${name}>`];
}

function label(kind: string, spot: Spot, text: string): string {
  return `<label kind="${kind}" ${at(spot)}>${escaped(text)}</label>`;
}

function template(automaton: Automaton, firstId: number): string[] {
  const layout = layOutAutomaton(automaton);
  const id = (location: number): string => `"id${firstId + location}"`;
  const locations = automaton.locations.flatMap(({ name, invariant, committed }, index) => {
    const spots = layout.locations[index];
    return element('location', `id=${id(index)} ${at(spots.centre)}`, [
      `<name ${at(spots.name)}>${name}</name>`,
      ...(invariant ? [label('invariant', spots.invariant, invariant)] : []),
      ...(committed ? ['<committed/>'] : []),
    ]);
  });
  const edges = automaton.edges.flatMap(({ source, target }, index) =>
    element('transition', '', [
      `<source ref=${id(source)}/>`,
      `<target ref=${id(target)}/>`,
      ...layout.edges[index].labels.map((each) => label(each.kind, each, each.text)),
      ...layout.edges[index].nails.map((nail) => `<nail ${at(nail)}/>`),
    ]),
  );
  return element('template', '', [
    `<name>${automaton.name}</name>`,
    ...locations,
    `<init ref=${id(automaton.initial)}/>`,
    ...edges,
  ]);
}

export function writeUppaal(
  { declarations, automata }: TimedNetwork,
  comments: readonly string[] = [],
): string {
  let ids = 0;
  const templates = automata.flatMap((automaton) => {
    ids += automaton.locations.length;
    return template(automaton, ids - automaton.locations.length);
  });
  const global = [...comments.map((comment) => `// ${comment}`), ...declarations].join('\n');
  const lines = [
    '<?xml version="1.0" encoding="utf-8"?>',
    DOCTYPE,
    ...element('nta', '', [
      `<declaration>${escaped(global)}</declaration>`,
      ...templates,
      `<system>system ${automata.map(({ name }) => name).join(', ')};</system>`,
    ]),
  ];
  return `${lines.join('\n')}\n`;
}
