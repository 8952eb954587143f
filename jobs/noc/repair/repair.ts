import { join } from 'node:path';
import { uniformLoads } from '../../../checkers/routing/loads.js';
import { fails, holds, RoutingVerifier } from '../../../checkers/routing/verify.js';
import type { RepairView } from '../../../figures/network/proof-view.js';
import { InputError, LimitError, type Diagnostic } from '../../../spec/diagnostics.js';
import { count, withCommas } from '../../../spec/words.js';
import { SizeError } from '../../../spec/limits.js';
import type { VerdictName } from '../../../spec/lts/verdict.js';
import { withFaults } from '../../../spec/network/faults.js';
import { linkName } from '../../../spec/network/names.js';
import type { Network } from '../../../spec/network/network.js';
import { coordinatesOf } from '../../../spec/network/topology.js';
import { RouteSearch } from '../../../synth/routing/search.js';
import { Amender, tableOf } from '../../../synth/routing/tables.js';
import { allTurns } from '../../../synth/routing/turn-graph.js';
import type { Job, JobContext } from '../../job.js';
import { adjusted, isYaml, loadNetwork } from '../load.js';
import { reportPage } from '../../report.js';
import type { NOC_REPAIR } from '../schema.js';
import { faultViews, topologyView } from '../topology-view.js';
import { SCRIPTS } from '../verify/plan.js';
import { networkTitle } from '../wording.js';
import { costOf, saturations, type Cost, type Costed } from './costs.js';
import { premisesOf, type Premises } from './premises.js';
import { findRemedies, type Remedy } from './remedies.js';
import { Variants } from './variants.js';
import { costTable, diagnosis, reason, remedyView, repairText } from './wording.js';

/** A table has a row for most pairs. */
const MAX_NODES = 1024;

interface RemedySummary extends Pick<Remedy, 'kind' | 'overrides'> {
  readonly file?: string;
  readonly turns?: readonly (readonly string[])[];
}

export interface RepairSummary {
  readonly verdict: 'holds' | 'fails';
  readonly before: VerdictName;
  readonly cutOff: readonly (readonly number[])[];
  /** The new table comes first. */
  readonly remedies: readonly RemedySummary[];
  readonly costs: readonly Cost[];
  readonly names?: readonly string[];
}

export const repairNetwork: Job<typeof NOC_REPAIR, RepairSummary, RepairView> = async (
  inputs,
  options,
  context,
) => {
  const { output, seed } = options;
  const { network, warnings } = await loadRepairable(inputs, seed, context);
  const { topology, faults } = network;
  const premises = premisesOf(network);
  if (premises.survivor.nodes.length < 2)
    throw InputError.of('no two nodes of this network can reach each other, so no table can serve it');
  const variants = new Variants(inputs, output ?? '.', context);
  context.progress({ stage: 'verifying' });
  const outcome = new RoutingVerifier(network, {
    scripts: SCRIPTS.inCampaign,
    checkpoint: context.checkpoint,
  }).verify();
  context.progress({ stage: 'searching for routes' });
  const { table, amender } = await newTable(network, premises, variants, context);
  const whole = faults.length > 0 && (await variants.load({ overrides: ['faults=[]', 'failed-routers=[]'] }));
  const costed = [
    whole && costOf('without-faults', whole, context),
    costOf('present', { overrides: [], network }, context),
    costOf('table', table, context),
  ].filter((each): each is Costed => Boolean(each));

  const diagnostics: Diagnostic[] = [...warnings];
  // The table stands if the time limit passes from here on.
  const inTime = <Item>(things: string, work: Promise<Item[]>): Promise<Item[]> =>
    work.catch((error: unknown) => {
      if (!(error instanceof LimitError)) throw error;
      diagnostics.push({ severity: 'warning', message: `${things} are left out: ${error.message}` });
      return [];
    });
  context.progress({ stage: 'trying smaller changes' });
  const remedies = holds(outcome)
    ? []
    : await inTime('other remedies', findRemedies(network, outcome, premises, amender, variants));
  const simulates = options.simulation && network.traffic.load.kind !== 'trace';
  const knees = simulates
    ? await inTime('the saturation points', saturations(costed, variants, seed, context))
    : [];
  const costs = costed.map(({ cost }, index) => ({ ...cost, saturation: knees.at(index) }));

  const verdict = premises.cutOff.length > 0 ? 'fails' : 'holds';
  const view: RepairView = {
    title: networkTitle(network),
    verdict,
    reason: reason(premises),
    diagnosis: diagnosis(outcome),
    topology: topologyView(topology, premises.survivor.broken),
    faults: faultViews(network),
    table: remedyView(table),
    costs: costTable(costs),
    tableCost: costs.at(-1)!,
    loads: costed.at(-1)!.loads.links,
    remedies: remedies.map(remedyView),
  };
  const files = output === undefined ? [] : [table, ...remedies].flatMap(({ file }) => file ?? []);
  if (output !== undefined) {
    const { REPAIR_SECTIONS } = await import('../../../figures/network/repair.js');
    const sections = REPAIR_SECTIONS.slice(0, remedies.length > 0 ? undefined : 1);
    files.push({
      path: join(output, 'report.html'),
      text: await reportPage(view.title, sections, view, 'Repaired by Weft'),
    });
  }
  const summary: RepairSummary = {
    verdict,
    before: fails(outcome) ? 'fails' : holds(outcome) ? 'holds' : 'unknown',
    cutOff: premises.cutOff.map((node) => coordinatesOf(topology, node)),
    remedies: [table, ...remedies].map(({ kind, overrides, file, turns }) => ({
      kind,
      overrides,
      file: file?.path,
      turns: turns?.map((turn) => turn.map((link) => linkName(topology, link))),
    })),
    costs,
    names: topology.names,
  };
  const text = repairText(view, output !== undefined);
  return { status: verdict === 'holds' ? 'done' : 'fails', summary, text, diagnostics, files, view };
};

