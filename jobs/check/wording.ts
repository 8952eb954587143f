// Results as the command prints them.
import type { PropertyView, Story } from '../../figures/check/view.js';
import { count } from '../../spec/words.js';
import { INTERNAL } from '../../spec/lts/state-space.js';
import { verdictLine } from '../wording.js';

const SHOWN_LINES = 200;

/** The start and the end of a long list. */
export function listed(lines: readonly string[]): string[] {
  if (lines.length <= SHOWN_LINES) return [...lines];
  const half = SHOWN_LINES / 2;
  return [
    ...lines.slice(0, half),
    `      … ${lines.length - SHOWN_LINES} more, which --json lists …`,
    ...lines.slice(-half),
  ];
}

/** Such as `3 events, then a loop of 2`. */
export function traceShape(length: number, loop: number | undefined, unit = 'event'): string {
  return count(loop ?? length, unit) + (loop === undefined ? '' : `, then a loop of ${length - loop}`);
}

export function storyLines({ lanes, events, loop, waiting }: Story): string[] {
  const texts = events.map(({ text, hidden }) =>
    hidden && text !== INTERNAL ? `${INTERNAL} (${text})` : text,
  );
  const width = Math.min(
    40,
    texts.reduce((most, text) => Math.max(most, text.length), 0),
  );
  const lines = events.flatMap(({ parts }, i) => {
    const who = parts.flatMap(({ lane, place }) =>
      place ? [`${lanes.length > 1 ? `${lanes[lane]} at ` : ''}line ${place.line}`] : [],
    );
    const line =
      `${String(i + 1).padStart(4)}  ${texts[i].padEnd(width)}  ${[...new Set(who)].join(', ')}`.trimEnd();
    return i === loop ? ['  Then for ever:', line] : [line];
  });
  const stuck = (waiting ?? []).map(
    ({ text, place }, lane) => `      ${lanes[lane]} ${text}${place ? ` at line ${place.line}` : ''}`,
  );
  return [...listed(lines), ...(waiting ? ['  Then nothing can happen:', ...listed(stuck)] : [])];
}

export function propertyLines({ name, verdict, detail, story }: PropertyView): string[] {
  return [verdictLine(verdict, `${name}. ${detail}`), ...(story ? storyLines(story) : [])];
}
