// The welcome page's tour. Any other file in `examples/` is listed after it, and opens with its first job.
import type { JobCall } from '../jobs/schema.js';
import { JOB_SCHEMAS } from '../jobs/catalogue.js';
import { jobsForFile } from '../jobs/schema.js';
import { loadForm, schemaOf } from './state/forms.js';
import { figureTab, listingTab } from './state/layout.js';
import { runForm } from './state/runs.js';
import { showSource } from './state/sources.js';
import { startWalk } from './state/stepper.js';

export interface Example {
  readonly file: string;
  readonly title: string;
  /** What there is to see. */
  readonly sight: string;
  readonly command: string;
  readonly options?: JobCall['options'];
  /** The figure to open on, or else the stepper. */
  readonly tab?: string;
  readonly steps?: true;
}

export const TOUR: readonly Example[] = [
  {
    file: 'fir.lotos',
    title: 'Share one multiplier',
    sight: 'A FIR filter’s schedule. Click an event to learn why it is in its step.',
    command: 'synth',
    options: { units: ['mul=1'] },
    tab: 'Schedule',
  },
  {
    file: 'distance.lotos',
    title: 'From text to a datapath',
    sight: 'Registers, units and multiplexers, each linked to its source and its Verilog.',
    command: 'synth',
    tab: 'Datapath',
  },
  {
    file: 'uart.lotos',
    title: 'Watch a UART send',
    sight: 'Its waveform, bit by bit. Type other octets and see them go.',
    command: 'sim',
    options: { input: ['data=0x55,0x0F'] },
    tab: 'Waveform',
  },
  {
    file: 'dma.lotos',
    title: 'Step through a DMA engine',
    sight: 'Choose each event yourself, abort a copy halfway, and take it back.',
    command: 'synth',
    tab: 'Controller',
    steps: true,
  },
  {
    file: 'faults.noc.yaml',
    title: 'Break a link',
    sight: 'Traffic finds its way around faults. Click any link to break it too.',
    command: 'noc sim',
    tab: 'Load',
  },
  {
    file: 'radar.noc.yaml',
    title: 'Follow a packet',
    sight: 'A radar pipeline’s packets as they move. Click one to see its way.',
    command: 'noc sim',
    tab: 'Packets',
  },
  {
    file: 'deadlock.noc.yaml',
    title: 'See a deadlock',
    sight: 'The packets on a ring that wait for each other for ever.',
    command: 'noc sim',
    tab: 'Load',
  },
  {
    file: 'rules.noc.yaml',
    title: 'Find the saturation point',
    sight: 'A load-latency curve for routing rules of your own, drawn as it is measured.',
    command: 'noc sweep',
    tab: 'Latency',
  },
];

export async function openExample(example: Pick<Example, 'file'> & Partial<Example>): Promise<void> {
  const { file, command, options = {}, tab, steps } = example;
  const id = await weft.openExample(file);
  if (id === undefined) return;
  const job = schemaOf(command) ?? jobsForFile(JOB_SCHEMAS, file)[0];
  loadForm({ command: job.command, inputs: [id], options });
  await showSource(id);
  figureTab.value = tab ?? (job.command === 'synth' ? 'Schedule' : undefined);
  listingTab.value = undefined;
  await runForm();
  if (steps) await startWalk(id, options);
}
