import { join } from 'node:path';
import type { ProofView } from '../../../figures/network/proof-view.js';
import { PAGE_WIDTH } from '../../../figures/page.js';
import { InputError, LimitError, type Diagnostic } from '../../../spec/diagnostics.js';
import { count, withCommas } from '../../../spec/words.js';
import type { LoadedNetwork } from '../../../spec/network/reading.js';
import { Source } from '../../../spec/source.js';
import { STATUS, type Job, type JobContext, type JobResult, type OutputFile } from '../../job.js';
import { isYaml } from '../load.js';
import { reportPage } from '../../report.js';
import type { NOC_VERIFY } from '../schema.js';
import { keeping } from '../sweep/plan.js';
import { csvTable } from '../../tables.js';
import { networkTitle } from '../wording.js';
import type { Case } from './batch.js';
import { certificateOf, checkCertificate } from './certificate-file.js';
import { MAX_RANKS, planCampaign, planFor, type Plan } from './plan.js';
import { runBatches, type Checked } from './runner.js';
import type { CampaignStore } from './store.js';
import { caseName, summarise, type VerifySummary } from './summary.js';
import { tallyCases } from './tally.js';
import { outcomeOf, viewOf } from './view.js';
import { Wording } from './wording.js';

const REPLAYED = ['deadlock', 'livelock', 'unroutable'] as const;

const openStore = async (folder: string): Promise<CampaignStore> =>
  new (await import('./store.js')).CampaignStore(folder);
const allBatches = (plan: Plan): number[] => Array.from({ length: plan.batches }, (_, batch) => batch);

export const verifyNetwork: Job<typeof NOC_VERIFY, object, ProofView> = async (inputs, options, context) => {
  const { output, faults, routers, maxCases, iterations, seed, threads } = options;
  const { shard, keeps: keepsCases } = keeping(options, 'cases');
  if (keepsCases && options.certificate !== undefined)
    throw InputError.of('--certificate checks the whole file, so it takes neither --shard nor --resume');
  const request = { inputs, faults, routers, maxCases, iterations, seed };
  const plan = await planCampaign(request, context.read, output !== undefined);
  if (options.certificate !== undefined) return certified(context.read(options.certificate), plan, context);

  const store = keepsCases ? await openStore(output!) : undefined;
  await store?.saveManifest(plan, shard?.count ?? 1);
  const wanted = allBatches(plan).filter((batch) => !shard || batch % shard.count === shard.index);
  const checked = await runBatches(plan, wanted, context, { store, threads });
  if (checked.limit && (shard || checked.cases.length === 0)) throw new LimitError(checked.limit);
  if (!shard) return resultOf(plan, checked, context, output);
  const [name, { reused }] = [`${shard.index + 1}/${shard.count}`, checked];
  const summary = { shard: name, checked: checked.cases.length - reused, reused };
  const text = `shard ${name}: ${count(summary.checked, 'case')} checked, ${withCommas(reused)} already there`;
  return { status: 'done', summary, text, diagnostics: plan.warnings, files: [] };
};

/** The verdict on a network that is about to be built. Only a failure has files: its witnesses, for `folder`. */
export async function verifyBeforeBuilding(
  loaded: LoadedNetwork,
  inputs: readonly string[],
  context: JobContext,
  folder?: string,
): Promise<JobResult<VerifySummary, ProofView>> {
  const plan = { ...planFor(loaded, { inputs, faults: 0, routers: 0 }, {}, false), keepsRanks: false };
  const checked = await runBatches(plan, [0], context, { threads: 1 });
  if (checked.limit) throw new LimitError(checked.limit);
  const isProved = outcomeOf(checked.cases[0]).every((outcome) => outcome === 'drops');
  return resultOf(plan, checked, context, isProved ? undefined : folder);
}

export async function mergeCampaign(
  folder: string,
  context: JobContext,
): Promise<JobResult<object, ProofView>> {
  const store = await openStore(folder);
  const { shards, texts, ...request } = store.loadManifest();
  const read = (path: string): Source => {
    if (!Object.hasOwn(texts, path)) throw InputError.of(`campaign.json lacks the text of ${path}`);
    return new Source(path, texts[path]);
  };
  const plan = await planCampaign(request, read, true);
  const batches = allBatches(plan).map((batch) => store.find(plan, batch));
  const unfinished = new Set(
    batches.flatMap((cases, batch) => (cases ? [] : `${(batch % shards) + 1}/${shards}`)),
  );
  if (unfinished.size > 0)
    throw InputError.of(
      `the campaign lacks cases of shard ${[...unfinished].slice(0, 10).join(', ')}${unfinished.size > 10 ? ' and more' : ''}`,
      'run each again; finished cases are skipped',
    );
  return resultOf(plan, { cases: batches.flatMap((cases) => cases!), reused: 0 }, context, folder);
}

