// The values along a trace, as a waveform, a value change dump and a table.
import type { WaveformView, WaveSignal } from '../../figures/circuit/view.js';
import type { Harness } from '../../simulators/netlist/harness.js';
import { replayRun, type Run } from '../../simulators/netlist/run.js';
import { VcdWriter } from '../../simulators/netlist/vcd.js';
import type { Reading } from '../../spec/logic/ctrl/formula.js';
import type { Quantity } from '../../spec/lts/state-space.js';
import type { Probe } from '../../spec/netlist/probes.js';
import type { OutputFile } from '../job.js';
import { textTable } from '../tables.js';
import { listed } from './wording.js';

/** The most quantities in a waveform, and the most values in it or in a dump, unless the formula names more. */
const ROOM = { lanes: 200, values: 4_000_000 };

export interface Recording {
  readonly waveform: WaveformView;
  readonly vcd: string;
}

export function valueText({ members }: Quantity, value: bigint | undefined): string {
  return value === undefined ? '-' : (members?.[Number(value)] ?? String(value));
}

export class TraceRecorder {
  private readonly quantities: readonly Quantity[];
  private readonly changes: { cycles: number[]; values: (bigint | undefined)[] }[];
  private readonly vcd: VcdWriter;
  private readonly omitted: number;
  private cycles = 0;

  /** `named` are those that the formula reads, and come first. Without a `clock`, a step is a state. */
  constructor(
    title: string,
    private readonly named: readonly Quantity[],
    others: readonly Quantity[],
    private readonly shape: { readonly steps: number; readonly loop?: number; readonly clock?: string },
  ) {
    const all = [...new Set([...named, ...others])];
    this.quantities = all.slice(0, Math.max(1, named.length, Math.floor(ROOM.values / shape.steps)));
    this.omitted = Math.max(0, this.quantities.length - ROOM.lanes);
    this.changes = this.quantities.slice(0, ROOM.lanes).map(() => ({ cycles: [], values: [] }));
    const comment =
      shape.loop === undefined ? undefined : `Steps ${shape.loop} to ${shape.steps - 1} repeat for ever.`;
    this.vcd = new VcdWriter(title, this.quantities, shape.clock, comment);
  }

  sample(read: Reading): void {
    const values = this.quantities.map(read);
    this.vcd.sample((i) => values[i]);
    this.changes.forEach((lane, i) => {
      if (this.cycles > 0 && lane.values.at(-1) === values[i]) return;
      lane.cycles.push(this.cycles);
      lane.values.push(values[i]);
    });
    this.cycles++;
  }

  finish(): Recording {
    const signals = this.changes.map(({ cycles, values }, i): WaveSignal => {
      const { name, width, signed = false, members } = this.quantities[i];
      const lows = Array.from({ length: Math.ceil(width / 32) }, (_, word) => BigInt(32 * word));
      return {
        name,
        key: `${i < this.named.length ? 'named' : 'signal'} ${name}`,
        fields: width > 1 || members ? [{ width, signed, members }] : [],
        cycles: Uint32Array.from(cycles),
        words: Uint32Array.from(
          values.flatMap((value = 0n) =>
            lows.map((low) => Number(BigInt.asUintN(32, BigInt.asUintN(width, value) >> low))),
          ),
        ),
        idle: Uint8Array.from(values, (value) => Number(value === undefined)),
      };
    });
    const { cycles, omitted, shape } = this;
    const waveform = {
      cycles,
      cut: false,
      signals,
      omitted,
      stimuli: [],
      loop: shape.loop,
      unclocked: shape.clock === undefined,
    };
    return { waveform, vcd: this.vcd.text() };
  }
}

/**
 * A circuit's ports along a run, and its registers unless Yosys has cut them into bits. If it ends `stuck`, one more
 * cycle shows where.
 */
export function recordRun(harness: Harness, run: Run, stuck: boolean): Recording | undefined {
  const { module, starts, reset } = harness;
  const inputs = stuck ? [...run.inputs, ...run.inputs.slice(-1)] : run.inputs;
  if (inputs.length === 0) return undefined;
  const signals = new Set([...module.ports, ...(starts ? [] : module.registers)].map(({ signal }) => signal));
  for (const signal of [module.clock, module.reset.signal, reset?.signal]) signals.delete(signal!);
  const probes = Array.from(signals, (signal): Probe => ({ name: signal.name, width: signal.width, signal }));
  const recorder = new TraceRecorder(module.name, [], probes, {
    steps: inputs.length,
    loop: run.loop,
    clock: 'clk',
  });
  replayRun(harness, { ...run, inputs }, (simulator) =>
    recorder.sample((probe) => simulator.get((probe as Probe).signal!)),
  );
  return probes.length > 0 ? recorder.finish() : undefined;
}

export const dumpFiles = (recording: Recording | undefined): OutputFile[] =>
  recording ? [{ path: 'trace.vcd', text: recording.vcd }] : [];

/** One line for each cycle, under the names of the columns. */
export function tableLines(
  names: readonly string[],
  rows: readonly (readonly string[])[],
  loop?: number,
): string[] {
  const [heading, ...lines] = textTable(
    [['cycle', ...names], ...rows.map((row, cycle) => [cycle, ...row])],
    0,
  );
  return [
    heading,
    ...listed(lines.flatMap((line, cycle) => (cycle === loop ? ['  Then for ever:', line] : [line]))),
  ];
}
