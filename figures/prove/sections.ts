import { badge } from '../check/sections.js';
import { caption, code, table } from '../html.js';
import { el, fragment, type Content, type Markup } from '../markup.js';
import type { Section } from '../section.js';
import type { CircuitProofView } from './view.js';

const MAX_EVENTS = 24;

const listed = (title: string, items: readonly string[]): Content =>
  items.length > 0 && [
    el('h3', {}, title),
    el(
      'ul',
      {},
      items.map((item) => el('li', {}, item)),
    ),
  ];

export function drawVerdict({ verdict, claims, remarks, assumptions, failure }: CircuitProofView): Markup {
  const events = failure?.events.slice(-MAX_EVENTS) ?? [];
  return fragment(
    table(
      ['Verdict', 'Rule', 'What it asks'],
      claims.map((claim) => [
        claim.verdict ? badge(claim.verdict) : el('span', { class: 'muted unbroken' }, 'not decided'),
        el('span', { class: 'unbroken' }, claim.name),
        claim.meaning,
      ]),
    ),
    verdict !== 'fails' && listed('It assumes', assumptions),
    listed(verdict === 'holds' ? 'How it was proved' : 'How it was checked', remarks),
    events.length > 0 && [
      el('h3', {}, 'The events that lead there'),
      events.length < failure!.events.length &&
        caption(`The last ${events.length} of ${failure!.events.length}.`),
      table(
        ['Cycle', 'Event'],
        events.map(({ cycle, label }) => [cycle, code(label)]),
      ),
    ],
  );
}

export const CIRCUIT_PROOF_SECTIONS: readonly Section<CircuitProofView>[] = [
  { title: 'Verdict', draw: drawVerdict },
];
