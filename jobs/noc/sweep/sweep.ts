import { join } from 'node:path';
import { drawAreas, drawLatencyCurves, hasAreas, saturationText } from '../../../figures/network/curves.js';
import { SWEEP_SECTIONS } from '../../../figures/network/sections.js';
import type { Curve, SweepView } from '../../../figures/network/view.js';
import { PAGE_WIDTH } from '../../../figures/page.js';
import { InputError, type Diagnostic } from '../../../spec/diagnostics.js';
import { count, withCommas } from '../../../spec/words.js';
import { Source } from '../../../spec/source.js';
import type { Job, JobContext, JobResult, OutputFile } from '../../job.js';
import { reportPage } from '../../report.js';
import type { NOC_MERGE, NOC_SWEEP } from '../schema.js';
import { csvTable, printable, textTable } from '../../tables.js';
import { keeping, planSweep, type Plan } from './plan.js';
import { SweepRunner } from './runner.js';
import type { SweepStore } from './store.js';

const openStore = async (folder: string): Promise<SweepStore> =>
  new (await import('./store.js')).SweepStore(folder);

export const sweepNetwork: Job<typeof NOC_SWEEP, object, SweepView> = async (inputs, options, context) => {
  const { output, area, vary, rates, seed, threads } = options;
  const { shard, keeps: keepsPoints } = keeping(options, 'points');
  if (shard && area)
    throw InputError.of('a shard has no whole curve to give the area of', "give --area to 'noc merge'");
  const request = { inputs, vary, rates, seed };
  const plan = await planSweep(request, context.read);
  const store = keepsPoints ? await openStore(output!) : undefined;
  const texts = Object.fromEntries(
    plan.configurations.flatMap((configuration) => Object.entries(configuration.texts)),
  );
  await store?.saveManifest({ ...request, shards: shard?.count ?? 1, texts });
  const runner = new SweepRunner(plan, context, store, threads);
  if (!shard) return resultOf(await costed(await runner.runAll(), plan, area, context), plan, output);

  await runner.runShard(shard);
  const { simulated, reused } = runner.tally;
  const name = `${shard.index + 1}/${shard.count}`;
  const text = `shard ${name}: ${count(simulated, 'point')} simulated, ${reused} already there`;
  return {
    status: 'done',
    summary: { shard: name, simulated, reused },
    text,
    diagnostics: plan.warnings,
    files: [],
  };
};

export const mergeSweep: Job<typeof NOC_MERGE, object, SweepView> = async (
  [folder],
  { area, threads },
  context,
) => {
  const store = await openStore(folder);
  const manifest = store.loadManifest();
  const plan = await planSweep(manifest, (path) => {
    if (!Object.hasOwn(manifest.texts, path)) throw InputError.of(`sweep.json lacks the text of ${path}`);
    return new Source(path, manifest.texts[path]);
  });
  const curves = await new SweepRunner(plan, context, store, threads).runAll(manifest.shards);
  return resultOf(await costed(curves, plan, area, context), plan, folder);
};

async function costed(
  curves: readonly Curve[],
  plan: Plan,
  area: boolean,
  context: JobContext,
): Promise<readonly Curve[]> {
  return area ? (await import('./area.js')).withAreas(curves, plan, context) : curves;
}

async function resultOf(
  curves: readonly Curve[],
  plan: Plan,
  folder?: string,
): Promise<JobResult<object, SweepView>> {
  const deadlocks = curves.some((curve) => curve.points.some((point) => point.status === 'deadlock'));
  const losses = curves.filter((curve) => curve.points.some((point) => point.lost > 0));
  const cautions = losses.map(({ name }): Diagnostic => ({
    severity: 'warning',
    message: `${name} loses packets, and its latency counts only those that arrive`,
  }));
  return {
    status: deadlocks ? 'fails' : 'done',
    summary: { saturation: curves[0].saturation, curves },
    text: curves.map(curveText).join('\n\n'),
    diagnostics: [...plan.warnings, ...cautions],
    files: folder === undefined ? [] : await resultFiles(curves, folder),
    view: { curves },
  };
}

function curveText({ name, points, saturation, zeroLoadLatency, cells, depth }: Curve): string {
  const deadlock = points.find((point) => point.status === 'deadlock');
  const knee =
    saturation === null
      ? `does not saturate up to ${points.at(-1)!.rate}`
      : saturationText(saturation, points);
  const idle = zeroLoadLatency === null ? '' : `; latency ${zeroLoadLatency.toFixed(1)} at the lowest load`;
  const rows = points.map(({ rate, accepted, latency, margin, p99, status }) => {
    return [rate.toFixed(5), accepted.toFixed(4), latency?.toFixed(2), margin?.toFixed(2), p99, status];
  });
  return [
    `${printable(name)}: ${deadlock ? `deadlocks at ${deadlock.rate}` : knee} flits/node/cycle${idle}`,
    ...(cells === undefined ? [] : [`${withCommas(cells)} generic cells, and at most ${depth} on a path`]),
    ...textTable([['offered', 'accepted', 'latency', '±95%', 'p99', 'status'], ...rows], 0),
  ].join('\n');
}

async function resultFiles(curves: readonly Curve[], folder: string): Promise<OutputFile[]> {
  const rows = curves.flatMap(({ name, points, saturation }) =>
    points.map(({ rate, status, latency, margin, p99, accepted, lost }) => [
      name,
      rate,
      status,
      latency,
      margin,
      p99,
      accepted,
      lost,
      saturation,
    ]),
  );
  const texts = {
    'sweep.csv': await csvTable([
      ['curve', 'rate', 'status', 'latency', 'margin', 'p99', 'accepted', 'lost', 'saturation'],
      ...rows,
    ]),
    'sweep.svg': `${drawLatencyCurves(curves, PAGE_WIDTH)}\n`,
    ...(hasAreas(curves) && {
      'area.csv': await csvTable([
        ['curve', 'cells', 'depth', 'saturation'],
        ...curves.map(({ name, cells, depth, saturation }) => [name, cells, depth, saturation]),
      ]),
      'area.svg': `${drawAreas(curves, PAGE_WIDTH)}\n`,
    }),
    'sweep.html': await reportPage('Load sweep', SWEEP_SECTIONS, { curves }),
  };
  return Object.entries(texts).map(([name, text]) => ({ path: join(folder, name), text }));
}