function certified(source: Source, plan: Plan, context: JobContext): JobResult<object, ProofView> {
  const { cases, network, warnings } = plan;
  if (cases.isSample)
    throw InputError.of(
      `a certificate must cover all ${cases.possible} cases`,
      'raise --max-cases, or leave it out',
    );
  checkCertificate(source, plan, context);
  return {
    status: 'done',
    summary: { verdict: 'holds', cases: cases.count, deadlock: [], livelock: [], unroutable: [] },
    text: `${networkTitle(network)}\nholds: the checker accepts the certificate for ${count(cases.count, 'case')}`,
    diagnostics: warnings,
    files: [],
  };
}

async function resultOf(
  plan: Plan,
  checked: Checked,
  context: JobContext,
  folder?: string,
): Promise<JobResult<VerifySummary, ProofView>> {
  const { cases } = checked;
  const tally = tallyCases(cases, plan.network);
  const summary = summarise(plan, checked, tally);
  const isProved = summary.verdict === 'holds';
  const certificate = isProved && plan.keepsRanks ? certificateOf(cases, plan.network) : undefined;
  const view =
    context.wantsView || folder !== undefined ? viewOf(plan, cases, tally, summary, context) : undefined;
  const texts = folder === undefined ? {} : await fileTexts(plan, cases, summary, view!);
  if (certificate && folder !== undefined) texts['certificate.json'] = `${JSON.stringify(certificate)}\n`;
  const files = Object.entries(texts).map(([name, text]): OutputFile => ({
    path: join(folder!, name),
    text,
  }));
  const cautions: Diagnostic[] = [];
  if (isProved && !certificate && folder !== undefined) {
    const message = `every case's certificate was checked, but none is written: they have over ${withCommas(MAX_RANKS)} ranks`;
    cautions.push({ severity: 'warning', message });
  }
  return {
    status: STATUS[summary.verdict],
    summary: { ...summary, certificate: plan.isCampaign ? undefined : certificate },
    text: new Wording(plan, summary).text(advice(summary, files, plan)),
    diagnostics: [...plan.warnings, ...cautions],
    files,
    view,
  };
}

function advice({ verdict }: VerifySummary, files: readonly OutputFile[], { request }: Plan): string[] {
  const pathOf = (...names: readonly string[]): string | undefined =>
    files.find(({ path }) => names.some((name) => path.endsWith(`${name}.json`)))?.path;
  const [witness, certificate] = [pathOf(...REPLAYED), pathOf('certificate')];
  if (certificate) return [`To check the proof again, add --certificate ${certificate}`];
  if (verdict !== 'fails') return [];
  return [
    witness
      ? `To replay it, give 'weft noc sim' the same network and --replay ${witness}`
      : "-o DIR writes each witness for 'weft noc sim --replay'.",
    ...(isYaml(request.inputs[0]) ? ["'weft noc repair' says what would mend the routing."] : []),
  ];
}

async function fileTexts(
  { network, isCampaign }: Plan,
  cases: readonly Case[],
  summary: VerifySummary,
  view: ProofView,
): Promise<Record<string, string>> {
  const { drawCriticality, reportedSections } = await import('../../../figures/network/proof.js');
  const texts: Record<string, string> = {
    'report.html': await reportPage(view.title, reportedSections(view), view, 'Verified by Weft'),
  };
  for (const kind of REPLAYED) {
    const [entry] = summary[kind];
    if (entry)
      texts[`${kind}.json`] = `${JSON.stringify({ format: 'weft-witness', version: 1, ...entry })}\n`;
  }
  if (view.criticality) texts['critical.svg'] = `${await drawCriticality(view, PAGE_WIDTH)}\n`;
  if (!isCampaign) return texts;
  const rows = cases.map((each) => {
    const { faults, routers = [] } = caseName(each, network);
    const { unroutable, livelock, drops } = each;
    const pairs = [unroutable?.pairs, unroutable?.cutPairs, livelock?.pairs, drops?.pairs].map(
      (number) => number ?? 0,
    );
    return [faults.join(' '), routers.join(' '), outcomeOf(each).join(' ') || 'holds', ...pairs];
  });
  const headings = [
    'faults',
    'routers',
    'outcome',
    'unroutable_pairs',
    'cut_pairs',
    'livelock_pairs',
    'drop_pairs',
  ];
  return { ...texts, 'cases.csv': await csvTable([headings, ...rows]) };
}
