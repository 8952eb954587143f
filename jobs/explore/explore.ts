import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import {
  drawTradeOff,
  EXPLORE_SECTIONS,
  flagsOf,
  type DesignPoint,
  type ExploreView,
} from '../../figures/explore/sections.js';
import { PAGE_WIDTH } from '../../figures/page.js';
import type { Target } from '../../solvers/yosys.js';
import { InputError, type Diagnostic } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import { printVerilog } from '../../spec/netlist/verilog.js';
import { fourDigits } from '../../spec/rounding.js';
import { loadDesign } from '../circuit/load.js';
import { readInputs } from '../circuit/sim.js';
import type { Job, JobContext, OutputFile } from '../job.js';
import { csvTable, textTable } from '../tables.js';
import { yosys } from '../yosys.js';
import { paceOf } from './pace.js';
import type { EXPLORE } from './schema.js';
import { settingsFor, type Candidate, type Setting } from './settings.js';

export interface ExploreSummary {
  readonly top: string;
  /** By rising area. */
  readonly points: readonly DesignPoint[];
  /** The settings that no circuit meets. */
  readonly refused: readonly (Setting & { readonly reason: string })[];
  /** The circuits that the time limit left unmapped. */
  readonly unfinished: number;
}

/** Each Yosys needs some 400 MB. */
const MAX_THREADS = 4;

export const explore: Job<typeof EXPLORE, ExploreSummary, ExploreView> = async ([path], options, context) => {
  const { seed, input, target, output } = options;
  let [top, diagnostics] = ['', [] as readonly Diagnostic[]];
  const candidateOf = async (setting: Setting): Promise<Candidate> => {
    const [{ rtl, period }, found] = await loadDesign(
      path,
      { ...options, clock: undefined, ...setting },
      context,
    );
    if (!top) [top, diagnostics] = [rtl.module.name, found.all];
    const pace = paceOf(rtl, readInputs(rtl.gates, input), seed, context.checkpoint);
    return { ...setting, ...pace, period, verilog: printVerilog(rtl.module) };
  };
  // What is wrong with the specification shows here, so a later refusal is the setting's.
  const unlimited = await candidateOf({ units: [] });
  const refused: ExploreSummary['refused'][number][] = [];
  const attempt = (setting: Setting, into: typeof refused = []): Promise<Candidate | undefined> =>
    candidateOf(setting).catch((error) => {
      if (!(error instanceof InputError)) throw error;
      into.push({ ...setting, reason: error.diagnostics.at(-1)!.message });
      return undefined;
    });
  const circuits = new Map<string, Candidate>();
  for (const setting of await settingsFor(options, unlimited, attempt)) {
    context.progress({ stage: `Synthesising ${flagsOf(setting)}` });
    const found = await attempt(setting, refused);
    if (found && !circuits.has(found.verilog)) circuits.set(found.verilog, found);
  }
  if (circuits.size === 0) throw InputError.of(`no setting can be met: ${refused[0].reason}`);

  const viewOf = (mapped: readonly Mapped[]): ExploreView => ({
    target,
    points: ranked(mapped),
    refused: refused.map((setting) => [flagsOf(setting), setting.reason]),
  });
  const mapped = await mapAll([...circuits.values()], target, context, viewOf);
  if (mapped.length === 0) context.checkpoint();
  const view = viewOf(mapped);
  const summary = { top, points: view.points, refused, unfinished: circuits.size - mapped.length };
  const files = output === undefined ? [] : await filesOf(output, top, view);
  return { status: 'done', summary, text: describe(summary, target), diagnostics, files, view };
};

type Mapped = Candidate & { readonly cells: number };

/** Keeps what is done when the time limit passes. */
async function mapAll(
  circuits: readonly Candidate[],
  target: Target,
  { signal, progress }: JobContext,
  viewOf: (mapped: readonly Mapped[]) => ExploreView,
): Promise<Mapped[]> {
  const cells = new Map<Candidate, number>();
  const mapped = (): Mapped[] =>
    circuits.flatMap((circuit) => (cells.has(circuit) ? { ...circuit, cells: cells.get(circuit)! } : []));
  const queue = [...circuits];
  const work = async (): Promise<void> => {
    for (let circuit; (circuit = queue.shift());) {
      cells.set(circuit, (await yosys.map(circuit.verilog, target, signal)).cells);
      progress({ stage: 'Running Yosys', fraction: cells.size / circuits.length, view: viewOf(mapped()) });
    }
  };
  try {
    await Promise.all(Array.from({ length: Math.min(availableParallelism(), MAX_THREADS) }, work));
  } catch (error) {
    queue.length = 0;
    if (!signal.aborted) throw error;
  }
  return mapped();
}

function ranked(mapped: readonly Mapped[]): DesignPoint[] {
  const points = mapped.map(({ units, clock, cells, period, latency, interval }) => ({
    ...{ units, clock, cells, period },
    cycles: latency,
    interval: fourDigits(interval),
    latency: fourDigits(latency * period),
    throughput: fourDigits(1000 / (interval * period)),
  }));
  type Point = (typeof points)[number];
  const isNoWorse = (a: Point, b: Point): boolean =>
    a.cells <= b.cells && a.latency <= b.latency && a.throughput >= b.throughput;
  return points
    .map((point) => ({
      ...point,
      pareto: !points.some((other) => isNoWorse(other, point) && !isNoWorse(point, other)),
    }))
    .sort((a, b) => a.cells - b.cells);
}

function describe({ top, points, refused, unfinished }: ExploreSummary, target: Target): string {
  const best = points.filter(({ pareto }) => pareto);
  const rows = best.map((point) => [
    flagsOf(point),
    point.cells,
    point.period,
    point.cycles,
    point.latency,
    point.throughput,
  ]);
  return [
    `${top}: ${count(points.length, 'circuit')} in ${target} cells. No other beats these:`,
    ...textTable([['setting', 'cells', 'period, ns', 'cycles', 'latency, ns', 'outputs/µs'], ...rows]),
    ...(refused.length > 0
      ? [
          `${count(refused.length, 'setting')} cannot be met, such as ${flagsOf(refused[0])}: ${refused[0].reason}`,
        ]
      : []),
    ...(unfinished > 0 ? [`The time limit left out ${count(unfinished, 'circuit')}.`] : []),
  ].join('\n');
}

async function filesOf(folder: string, title: string, view: ExploreView): Promise<OutputFile[]> {
  const { reportPage } = await import('../report.js');
  const columns = ['clock', 'cells', 'period', 'cycles', 'interval', 'latency', 'throughput'] as const;
  const rows = view.points.map((point) => [
    point.units.join(),
    ...columns.map((key) => point[key]),
    String(point.pareto),
  ]);
  const texts = {
    'points.csv': await csvTable([['units', ...columns, 'pareto'], ...rows]),
    'latency.svg': `${drawTradeOff(view, 'latency', PAGE_WIDTH)}\n`,
    'throughput.svg': `${drawTradeOff(view, 'throughput', PAGE_WIDTH)}\n`,
    'report.html': await reportPage(title, EXPLORE_SECTIONS, view, 'Explored by Weft'),
  };
  return Object.entries(texts).map(([name, text]) => ({ path: join(folder, name), text }));
}
