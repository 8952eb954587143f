// The welcome page's tour. Any other file in `examples/` is listed after it, and runs what it suggests.
import type { JobCall } from '../jobs/schema.js';
import { loadForm } from './state/forms.js';
import { figureTab, listingTab } from './state/layout.js';
import { runForm } from './state/runs.js';
import { showSource } from './state/sources.js';
import { startWalk } from './state/stepper.js';

export interface Example {
  readonly file: string;
  readonly title: string;
  /** What there is to see. */
  readonly sight: string;
  /** Without it, the command that the file suggests. */
  readonly command?: string;
  readonly options?: JobCall['options'];
  /** The figure to open on. */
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
    file: 'fir16.lotos',
    title: 'Take a sample in every cycle',
    sight: 'Sixteen taps as a pipeline, stage by stage. Then run prove.',
    command: 'synth',
    options: { ii: '1' },
    tab: 'Datapath',
  },
  {
    file: 'gcd.lotos',
    title: 'Prove a circuit right',
    sight: 'Euclid’s algorithm with its divider, for all time and at full width.',
    command: 'prove',
    tab: 'Verdict',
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
    file: 'crossed-links.lotos',
    title: 'Replay a counterexample',
    sight: 'Two routers can deadlock. Follow the events that lead there through the source.',
    tab: 'Traces',
  },
  {
    file: 'bus.lotos',
    title: 'Catch a starving client',
    sight: 'Four properties of an arbiter, two of which fail. Set fair=true to mend it.',
    tab: 'Properties',
  },
  {
    file: 'token-ring.lotos',
    title: 'Check 10²⁰ states',
    sight: 'Sixty stations share a bus, and no order of their events can make it hang.',
    tab: 'Properties',
  },
  {
    file: 'handshake.sig',
    title: 'Watch two clock domains',
    sight: 'An observer proves that a handshake loses no pulse, whatever the two clocks do.',
    tab: 'Properties',
  },
  {
    file: 'crossing.v',
    title: 'Lose a word between two clocks',
    sight: 'Assertions on a Verilog handshake, with a waveform of the fault. Set HASTY=0 to mend it.',
    tab: 'Waveform',
  },
  {
    file: 'token-ring.sync',
    title: 'Prove a ring of fifty',
    sight: 'Each property follows from two stations. Set jabber=17 to plant a fault.',
    tab: 'Properties',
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
    file: 'adaptive.noc.yaml',
    title: 'Play a proof’s witness',
    sight: 'Packets that lead from reset into a deadlock, step by step. Then run noc repair.',
    tab: 'Witness',
  },
  {
    file: 'two-faults.noc.yaml',
    title: 'Try every pair of faults',
    sight: 'The links that matter most to a fault-tolerant mesh. Click a case to see it fail.',
    tab: 'Verdict',
  },
  {
    file: 'rules.noc.yaml',
    title: 'Find the saturation point',
    sight: 'A load-latency curve for routing rules of your own, drawn as it is measured.',
    command: 'noc sweep',
    tab: 'Latency',
  },
  {
    file: 'tile.noc.yaml',
    title: 'Build a network',
    sight: 'A small mesh as Verilog that keeps the simulator’s cycles, with each router’s cells.',
    command: 'noc rtl',
    tab: 'Hardware',
  },
  {
    file: 'vehicle.tdma.yaml',
    title: 'Guarantee twelve deadlines',
    sight: 'Slots for a 4×4 mesh, with each flow’s proved worst case against its limit.',
    tab: 'Latency',
  },
  {
    file: 'pipeline.system.yaml',
    title: 'Put cores on a mesh',
    sight: 'The tutorial’s four cores and their flows. Click a core to reach its circuit.',
  },
  {
    file: 'link.ptia',
    title: 'Find a timing budget',
    sight: 'The delays for which a reply is never late. Click a point to check it.',
    tab: 'Condition',
  },
  {
    file: 'bridge.lotost',
    title: 'Swap one block for another',
    sight: 'The delays for which a pipelined bridge behaves as the plain one does.',
    tab: 'Condition',
  },
  {
    file: 'watchdog.atlantif',
    title: 'Race a watchdog',
    sight: 'A bus handshake in dense time, with a target that can hang. Then run check.',
    tab: 'Trace',
  },
  {
    file: 'ring-counter.v',
    title: 'Lock a counter up',
    sight: 'The states that reset never reaches, and the single upsets that lead there.',
  },
  {
    file: 'scrambler.vcd',
    title: 'Recover logic from a waveform',
    sight: 'A scrambler’s rules, as equations and as Verilog, from its dump alone.',
  },
];

export async function openExample(example: Pick<Example, 'file'> & Partial<Example>): Promise<void> {
  const { file, command, options = {}, tab, steps } = example;
  const suggested = await weft.openExample(file);
  if (!suggested) return;
  const [id] = suggested.inputs;
  loadForm(command === undefined ? suggested : { command, inputs: [id], options });
  await showSource(id);
  figureTab.value = tab;
  listingTab.value = undefined;
  await runForm();
  if (steps) await startWalk(id, options);
}
