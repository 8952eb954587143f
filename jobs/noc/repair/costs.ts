// What a new table costs, beside the present routing with and without its faults.
import { hopsTo } from '../../../checkers/routing/delivery.js';
import { uniformLoads, type Loads } from '../../../checkers/routing/loads.js';
import { RoutingVerifier } from '../../../checkers/routing/verify.js';
import { lastingFaults, liveNodes, NO_FAULTS } from '../../../spec/network/faults.js';
import type { Network } from '../../../spec/network/network.js';
import type { JobContext } from '../../job.js';
import { planSweep } from '../sweep/plan.js';
import { SweepRunner } from '../sweep/runner.js';
import type { Variant, Variants } from './variants.js';

export interface Cost {
  readonly routing: 'without-faults' | 'present' | 'table';
  readonly meanHops: number;
  readonly longestHops: number;
  /** The mean hops over those of the shortest paths that are left. */
  readonly stretch: number;
  /** In flits per node per cycle: the uniform load that fills the busiest link, and the traffic's knee. */
  readonly bound: number;
  readonly saturation?: number | null;
}

export interface Costed {
  readonly cost: Cost;
  readonly loads: Loads;
  readonly variant: Variant;
}

/** Nothing for a routing that does not deliver every packet. */
export function costOf(
  routing: Cost['routing'],
  variant: Variant,
  { checkpoint }: JobContext,
): Costed | undefined {
  const { network } = variant;
  if (routing !== 'table') {
    const { unroutable, livelock } = new RoutingVerifier(network, { scripts: 0, checkpoint }).delivery(
      NO_FAULTS,
    );
    if (unroutable ?? livelock) return undefined;
  }
  const loads = uniformLoads(network, checkpoint);
  const { meanHops, longestHops, links } = loads;
  const bound = 1 / links.reduce((most, load) => Math.max(most, load), 1);
  const stretch = meanHops / shortestMean(network);
  return { cost: { routing, meanHops, longestHops, stretch, bound }, loads, variant };
}

/** Links that fail only for a while count as working. */
function shortestMean(network: Network): number {
  const nodes = liveNodes(network);
  const broken = new Set(lastingFaults(network.faults));
  let total = 0;
  for (const dest of nodes) {
    const hops = hopsTo(network, dest, broken);
    for (const source of nodes) total += hops[source];
  }
  return total / (nodes.length * (nodes.length - 1));
}

/** The saturation point of each, as `noc sweep` finds it. */
export async function saturations(
  all: readonly Costed[],
  variants: Variants,
  seed: number | undefined,
  context: JobContext,
): Promise<(number | null)[]> {
  const plans = all.map(({ variant }) =>
    planSweep(
      { inputs: [...variants.inputs, ...variant.overrides], vary: [], seed },
      variants.reader(variant),
    ),
  );
  const configurations = (await Promise.all(plans)).flatMap((plan) => plan.configurations);
  // A sweep's view is not this job's.
  const quiet: JobContext = { ...context, progress: ({ stage }) => context.progress({ stage }) };
  const curves = await new SweepRunner({ configurations, warnings: [] }, quiet).runAll();
  return curves.map((curve) => curve.saturation);
}
