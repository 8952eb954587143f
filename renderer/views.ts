import type { ComponentType } from 'preact';
import { CHECK_SECTIONS, COMPARE_SECTIONS, LTS_SECTIONS } from '../figures/check/sections.js';
import type { CheckView, CompareView } from '../figures/check/view.js';
import { CIRCUIT_LINKS } from '../figures/circuit/links.js';
import { WINDOW_ROOM } from '../figures/circuit/schedule.js';
import { circuitSections } from '../figures/circuit/sections.js';
import type { CircuitView } from '../figures/circuit/view.js';
import { DATAFLOW_SECTIONS } from '../figures/dataflow/sections.js';
import { EXPLORE_SECTIONS } from '../figures/explore/sections.js';
import { LINT_SECTIONS, type LintView } from '../figures/lint.js';
import { SYNC_EXPORT_SECTIONS, type SyncExportView } from '../figures/modular/export.js';
import { MODEL_SECTIONS, type ModelView } from '../figures/network/model.js';
import { PROOF_SECTIONS } from '../figures/network/proof.js';
import { REPAIR_SECTIONS } from '../figures/network/repair.js';
import { SIMULATION_SECTIONS, SWEEP_SECTIONS } from '../figures/network/sections.js';
import { CLASSES_SECTIONS, NET_SECTIONS } from '../figures/petri/sections.js';
import { CIRCUIT_PROOF_SECTIONS } from '../figures/prove/sections.js';
import type { CircuitProofView } from '../figures/prove/view.js';
import type { Section } from '../figures/section.js';
import type { Linking } from '../figures/selection.js';
import { MAPPING_SECTIONS } from '../figures/tdm/mapping.js';
import { TDM_SECTIONS } from '../figures/tdm/sections.js';
import { TDMA_SECTIONS } from '../figures/tdma/sections.js';
import type { TdmaView } from '../figures/tdma/view.js';
import type { Trace } from '../jobs/editor/replay.js';
import type { OutputFile } from '../jobs/job.js';
import type { JobCall } from '../jobs/schema.js';
import type { RunInfo } from '../main/bridge.js';
import { BOOLEAN_VIEWS } from './panels/boolean.js';
import { PICK_POINT } from './panels/explore.js';
import { NOC_RTL_VIEW } from './panels/network-rtl.js';
import { NETWORK_EXTRAS, PROOF_EXTRAS, REPAIR_WHAT_IF } from './panels/network.js';
import { ProofWaveformPanel } from './panels/proof-waveform.js';
import { SYSTEM_VIEWS } from './panels/system.js';
import { hasWaveform, TraceWaveformPanel } from './panels/trace-waveform.js';
import { EQUIV_VIEWS } from './panels/timed-equiv.js';
import { PARAMS_VIEWS } from './panels/timed-params.js';
import { DERIVE_VIEWS } from './panels/timed-derive.js';
import { ATLANTIF_VIEWS } from './panels/timed-atlantif.js';
import { EXPORT_VIEWS } from './panels/timed-export.js';
import { WaveformPanel } from './panels/waveform.js';

export interface Listing {
  readonly title: string;
  /** Picks the language that colours it. */
  readonly extension: string;
  /** Without a text there is no tab. */
  readonly text?: string;
}

export interface PanelProps<View> {
  readonly view: View;
  readonly run: RunInfo;
}

/** A tab that needs more than a drawing. It takes the place of any section with its title. */
export interface Panel<View> {
  readonly title: string;
  readonly component: ComponentType<PanelProps<View>>;
  /** Without it, every view has the tab. */
  readonly isFor?: (view: View) => boolean;
}

export interface SourceTrace extends Trace {
  /** The specification that it is a trace of, if not the job's first input. */
  readonly source?: string;
}

export interface TraceSource<View> {
  readonly view: View;
  readonly summary: object;
  readonly call: JobCall;
}

/** A click on a shape that runs the job again with something changed. */
export interface WhatIf<View> {
  /** A CSS selector for the shapes. */
  readonly shapes: string;
  /** Tells the user what a click on such a shape does. */
  invitation(shape: DOMStringMap): string;
  /** The changed call, or why there is none. */
  change(view: View, call: JobCall, shape: DOMStringMap, withShift: boolean): JobCall | string;
  /** Absent if the changed call is another job's. */
  effect?(before: View, after: View): string;
}

/** How the window shows a job's `view`. What the job prints is shown too, whether or not it has one. */
export interface ResultView<View> {
  /** The tabs on the right. */
  readonly sections: readonly Section<View>[];
  /** The tabs under the source. `files` is empty until the job ends. */
  readonly listings?: (view: View, files: readonly OutputFile[]) => readonly Listing[];
  /** Whether what the job prints comes before the listings. */
  readonly printsFirst?: boolean;
  readonly panels?: readonly Panel<View>[];
  readonly links?: Linking<View>;
  /** What the stepper replays; `index` is a shape's `data-trace`. Without it, that is `trace` and `loop` in the job's summary. */
  readonly trace?: (from: TraceSource<View>, index?: number) => SourceTrace | undefined;
  readonly whatIf?: WhatIf<View>;
  /** More tabs while two runs are compared. They get the other run's view, then the shown one's. */
  readonly comparisons?: readonly Section<readonly [View, View]>[];
  /** A view as it should be drawn beside another, such as on one scale. */
  readonly beside?: (view: View, other: View) => View;
}

