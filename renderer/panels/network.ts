// What a network's simulation, verification and repair offer in the window beyond their reports.
import { drawLoadChange } from '../../figures/network/changes.js';
import { linkName } from '../../figures/network/topology.js';
import type { ProofView, RepairView } from '../../figures/network/proof-view.js';
import type { FaultView, SimulationView, TopologyView } from '../../figures/network/view.js';
import type { JobCall } from '../../jobs/schema.js';
import { withCommas } from '../../spec/words.js';
import type { ResultView, WhatIf } from '../views.js';
import { PacketsPanel } from './packets.js';
import { WitnessPanel } from './witness.js';

interface Breakable {
  readonly topology: TopologyView;
  readonly faults?: readonly FaultView[];
}

const NO_FAULTS_KEY = 'A BookSim configuration has no faults: describe the network in a .noc.yaml file';

/** Faults go in an override, so the file stays as it is and the run's command repeats the experiment. */
function overriding(call: JobCall, key: string, items: readonly unknown[]): JobCall {
  const others = call.inputs.filter((input, i) => i === 0 || !new RegExp(`^${key}\\b`).test(input));
  const texts = new Set(items.map((item) => JSON.stringify(item)));
  return { ...call, inputs: [...others, `${key}=[${[...texts].join()}]`] };
}

function withFaults(
  call: JobCall,
  topology: TopologyView,
  kept: readonly FaultView[],
  broken: readonly number[],
): JobCall {
  const written = kept.map(({ link, ...time }) =>
    time.from === 0 && time.until === undefined
      ? linkName(topology, link)
      : { link: linkName(topology, link), ...time },
  );
  return overriding(call, 'faults', [...written, ...broken.map((link) => linkName(topology, link))]);
}

/** `figures` are those whose change the user is told of. */
function breakingLinks<View extends Breakable>(
  figures: (view: View) => Record<string, string>,
): WhatIf<View> {
  return {
    shapes: '[data-link]',
    invitation: () => 'Click a link to break or mend it. With Shift, both directions change.',

    change({ topology, faults }, call, shape, bothWays) {
      if (!faults) return NO_FAULTS_KEY;
      const { from, to, faulty } = topology.links[Number(shape.link)];
      const isChanged = (link: number): boolean => {
        const ends = topology.links[link];
        return (ends.from === from && ends.to === to) || (bothWays && ends.from === to && ends.to === from);
      };
      const kept = faults.filter(({ link }) => !isChanged(link));
      return withFaults(call, topology, kept, faulty ? [] : [...topology.links.keys()].filter(isChanged));
    },

    effect(before, after) {
      const [old, now] = [figures(before), figures(after)];
      const changes = Object.keys(now).flatMap((name) =>
        old[name] === now[name] ? [] : `${name} ${old[name]} → ${now[name]}`,
      );
      return `Since the first click: ${changes.join(', ') || 'no change to speak of'}.`;
    },
  };
}

export const NETWORK_EXTRAS: Omit<ResultView<SimulationView>, 'sections'> = {
  panels: [{ title: 'Packets', component: PacketsPanel }],
  whatIf: breakingLinks(({ status, latency, accepted, lost }) => ({
    status,
    latency: latency?.mean.toFixed(1) ?? 'none',
    accepted: accepted.toFixed(3),
    'packets lost': withCommas(lost),
  })),
  comparisons: [{ title: 'Load change', draw: drawLoadChange }],
  beside: (view, other) => ({ ...view, linksBeside: other.links }),
};

const BREAK_PROOF = breakingLinks<ProofView>(
  ({ verdict, shares, affected: { failing, drops } }): Record<string, string> =>
    shares
      ? { verdict, 'failing cases': withCommas(failing.cases) }
      : {
          verdict,
          'pairs lost': withCommas(failing.pairs),
          'pairs that can be dropped': withCommas(drops.pairs),
        },
);

/** One case of a campaign, verified by itself. */
function caseAlone(
  { topology, faults, failedRouters, caseRows }: ProofView,
  call: JobCall,
  index: number,
): JobCall | string {
  if (!faults) return NO_FAULTS_KEY;
  const { links, routers } = caseRows[index];
  const options = Object.entries(call.options).filter(
    ([key]) => !['faults', 'routers', 'maxCases'].includes(key),
  );
  const alone = withFaults({ ...call, options: Object.fromEntries(options) }, topology, faults, links);
  const failed = [...failedRouters, ...routers].map((node) => topology.names[node]);
  return routers.length > 0 ? overriding(alone, 'failed-routers', failed) : alone;
}

export const PROOF_EXTRAS: Omit<ResultView<ProofView>, 'sections'> = {
  panels: [{ title: 'Witness', component: WitnessPanel }],
  whatIf: {
    ...BREAK_PROOF,
    shapes: '[data-link], [data-case]',
    invitation: (shape) =>
      shape.case === undefined
        ? BREAK_PROOF.invitation(shape)
        : 'Click a case to verify it alone, with its witness.',
    effect: (before, after) =>
      before.shares && !after.shares
        ? 'This is one case of the campaign.'
        : BREAK_PROOF.effect!(before, after),
    change: (view, call, shape, bothWays) =>
      shape.case === undefined
        ? BREAK_PROOF.change(view, call, shape, bothWays)
        : caseAlone(view, call, Number(shape.case)),
  },
};

export const REPAIR_WHAT_IF = breakingLinks<RepairView>(
  ({ verdict, tableCost: { meanHops, bound, saturation } }) => ({
    verdict,
    'mean hops': meanHops.toFixed(2),
    'link bound': bound.toFixed(3),
    saturation: saturation?.toFixed(3) ?? 'none',
  }),
);
