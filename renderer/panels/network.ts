// What a network simulation offers in the window beyond its report.
import { drawLoadChange } from '../../figures/network/changes.js';
import { linkName } from '../../figures/network/topology.js';
import type { SimulationView } from '../../figures/network/view.js';
import type { ResultView, WhatIf } from '../views.js';
import { PacketsPanel } from './packets.js';

/** Faults go in an override, so the file stays as it is and the run's command repeats the experiment. */
const BREAK_LINK: WhatIf<SimulationView> = {
  shapes: '[data-link]',
  invitation: 'Click a link to break or mend it. With Shift, both directions change.',

  change({ topology, faults }, call, shape, bothWays) {
    if (!faults) return 'A BookSim configuration has no faults: describe the network in a .noc.yaml file';
    const { from, to, faulty } = topology.links[Number(shape.link)];
    const isChanged = (link: number): boolean => {
      const ends = topology.links[link];
      return (ends.from === from && ends.to === to) || (bothWays && ends.from === to && ends.to === from);
    };
    const kept = faults
      .filter(({ link }) => !isChanged(link))
      .map(({ link, ...time }) =>
        time.from === 0 && time.until === undefined
          ? linkName(topology, link)
          : { link: linkName(topology, link), ...time },
      );
    const broken = faulty
      ? []
      : [...topology.links.keys()].filter(isChanged).map((link) => linkName(topology, link));
    const items = new Set([...kept, ...broken].map((fault) => JSON.stringify(fault)));
    const others = call.inputs.filter((input, i) => i === 0 || !/^faults\b/.test(input));
    return { ...call, inputs: [...others, `faults=[${[...items].join()}]`] };
  },

  effect(before, after) {
    const figures = ({ status, latency, accepted, lost }: SimulationView): Record<string, string> => ({
      status,
      latency: latency?.mean.toFixed(1) ?? 'none',
      accepted: accepted.toFixed(3),
      'packets lost': lost.toLocaleString('en-US'),
    });
    const [old, now] = [figures(before), figures(after)];
    const changes = Object.keys(now).flatMap((name) =>
      old[name] === now[name] ? [] : `${name} ${old[name]} → ${now[name]}`,
    );
    return `Since the first click: ${changes.join(', ') || 'no change to speak of'}.`;
  },
};

export const NETWORK_EXTRAS: Omit<ResultView<SimulationView>, 'sections'> = {
  panels: [{ title: 'Packets', component: PacketsPanel }],
  whatIf: BREAK_LINK,
  comparisons: [{ title: 'Load change', draw: drawLoadChange }],
  beside: (view, other) => ({ ...view, linksBeside: other.links }),
};