const SYNTH: ResultView<CircuitView> = {
  sections: circuitSections(WINDOW_ROOM),
  panels: [{ title: 'Waveform', component: WaveformPanel }],
  links: CIRCUIT_LINKS,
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

const SIM: ResultView<CircuitView> = {
  ...SYNTH,
  printsFirst: true,
  sections: SYNTH.sections
    .filter(({ title }) => title !== 'Cells')
    .sort((a, b) => Number(b.title === 'Waveform') - Number(a.title === 'Waveform')),
};

const PROVE: ResultView<CircuitProofView> = {
  sections: CIRCUIT_PROOF_SECTIONS,
  // The trace is the circuit's, and the specification cannot follow it.
  trace: () => undefined,
  panels: [
    { title: 'Waveform', component: ProofWaveformPanel, isFor: ({ failure }) => failure !== undefined },
  ],
  listings: ({ verilog, failure }) => [
    { title: 'Verilog', extension: '.v', text: verilog },
    { title: 'Testbench', extension: '.v', text: failure?.testbench },
  ],
};

const CHECK: ResultView<CheckView> = {
  sections: CHECK_SECTIONS,
  panels: [{ title: 'Waveform', component: TraceWaveformPanel, isFor: hasWaveform }],
  trace(
    { view: { properties } },
    index = Math.max(
      0,
      properties.findIndex(({ verdict }) => verdict === 'fails'),
    ),
  ) {
    const story = properties[index]?.story;
    // Only a specification's own events have places; those of its circuit cannot be replayed in the source.
    if (!story?.events.every(({ parts }) => parts[0]?.place)) return undefined;
    return { labels: story.events.map(({ label }) => label), loopStart: story.loop };
  },
};

const COMPARE: ResultView<CompareView> = {
  sections: COMPARE_SECTIONS,
  trace({ view: { trace }, summary, call: { inputs } }) {
    const isSecond = (summary as { performer?: string }).performer === 'second';
    return trace && { labels: trace, source: inputs[Number(isSecond)] };
  },
};

const TDMA_OPTIMISE: ResultView<TdmaView> = {
  sections: TDMA_SECTIONS,
  listings: ({ text }) => [{ title: 'With slots', extension: '.tdma.yaml', text }],
};

const NOC_MODEL: ResultView<ModelView> = {
  sections: MODEL_SECTIONS,
  listings: ({ texts }) => [
    { title: 'Model', extension: '.lotos', text: texts?.model },
    { title: 'Formulas', extension: '.mcl', text: texts && `${texts.loaded}\n${texts.lone}` },
  ],
};

const LINT: ResultView<LintView> = { sections: LINT_SECTIONS };

const SYNC_EXPORT: ResultView<SyncExportView> = {
  sections: SYNC_EXPORT_SECTIONS,
  listings: ({ extension, text }) => [{ title: 'Exported', extension, text }],
};

/** Shows the job's output file that has this extension. */
function fileListing(title: string, extension: string): ResultView<unknown>['listings'] {
  return (_, files) => [{ title, extension, text: files.find(({ path }) => path.endsWith(extension))?.text }];
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- no one type fits every view both ways
export type AnyView = ResultView<any>;

/** By the job's command. */
const VIEWS: Readonly<Record<string, AnyView>> = {
  synth: SYNTH,
  sim: SIM,
  prove: PROVE,
  explore: { sections: EXPLORE_SECTIONS, whatIf: PICK_POINT },
  schedule: { sections: DATAFLOW_SECTIONS },
  lint: LINT,
  check: CHECK,
  lts: { sections: LTS_SECTIONS },
  compare: COMPARE,
  'noc sim': { sections: SIMULATION_SECTIONS, ...NETWORK_EXTRAS },
  'noc sweep': { sections: SWEEP_SECTIONS },
  'noc verify': { sections: PROOF_SECTIONS, ...PROOF_EXTRAS },
  'noc repair': {
    sections: REPAIR_SECTIONS,
    whatIf: REPAIR_WHAT_IF,
    listings: fileListing('Table', 'repaired.csv'),
    printsFirst: true,
  },
  'noc rtl': NOC_RTL_VIEW,
  'noc lint': LINT,
  'noc model': NOC_MODEL,
  'noc tdm': { sections: TDM_SECTIONS, listings: fileListing('C header', '.h') },
  'noc map': { sections: MAPPING_SECTIONS },
  'tdma verify': { sections: TDMA_SECTIONS, listings: fileListing('Petri net', '.net') },
  'tdma sim': { sections: [TDMA_SECTIONS[1], ...TDMA_SECTIONS.toSpliced(1, 1)] },
  'tdma optimise': TDMA_OPTIMISE,
  'tdma lint': LINT,
  ...SYSTEM_VIEWS,
  'system lint': LINT,
  ...EQUIV_VIEWS,
  ...PARAMS_VIEWS,
  ...DERIVE_VIEWS,
  ...ATLANTIF_VIEWS,
  ...EXPORT_VIEWS,
  ...BOOLEAN_VIEWS,
  'petri classes': { sections: CLASSES_SECTIONS },
  'petri convert': { sections: NET_SECTIONS },
  'sync export': SYNC_EXPORT,
  'sync lint': LINT,
};

/** A view arrives from another thread without its type; the command says which it is. */
export function viewOf(command?: string): ResultView<unknown> | undefined {
  return Object.hasOwn(VIEWS, command ?? '') ? VIEWS[command!] : undefined;
}
