import { join } from 'node:path';
import type { ModelView } from '../../../figures/network/model.js';
import { FORMULA_FILES } from '../../../spec/network/model/write-formulas.js';
import { MODEL_FILE } from '../../../spec/network/model/write-model.js';
import type { Network } from '../../../spec/network/network.js';
import { longestPacket } from '../../../spec/network/traffic.js';
import { limitsOf } from '../../check/limits.js';
import { STATUS, type Job, type OutputFile } from '../../job.js';
import { loadNetwork } from '../load.js';
import { networkTitle } from '../wording.js';
import { KEYS, runCampaign, type Campaign } from './campaign.js';
import { PROPERTIES, worst, type Property } from './case.js';
import type { NOC_MODEL } from './schema.js';
import type { Entry, ModelSummary, PropertySummary } from './summary.js';
import { textOf, viewOf } from './view.js';

export const modelNetwork: Job<typeof NOC_MODEL, ModelSummary, ModelView> = async (
  [path, ...overrides],
  options,
  context,
) => {
  const { network, warnings } = await loadNetwork(path, overrides, context.read);
  const settings = { ...options, hasWorms: longestPacket(network.traffic) > network.router.buffer };
  const campaign = runCampaign(network, options.faults, settings, limitsOf(options, context), context);
  const { cases, records, limit } = campaign;
  const properties = KEYS.map((key) => propertySummary(campaign, key));
  const entries = (key: Property): Entry[] => records.flatMap((record) => record.entries[key] ?? []);
  const minimised = records.filter(({ method }) => method === 'minimise');
  const summary: ModelSummary = {
    verdict: worst(properties.map(({ verdict }) => verdict)),
    packets: options.packets,
    cases: records.length,
    possibleCases: cases > Number.MAX_SAFE_INTEGER ? String(cases) : Number(cases),
    limit,
    properties,
    deadlock: entries('deadlock'),
    livelock: entries('livelock'),
    unroutable: entries('unroutable'),
    drops: entries('drops'),
    runs: records.reduce((sum, { runs }) => sum + runs, 0),
    minimised: minimised.length,
    largest: minimised.reduce((most, { largest }) => Math.max(most, largest), 0),
    assumptions: assumptionsOf(network),
    diagnostics: warnings,
  };
  const title = networkTitle(network);
  const view = viewOf(campaign, summary, network.topology);
  return {
    status: STATUS[summary.verdict],
    summary,
    text: textOf(title, campaign, summary, view, options.output),
    diagnostics: warnings,
    files: options.output === undefined ? [] : await filesOf(options.output, title, view),
    view,
  };
};

function propertySummary({ records, examples, limit }: Campaign, key: Property): PropertySummary {
  const verdicts = records.map((record) => record.verdicts[key]);
  const [fails, unknown] = ['fails', 'unknown'].map(
    (own) => verdicts.filter((verdict) => verdict === own).length,
  );
  const verdict = worst(limit ? [...verdicts, 'unknown'] : verdicts);
  const reason = examples[key]?.result.findings[key].reason ?? (verdict === 'unknown' ? limit : undefined);
  return { name: PROPERTIES[key], verdict, fails, unknown, reason };
}

function assumptionsOf({ router, classes, faults }: Network): string[] {
  return [
    'Each router and arbiter holds one whole packet, so a packet never spans two links as a worm can.',
    router.vcs > 1 && 'Virtual channels that the routing treats alike count as one.',
    classes.length > 1 && 'A node always takes its packets, so requests never wait for replies.',
    faults.some(({ from, until }) => from > 0 || until < Infinity) &&
      'A link that is faulty at some time counts as faulty all the time.',
  ].filter((sentence) => sentence !== false);
}

async function filesOf(folder: string, title: string, view: ModelView): Promise<OutputFile[]> {
  const [{ reportPage }, { MODEL_SECTIONS }] = await Promise.all([
    import('../../report.js'),
    import('../../../figures/network/model.js'),
  ]);
  const { texts } = view;
  const files = {
    ...(texts && {
      [MODEL_FILE]: texts.model,
      [FORMULA_FILES.loaded]: texts.loaded,
      [FORMULA_FILES.lone]: texts.lone,
    }),
    'report.html': await reportPage(title, MODEL_SECTIONS, view, 'Checked by Weft, as concurrent processes'),
  };
  return Object.entries(files).map(([name, text]) => ({ path: join(folder, name), text }));
}
