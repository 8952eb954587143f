import type { CircuitView } from '../../figures/circuit/view.js';
import { runCircuit, type RunEnd } from '../../simulators/netlist/environment.js';
import { NetlistSimulator } from '../../simulators/netlist/simulator.js';
import { VcdRecorder } from '../../simulators/netlist/vcd.js';
import { didYouMean, InputError } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import type { Circuit, GatePort } from '../../spec/netlist/ports.js';
import { scalarsOf, unpack } from '../../spec/process/types.js';
import { mixSeed } from '../../spec/random.js';
import type { Job, JobContext } from '../job.js';
import { splitAssignment } from '../options.js';
import type { OptionValues } from '../schema.js';
import { loadDesign, readValues } from './load.js';
import type { SIM } from './schema.js';
import { circuitView } from './view.js';
import { formatData, WaveformRecorder } from './waveform.js';

export interface SimSummary {
  readonly top: string;
  readonly outputs: Readonly<Record<string, readonly string[]>>;
  /** How many values each input gate was given but did not take. */
  readonly unread: Readonly<Record<string, number>>;
  readonly cycles: number;
  readonly end: RunEnd['reason'];
}

/** The run ends at this many events, so that its results fit in memory. */
const MAX_EVENTS = 5_000_000;
const SHOWN_VALUES = 200;

export const sim: Job<typeof SIM, SimSummary, CircuitView> = async ([path], options, context) => {
  const [design, diagnostics] = await loadDesign(path, options, context);
  const simulator = new NetlistSimulator(design.rtl.module, context);
  const waveform = context.wantsView ? new WaveformRecorder(design, true) : undefined;
  const vcd = options.vcd === undefined ? undefined : new VcdRecorder(simulator);
  const { summary, lines, inputs, ending } = runOnInputs(design.rtl, simulator, options, context, () => {
    waveform?.sample(simulator);
    vcd?.sample();
  });
  return {
    status: 'done',
    summary,
    text: lines.join('\n'),
    diagnostics: diagnostics.all,
    files: vcd ? [{ path: options.vcd!, text: vcd.text() }] : [],
    view: waveform && circuitView(design, diagnostics.all, waveform.view(inputs), ending),
  };
};

export interface SimRun {
  readonly summary: SimSummary;
  /** What the command prints. `ending` is one of them. */
  readonly lines: readonly string[];
  readonly ending: string;
  /** By gate. */
  readonly inputs: readonly (readonly bigint[])[];
}

export function runOnInputs(
  circuit: Circuit,
  simulator: NetlistSimulator,
  options: Pick<OptionValues<typeof SIM.options>, 'input' | 'stall' | 'seed' | 'cycles'>,
  { checkpoint }: JobContext,
  onCycle: () => void,
): SimRun {
  const { gates, module } = circuit;
  const inputs = readInputs(gates, options.input);
  const queues = inputs.map((values) => values.values());
  const stalls = gates.map(() => Math.round(2.56 * options.stall));
  const seen = gates.map((): bigint[] => []);
  const end = runCircuit(
    circuit,
    simulator,
    { next: (gate) => queues[gate].next().value, stalls, seed: mixSeed(options.seed), levels: 'sampled' },
    {
      cycles: options.cycles,
      events: MAX_EVENTS,
      checkpoint,
      onEvent: ({ gate, data }) => seen[gate].push(data),
      onCycle,
    },
  );

  const outputs = gates.flatMap((port, gate) =>
    port.direction === 'output' ? [{ port, values: seen[gate] }] : [],
  );
  const unread = gates.flatMap(({ name, direction }, gate): [string, number][] =>
    direction === 'input' ? [[name, Math.max(0, inputs[gate].length - seen[gate].length)]] : [],
  );
  const summary = {
    top: module.name,
    outputs: Object.fromEntries(outputs.map(({ port, values }) => [port.name, decimals(port, values)])),
    unread: Object.fromEntries(unread),
    cycles: end.cycles,
    end: end.reason,
  };
  const lines = [
    ...outputs.map(({ port, values }) => `${port.name}: ${listed(port, values)}`),
    describeEnd(end),
    ...unread.flatMap(([name, left]) => (left > 0 ? `${count(left, 'value')} for ${name} went unread.` : [])),
  ];
  return { summary, lines, inputs, ending: describeEnd(end) };
}

export function readInputs(gates: readonly GatePort[], assignments: readonly string[]): bigint[][] {
  const inputs = gates.map((): bigint[] => []);
  const names = gates.filter(({ direction }) => direction === 'input').map(({ name }) => name);
  for (const assignment of assignments) {
    const [name, list] = splitAssignment('--input', assignment, 'a=5,7');
    if (!names.includes(name)) {
      throw InputError.of(
        `--input: '${name}' is not an input gate`,
        didYouMean(name, names) ?? `the input gates are: ${names.join(', ') || 'none'}`,
      );
    }
    const gate = gates.findIndex((port) => port.name === name);
    const { types } = gates[gate];
    // On a gate without values, each item is one event whatever it says.
    if (types.length === 0) for (let left = list.split(',').length; left > 0; left--) inputs[gate].push(0n);
    else if (list !== '')
      for (const item of list.split(',')) inputs[gate].push(readValues(types, item, `--input ${name}`));
  }
  return inputs;
}

function decimals({ types }: GatePort, values: readonly bigint[]): string[] {
  const scalars = types.flatMap(scalarsOf);
  return values.map((data) => (scalars.length > 0 ? unpack(scalars, data).join(':') : '1'));
}

function listed(port: GatePort, values: readonly bigint[]): string {
  if (port.types.length === 0 || values.length === 0) return count(values.length, 'event');
  const shown = values.slice(0, SHOWN_VALUES).map((data) => formatData(port, data));
  return (
    shown.join(', ') +
    (values.length > SHOWN_VALUES ? `, and ${values.length - SHOWN_VALUES} more (--json lists all)` : '')
  );
}

function describeEnd({ reason, cycles }: RunEnd): string {
  const after = `after ${count(cycles, 'cycle')}`;
  if (reason === 'done') return `The process ended ${after}.`;
  return reason === 'idle'
    ? `Nothing more can happen ${after}.`
    : `Stopped ${after}, with the circuit still running.`;
}