async function loadRepairable(
  [path, ...overrides]: readonly string[],
  seed: number | undefined,
  { read }: JobContext,
): ReturnType<typeof loadNetwork> {
  const { network, warnings } = await loadNetwork(path, overrides, read);
  if (!isYaml(path))
    throw InputError.of(
      'a BookSim configuration cannot name a routing table',
      'describe the network in a .noc.yaml file',
    );
  if (network.topology.nodes > MAX_NODES)
    throw new SizeError(
      `a table is made for up to ${withCommas(MAX_NODES)} nodes, and this network has ${withCommas(network.topology.nodes)}`,
    );
  return { network: adjusted(network, { seed }), warnings };
}

async function newTable(
  network: Network,
  { survivor, cutOff, classes, sharesChannels, overrides }: Premises,
  variants: Variants,
  { checkpoint }: JobContext,
): Promise<{ table: Remedy; amender: Amender }> {
  const remaining = withFaults(network, { links: [], routers: cutOff });
  const wanted = uniformLoads(remaining, checkpoint);
  const search = new RouteSearch(survivor, { wanted, seed: network.run.seed, checkpoint });
  const { routes, turns } = search.best();
  const writer = tableOf(routes, network.topology);
  const variant = await variants.load(
    variants.withTable(overrides, network, classes, 'repaired.csv', writer),
  );
  if (!variants.holds(variant.network)) throw new Error('the new routing table is not proved');

  const isSingle = routes.layers === 1;
  const added = variant.network.router.vcs - network.router.vcs;
  const forbidden = allTurns(survivor.topology, survivor.broken).filter(
    (turn) => isSingle && wanted.of(...turn) > 0 && !turns.allows(...turn),
  );
  const sentences = [
    `The new table has ${withCommas(variant.file!.text.split('\n').length - 2)} rows, and ${isSingle ? 'lets a packet take any channel' : 'splits the channels into two ranges'}.`,
    forbidden.length > 0 && `It forbids ${count(forbidden.length, 'turn')} that the present routing takes.`,
    sharesChannels && 'Requests and replies need channels of their own.',
    added > 0 && `It needs ${count(added, 'more virtual channel')} at each port.`,
  ];
  return {
    table: {
      ...variant,
      kind: 'table',
      text: sentences.filter(Boolean).join(' '),
      turns: isSingle ? forbidden : undefined,
    },
    amender: new Amender(remaining, wanted, isSingle ? turns : undefined, checkpoint),
  };
}
