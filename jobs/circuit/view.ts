// A design as the plain data that the report and the window draw.
import type { CircuitView, ControllerView, WaveformView } from '../../figures/circuit/view.js';
import type { Diagnostic } from '../../spec/diagnostics.js';
import { printVerilog } from '../../spec/netlist/verilog.js';
import type { Jump } from '../../synth/flow/flow.js';
import { printScheduled } from '../../synth/schedule/print-lotos.js';
import type { ControllerDesign, Design } from '../../synth/design.js';
import { datapathView, operatorsOf } from './datapath-view.js';
import { StepViews } from './schedule-view.js';

export function circuitView(
  whole: Design,
  warnings: readonly Diagnostic[],
  waveform: WaveformView,
  provenance: string,
  explained = true,
): CircuitView {
  const [design] = whole.parts;
  const { system, binding, rtl } = design;
  const { machine } = binding;
  const { source } = system.specification;
  const steps = new StepViews(design, explained);
  const { datapath, multiplexerInputs } = datapathView(design);
  const meaning = (name: string): string =>
    name === rtl.module.clock.name ? 'the clock' : /ready$/.test(name) ? 'handshake' : '';
  return {
    top: rtl.module.name,
    sourceName: source.name,
    sourceText: source.text,
    steps: machine.schedule.steps,
    states: machine.states.length,
    ports: rtl.module.ports.map(({ signal: { name, width, comment }, direction }) => ({
      name,
      direction,
      width,
      meaning: comment ?? meaning(name),
    })),
    registers: [...rtl.registerSignals.values()].map(({ name, width }) => ({ name, width })),
    units: [...rtl.unitNames].map(([unit, name]) => ({
      name,
      ...operatorsOf(unit),
      operations: unit.operations.length,
    })),
    multiplexerInputs,
    notes: [
      ...rtl.renamings.map(({ from, to, reason }) => `'${from}' ${reason}, so it is renamed to ${to}.`),
      ...machine.schedule.flow.notes.map(({ span, text }) => `Line ${steps.line(span)}: ${text}.`),
      ...warnings.map(({ location, message, hint }) => `Line ${location!.line}: ${message}; ${hint}.`),
      'Iterations do not overlap: a loop starts again only after its last step.',
      provenance,
    ],
    regions: machine.schedule.flow.regions.map((region) => ({ name: region.name, ...steps.extent(region) })),
    schedule: steps.schedule,
    lifetimes: steps.lifetimes,
    controller: controllerView(design, steps),
    datapath,
    waveform,
    verilog: printVerilog(rtl.module),
    scheduledText: printScheduled(system.top.name, machine),
  };
}

function controllerView(design: ControllerDesign, steps: StepViews): ControllerView {
  const { states, entries } = design.binding.machine;
  const nameAfter = ({ target }: Jump): string => (target ? entries.get(target)!.name : 'DONE');
  const transitions = states.flatMap(({ name: from, phases, region }) => [
    ...phases.flatMap((phase) => {
      const { end } = phase;
      if (end.kind !== 'next' && end.kind !== 'jump') return [];
      const outcomes: string[] = [];
      for (let below = phase; below.parent && outcomes.length < 2; below = below.parent)
        outcomes.unshift(steps.outcomes(below).at(-1)!);
      return [
        {
          from,
          to: end.kind === 'next' ? end.state.name : nameAfter(end),
          label: outcomes.join(', '),
          interrupt: false,
        },
      ];
    }),
    ...region.interrupts.map(({ event, jump }) => ({
      from,
      to: nameAfter(jump),
      label: design.rtl.labels.event(event),
      interrupt: true,
    })),
  ]);
  const shown = states.map(({ name, step, region, phases }) => {
    const actions = phases
      .flatMap((phase) => steps.entriesOf(phase))
      .filter(({ kind }) => !['test', 'call', 'stop'].includes(kind));
    return { name, step, region: region.name, actions: actions.map(({ label }) => label) };
  });
  const halts = states.length === 0 || transitions.some(({ to }) => to === 'DONE');
  return { states: halts ? [...shown, { name: 'DONE', actions: [] }] : shown, transitions };
}
