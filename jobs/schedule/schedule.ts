import { basename, join } from 'node:path';
import { DATAFLOW_SECTIONS, type DataflowView } from '../../figures/dataflow/sections.js';
import { loadSolver } from '../../solvers/highs.js';
import { readDataflow, type Operation } from '../../spec/dataflow/graph.js';
import { count } from '../../spec/words.js';
import type { Problem } from '../../synth/schedule/exact/problem.js';
import { shortestSchedule } from '../../synth/schedule/exact/shortest.js';
import { UNIT_CLASSES, type Resources, type UnitClass } from '../../synth/schedule/resources.js';
import { readResources } from '../circuit/resources/read.js';
import { RESOURCE_OPTIONS } from '../circuit/resources/schema.js';
import type { Job, OutputFile } from '../job.js';
import { searchLimits } from '../limits.js';
import { csvTable, textTable } from '../tables.js';
import { resolveOptions } from '../options.js';
import type { SCHEDULE } from './schema.js';

export interface ScheduleSummary {
  readonly latency: number;
  readonly optimal: boolean;
  readonly lowerBound: number;
  /** By node, its first cycle. Free nodes have none. */
  readonly start: Readonly<Record<string, number>>;
  /** By class, the units that the schedule uses. */
  readonly units: Readonly<Record<string, number>>;
}

const TRANSFERS = ['imp', 'exp', 'memr', 'memw'];
const MULTIPLICATIONS = ['mul', 'mult', 'multiply', 'fmul', '*', '×'];
const DIVISIONS = ['div', 'divide', 'fdiv', 'mod', 'rem', '/', '%', '÷'];

export const scheduleGraph: Job<typeof SCHEDULE, ScheduleSummary, DataflowView> = async (
  [path],
  options,
  context,
) => {
  const limits = searchLimits(options, context);
  const { units, latency, pipelined, io, output } = options;
  const resources = readResources(resolveOptions(RESOURCE_OPTIONS, { units, latency, pipelined }));
  const operations = readDataflow(context.read(path));
  const classes = operations.map(({ kind }) =>
    io === 'free' && TRANSFERS.includes(kind) ? undefined : classOf(kind, resources),
  );
  const problem = problemOf(operations, classes, resources);
  context.progress({ stage: 'Scheduling' });
  const { start, length, lowerBound } = shortestSchedule(problem, {
    ...limits,
    solver: await loadSolver(),
    onProgress: (best, bound) => context.progress({ stage: `${best} cycles; the bound is ${bound}` }),
  });

  const lanes = lanesOf(problem, start);
  const view: DataflowView = {
    latency: length,
    lowerBound,
    operations: operations.flatMap(({ name, kind, span }, task) => {
      const [unitClass, { latency: cycles, occupancy }] = [classes[task], problem.tasks[task]];
      return unitClass
        ? { name, kind, span, unitClass, unit: lanes[task], start: start[task], cycles, occupancy }
        : [];
    }),
  };
  const used = UNIT_CLASSES.flatMap((unitClass) => {
    const own = view.operations.filter((operation) => operation.unitClass === unitClass);
    const kinds = [...new Set(own.map(({ kind }) => kind || 'unlabelled'))];
    return own.length > 0
      ? { unitClass, operations: own.length, units: new Set(own.map(({ unit }) => unit)).size, kinds }
      : [];
  });
  const optimal = length === lowerBound;
  const quality = optimal
    ? 'which is optimal'
    : `at most ${length - lowerBound} above the optimum; ${options.timeLimit ? 'a longer ' : ''}--time-limit lets the search go on`;
  const files = output === undefined ? [] : await filesOf(output, basename(path), view);
  const rows = used.map((own) => [
    own.unitClass,
    own.kinds.slice(0, 12).join(' '),
    own.operations,
    own.units,
  ]);
  return {
    status: 'done',
    summary: {
      latency: length,
      optimal,
      lowerBound,
      start: Object.fromEntries(view.operations.map(({ name, start: cycle }) => [name, cycle])),
      units: Object.fromEntries(used.map(({ unitClass, units: number }) => [unitClass, number])),
    },
    text: [
      `${count(length, 'cycle')}, ${quality}`,
      ...textTable([['class', 'labels', 'operations', 'units'], ...rows], 2),
      ...(output === undefined ? ['For the schedule itself, add --json or -o DIR.'] : []),
    ].join('\n'),
    diagnostics: [],
    files,
    view,
  };
};

/** The benchmarks divide on a multiplier, so a divider is a class of its own only where an option names it. */
function classOf(kind: string, { units, latency, pipelined }: Resources): UnitClass {
  if (!DIVISIONS.includes(kind)) return MULTIPLICATIONS.includes(kind) ? 'mul' : 'alu';
  return (units.div ?? latency.div) !== undefined || pipelined.includes('div') ? 'div' : 'mul';
}

function problemOf(
  operations: readonly Operation[],
  classes: readonly (UnitClass | undefined)[],
  { units, latency, pipelined }: Resources,
): Problem {
  const cycles = classes.map((unitClass) => (unitClass ? (latency[unitClass] ?? 1) : 0));
  return {
    pools: UNIT_CLASSES.map((unitClass) => ({ units: units[unitClass] ?? operations.length })),
    tasks: classes.map((unitClass, task) => ({
      latency: cycles[task],
      pool: unitClass && UNIT_CLASSES.indexOf(unitClass),
      occupancy: unitClass && pipelined.includes(unitClass) ? 1 : cycles[task],
      after: operations[task].operands.map((operand) => ({ task: operand, lag: cycles[operand] })),
    })),
  };
}

/** By task, the first unit of its pool that is free when it starts. That needs no more units than are ever busy. */
function lanesOf({ tasks, pools }: Problem, start: readonly number[]): number[] {
  const freeFrom = pools.map((): number[] => []);
  const lanes: number[] = [];
  for (const task of [...tasks.keys()].sort((a, b) => start[a] - start[b])) {
    const { pool, occupancy } = tasks[task];
    if (pool === undefined) continue;
    const free = freeFrom[pool].findIndex((step) => step <= start[task]);
    lanes[task] = free < 0 ? freeFrom[pool].length : free;
    freeFrom[pool][lanes[task]] = start[task] + occupancy;
  }
  return lanes;
}

async function filesOf(folder: string, title: string, view: DataflowView): Promise<OutputFile[]> {
  const { reportPage } = await import('../report.js');
  const rows = view.operations
    .toSorted((a, b) => a.start - b.start)
    .map(({ name, kind, start, unitClass, unit }) => [name, kind, start, `${unitClass}${unit}`]);
  return [
    {
      path: join(folder, 'schedule.csv'),
      text: await csvTable([['node', 'operation', 'start', 'unit'], ...rows]),
    },
    {
      path: join(folder, 'report.html'),
      text: await reportPage(title, DATAFLOW_SECTIONS, view, 'Scheduled by Weft'),
    },
  ];
}
