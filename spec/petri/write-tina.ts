import { EVENTS_NOTE, type Arc, type Interval, type PetriNet } from './net.js';
import { NET_KEYWORDS } from './tokens.js';

/** A comment may name a file, whose name can hold a line break. Within braces one is legal. */
const oneLine = (text: string): string => text.replace(/\p{Cc}/gu, ' ');

function quoted(name: string): string {
  const isPlain = /^[A-Za-z0-9_']+$/.test(name) && !NET_KEYWORDS.includes(name);
  return isPlain ? name : `{${name.replace(/[\\{}]/g, '\\$&')}}`;
}

export function intervalText({ earliest, latest, opensEarly, opensLate }: Interval): string {
  return `${opensEarly ? ']' : '['}${earliest},${latest === Infinity ? 'w' : latest}${opensLate ? '[' : ']'}`;
}

/** Places come first, so that reading the text back numbers everything as before. */
export function writeTina(
  { name, places, transitions, priorities, labelsAreEvents }: PetriNet,
  comments: readonly string[] = [],
): string {
  const declared = (node: { name: string; label?: string }): string =>
    `${quoted(node.name)}${node.label === undefined ? '' : ` : ${quoted(node.label)}`}`;
  const arcs = (list: readonly Arc[], mark: string): string[] =>
    list.map(
      ({ place, weight }) =>
        `${quoted(places[place].name)}${mark === '*' && weight === 1 ? '' : mark + weight}`,
    );
  const names = (list: readonly number[]): string =>
    list.map((each) => quoted(transitions[each].name)).join(' ');
  const lines = [
    ...comments.map((comment) => `# ${oneLine(comment)}`),
    `net ${quoted(name)}`,
    ...(labelsAreEvents ? [`nt ${EVENTS_NOTE} 1 {A transition without a label is internal.}`] : []),
    ...places.map((place) => `pl ${declared(place)}${place.tokens > 0 ? ` (${place.tokens})` : ''}`),
    ...transitions.map((transition) => {
      const { interval, inputs, reads, inhibitors, outputs } = transition;
      const before = [...arcs(inputs, '*'), ...arcs(reads, '?'), ...arcs(inhibitors, '?-')];
      return [
        'tr',
        declared(transition),
        intervalText(interval),
        ...before,
        '->',
        ...arcs(outputs, '*'),
      ].join(' ');
    }),
    ...priorities.map(({ higher, lower }) => `pr ${names(higher)} > ${names(lower)}`),
  ];
  return `${lines.join('\n')}\n`;
}
