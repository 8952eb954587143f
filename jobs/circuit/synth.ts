import { join } from 'node:path';
import { checkConformance } from '../../checkers/conformance.js';
import type { CircuitView, WaveformView } from '../../figures/circuit/view.js';
import type { Target } from '../../solvers/yosys.js';
import type { Diagnostic } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import { intervalOf, type Design } from '../../synth/design.js';
import { printTestbench } from '../../synth/testbench/print.js';
import { runTrial } from '../../synth/testbench/trial.js';
import type { Job, JobContext } from '../job.js';
import { withinLimits, yosys } from '../yosys.js';
import { loadDesign } from './load.js';
import { renderReport } from './report.js';
import type { SYNTH } from './schema.js';
import { circuitView } from './view.js';
import { WaveformRecorder } from './waveform.js';

export interface SynthSummary {
  readonly top: string;
  readonly steps: number;
  /** Whether no schedule of a controller has fewer steps. */
  readonly optimal: boolean;
  readonly lowerBound: number;
  /** Null without a loop, or if a wait or a sequential divider decides. */
  readonly ii: number | null;
  readonly period: number;
  readonly states: number;
  readonly registers: number;
  readonly units: number;
  readonly memories: number;
  /** Null without Yosys. */
  readonly cells: number | null;
  readonly cellsByType: Readonly<Record<string, number>> | null;
  readonly renamed: readonly { readonly from: string; readonly to: string }[];
  readonly assumptions: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
  readonly files: readonly string[];
}

const TRIAL = { cycles: 20_000, events: 300 };
/** The values per gate with which a simulation of the user's own starts. */
export const FIRST_STIMULI = 6;
const MAX_RATES = 8;

export const synth: Job<typeof SYNTH, SynthSummary, CircuitView> = async ([path], options, context) => {
  context.progress({ stage: 'Synthesising' });
  const [design, found] = await loadDesign(path, options, context);
  const diagnostics = found.all;
  const { testbench, waveform, provenance } = makeTestbench(design, options.seed, context);
  let view = circuitView(design, diagnostics, waveform, provenance, context.wantsView);
  const { top } = view;

  context.progress({ stage: 'Running Yosys', view });
  const mapped = options.yosys
    ? await withinLimits(yosys.map(view.verilog, options.target, context.signal), context)
    : undefined;
  if (mapped)
    view = { ...view, cells: { target: options.target, total: mapped.cells, byType: mapped.cellsByType } };

  const { output } = options;
  const texts: Record<string, string> =
    output === undefined
      ? {}
      : {
          [`${top}.v`]: view.verilog,
          ...(mapped && { [`${top}.netlist.v`]: mapped.verilog }),
          [`${top}_tb.v`]: testbench,
          ...(view.scheduledText && { [`${top}.scheduled.lotos`]: view.scheduledText }),
          'report.html': await renderReport(view),
        };
  const files = Object.entries(texts).map(([name, text]) => ({ path: join(output!, name), text }));
  const summary = {
    top,
    steps: view.steps,
    optimal: view.optimal,
    lowerBound: view.lowerBound,
    ii: intervalOf(design) ?? null,
    period: design.period,
    states: view.states,
    registers: view.registers.length,
    units: view.units.length,
    memories: view.memories,
    cells: mapped?.cells ?? null,
    cellsByType: mapped?.cellsByType ?? null,
    renamed: design.rtl.renamings.map(({ from, to }) => ({ from, to })),
    assumptions: design.assumptions,
    diagnostics,
    files: files.map((file) => file.path),
  };
  return {
    status: 'done',
    summary,
    text: describe(summary, design, options.target),
    diagnostics,
    files,
    view,
  };
};

/** Runs the circuit, and has the reference interpreter confirm the run before it becomes the expected result. */
function makeTestbench(
  design: Design,
  seed: number,
  { checkpoint, wantsView }: JobContext,
): { testbench: string; waveform: WaveformView; provenance: string } {
  const { reference, rtl } = design;
  const recorder = new WaveformRecorder(design, wantsView);
  const states = design.parts.flatMap((part) =>
    part.kind === 'controller' ? part.binding.machine.states : [],
  );
  const events = Math.max(
    TRIAL.events,
    states.flatMap(({ phases }) => phases.flatMap((phase) => phase.events)).length + 1,
  );
  const cycles = Math.max(
    4 * states.length,
    Math.min(
      TRIAL.cycles,
      Math.ceil(4e6 / design.parts.reduce((sum, part) => sum + part.rtl.module.wires.length, 0)),
    ),
  );
  const trial = runTrial(rtl, {
    seed,
    cycles,
    events,
    checkpoint,
    watch: (simulator) => recorder.sample(simulator),
  });
  const result = checkConformance(reference, trial.events, trial.end.reason === 'done', { checkpoint });
  if (result.verdict === 'fails') throw new Error(`the synthesised circuit is wrong: ${result.reason}`);
  const subject = `The testbench's ${count(trial.events.length, 'event')}`;
  const provenance =
    result.verdict === 'holds'
      ? `${subject} were confirmed by the reference interpreter as a trace of the specification${reference === design.system ? '' : ' with its queues'}.`
      : `${subject} come from the circuit alone. The reference interpreter could not confirm them: ${result.limit}.`;
  const waveform = recorder.view(trial.offered.map((values) => values.slice(0, FIRST_STIMULI)));
  return { testbench: printTestbench(rtl, trial, provenance), waveform, provenance };
}

function describe(
  { top, steps, optimal, lowerBound, registers, units, memories, cells, renamed }: SynthSummary,
  { parts, loops, notes, assumptions, period }: Design,
  target: Target,
): string {
  const bound = optimal ? ' (optimal)' : lowerBound < steps ? ` (at least ${lowerBound} are needed)` : '';
  const kinds = (['controller', 'pipeline'] as const).flatMap((kind) => {
    const number = parts.filter((part) => part.kind === kind).length;
    return parts.length > 1 && number > 0 ? count(number, kind) : [];
  });
  const rates = loops.flatMap(({ name, ii, steps: depth }) =>
    ii
      ? `${name}: initiation interval ${ii}${depth ? `, in a pipeline of ${count(depth, 'step')}` : ''}.`
      : [],
  );
  const figures = [
    ...kinds,
    `${parts.length > 1 ? 'up to ' : ''}${count(steps, 'step')}${bound}`,
    count(registers, 'register'),
    count(units, 'unit'),
    ...(memories > 0 ? [count(memories, 'RAM')] : []),
    ...(cells === null ? [] : [count(cells, `${target} cell`)]),
  ];
  return [
    `${top}: ${figures.join(', ')}`,
    `The longest path takes about ${period} ns.`,
    ...(rates.length <= MAX_RATES
      ? rates
      : [`${count(rates.length, 'loop')}: the report has their initiation intervals.`]),
    ...notes,
    ...assumptions,
    ...renamed.map(({ from, to }) => `'${from}' is called ${to} in the Verilog.`),
  ].join('\n');
}
