// The parts of a Petri net's result, for the window.
import { caption, facts, figure, listTable } from '../html.js';
import { fragment } from '../markup.js';
import type { Section } from '../section.js';
import { drawNet, MOST_DRAWN } from './net.js';
import type { PetriView } from './view.js';

const NET: Section<PetriView> = {
  title: 'Net',
  async draw(view) {
    const { places, transitions } = view.net;
    const arcs = transitions.flatMap((each) =>
      [each.inputs, each.outputs, each.reads, each.inhibitors].flat(),
    );
    if (places.length + transitions.length > MOST_DRAWN.nodes || arcs.length > MOST_DRAWN.arcs)
      return fragment(
        facts(view.facts),
        caption(`A net is drawn up to ${MOST_DRAWN.nodes} nodes and ${MOST_DRAWN.arcs} arcs.`),
      );
    return fragment(
      facts(view.facts),
      figure(await drawNet(view)),
      caption(
        'An arc that ends in a full dot reads, and one that ends in a ring inhibits.',
        view.isDead?.includes(true) && ' Red transitions never fire.',
      ),
    );
  },
};

export const NET_SECTIONS: readonly Section<PetriView>[] = [NET];

export const CLASSES_SECTIONS: readonly Section<PetriView>[] = [
  NET,
  {
    title: 'Places',
    draw: ({ net, bounds }) =>
      listTable(
        'place',
        ['Place', 'Tokens at first', 'Most tokens'],
        [...net.places.entries()],
        ([at, place]) => {
          return [place.name, place.tokens, bounds![at]];
        },
      ),
  },
  {
    title: 'Deadlock',
    draw: ({ trace }) =>
      trace
        ? fragment(
            caption('A shortest way to a deadlock.'),
            listTable('firing', ['Time', 'Transition'], trace, (each) => [each.time, each.transition]),
          )
        : caption('The net has no deadlock.'),
  },
];
