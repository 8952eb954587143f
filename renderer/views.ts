import { CIRCUIT_SECTIONS } from '../figures/circuit/sections.js';
import type { CircuitView, WaveformView } from '../figures/circuit/view.js';
import { drawWaveform } from '../figures/circuit/waveform.js';
import { SIMULATION_SECTIONS, SWEEP_SECTIONS } from '../figures/network/sections.js';
import type { Section } from '../figures/section.js';
import type { OutputFile } from '../jobs/job.js';

export interface Listing {
  readonly title: string;
  /** Picks the language that colours it. */
  readonly extension: string;
  /** Without a text there is no tab. */
  readonly text?: string;
}

/** How the window shows a job's `view`. What the job prints is shown too, whether or not it has one. */
export interface ResultView<View> {
  /** The tabs on the right. */
  readonly sections: readonly Section<View>[];
  /** The tabs under the source. `files` is empty until the job ends. */
  readonly listings?: (view: View, files: readonly OutputFile[]) => readonly Listing[];
}

const SYNTH: ResultView<CircuitView> = {
  sections: CIRCUIT_SECTIONS,
  listings(view, files) {
    const textOf = (ending: string): string | undefined =>
      files.findLast(({ path }) => path.endsWith(ending))?.text;
    return [
      { title: 'Verilog', extension: '.v', text: view.verilog },
      { title: 'Netlist', extension: '.v', text: textOf('.netlist.v') },
      { title: 'Testbench', extension: '.v', text: textOf('_tb.v') },
      { title: 'Scheduled LOTOS', extension: '.lotos', text: view.scheduledText },
    ];
  },
};

const SIM: ResultView<{ waveform: WaveformView }> = {
  sections: [{ title: 'Waveform', draw: (view) => drawWaveform(view.waveform, 256) }],
};

/** By the job's command. */
const VIEWS: Readonly<Record<string, ResultView<never>>> = {
  synth: SYNTH,
  sim: SIM,
  'noc sim': { sections: SIMULATION_SECTIONS },
  'noc sweep': { sections: SWEEP_SECTIONS },
};

/** A view arrives from another thread without its type; the command says which it is. */
export function viewOf(command?: string): ResultView<unknown> | undefined {
  return VIEWS[command ?? ''] as ResultView<unknown> | undefined;
}
