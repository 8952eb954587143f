// A design as the plain data that the report and the window draw.
import type {
  CircuitView,
  ControllerView,
  NetworkView,
  PartView,
  WaveformView,
} from '../../figures/circuit/view.js';
import type { Diagnostic } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import type { Module } from '../../spec/netlist/netlist.js';
import { printVerilog } from '../../spec/netlist/verilog.js';
import type { Span } from '../../spec/source.js';
import type { Jump } from '../../synth/flow/flow.js';
import { printScheduled } from '../../synth/schedule/print-lotos.js';
import type { ControllerDesign, Design } from '../../synth/design.js';
import { datapathView, operatorsOf } from './datapath-view.js';
import { pipelineView } from './pipeline-view.js';
import { StepViews } from './schedule-view.js';

export function circuitView(
  design: Design,
  warnings: readonly Diagnostic[],
  waveform: WaveformView,
  provenance: string,
  explained = true,
): CircuitView {
  const { system, rtl, parts, loops } = design;
  const { source } = system.specification;
  const lineOf = ({ start }: Span): number => source.position(start).line;
  const modules = new Map<string, PartView & { name: string; instances: string[] }>();
  const views = parts.map((part) => {
    const { name } = moduleAt(rtl.module, part.path);
    const view = (): PartView =>
      part.kind === 'pipeline' ? pipelineView(part, source) : partView(part, explained);
    if (!modules.has(name)) modules.set(name, { ...view(), name, instances: [] });
    modules.get(name)!.instances.push(part.path.join('.'));
    return modules.get(name)!;
  });
  const [only] = parts[0].path.length === 0 ? parts : [];
  const conflicts = parts.flatMap((part) =>
    part.kind === 'controller' ? part.binding.machine.schedule.flow.notes : [],
  );
  const meaning = (name: string): string =>
    name === rtl.module.clock.name ? 'the clock' : /ready$/.test(name) ? 'handshake' : '';
  const bounds = parts.map((part) => (part.kind === 'pipeline' ? part : part.binding.machine).schedule);
  return {
    ...(only ? views[0] : { ...totalOf(views), modules: [...modules.values()] }),
    top: rtl.module.name,
    sourceName: source.name,
    sourceText: source.text,
    optimal: bounds.every(({ steps, lowerBound }) => steps === lowerBound),
    lowerBound: Math.max(...bounds.map(({ lowerBound }) => lowerBound)),
    period: design.period,
    memories: parts.reduce((sum, part) => sum + part.rtl.module.memories.length, 0),
    ports: rtl.module.ports.map(({ signal: { name, width, comment }, direction }) => ({
      name,
      direction,
      width,
      meaning: comment ?? meaning(name),
    })),
    notes: [
      ...rtl.renamings.map(({ from, to, reason }) => `'${from}' ${reason}, so it is renamed to ${to}.`),
      ...new Set(conflicts.map(({ span, text }) => `Line ${lineOf(span)}: ${text}.`)),
      ...warnings.map(({ location, message, hint }) => `Line ${location!.line}: ${message}; ${hint}.`),
      ...design.notes,
      ...design.assumptions,
      provenance,
    ],
    loops: loops.map(({ name, span, ii, steps }) => ({ name, line: lineOf(span), ii, steps })),
    network: networkView(design),
    waveform,
    verilog: printVerilog(rtl.module),
    scheduledText:
      only?.kind === 'controller' ? printScheduled(system.top.name, only.binding.machine) : undefined,
  };
}

function moduleAt(top: Module, path: readonly string[]): Module {
  return path.reduce(
    ({ instances }, name) => instances.find((instance) => instance.name === name)!.module,
    top,
  );
}

function totalOf(views: readonly PartView[]): PartView {
  const sum = (of: (view: PartView) => number): number => views.reduce((total, view) => total + of(view), 0);
  return {
    steps: Math.max(...views.map(({ steps }) => steps)),
    states: sum(({ states }) => states),
    registers: views.flatMap(({ registers }) => registers),
    units: views.flatMap(({ units }) => units),
    multiplexerInputs: sum(({ multiplexerInputs }) => multiplexerInputs),
    regions: [],
    schedule: [],
    lifetimes: [],
    controller: { states: [], transitions: [] },
    datapath: { nodes: [], edges: [] },
  };
}

function networkView({ network, parts }: Design): NetworkView | undefined {
  if (!network) return undefined;
  const members = network.members.map(({ path, name, fifo }): NetworkView['members'][number] => {
    if (fifo) return { path, name: 'FIFO', kind: 'fifo', detail: count(fifo, 'place') };
    const own = parts.filter((part) => path.every((instance, i) => part.path[i] === instance));
    const [first] = own;
    if (first.kind === 'pipeline')
      return { path, name, kind: 'pipeline', detail: `pipeline, II ${first.schedule.ii}` };
    const states = count(first.binding.machine.states.length, 'state');
    return {
      path,
      name,
      kind: 'controller',
      detail: own.length > 1 ? `${states}, ${count(own.length - 1, 'pipeline')}` : states,
    };
  });
  const ids = (paths: readonly (readonly string[])[]): string[] => paths.map((path) => path.join('.'));
  const links = network.links.map((link) => ({
    ...link,
    senders: ids(link.senders),
    receivers: ids(link.receivers),
  }));
  return { members, links };
}

function partView(design: ControllerDesign, explained: boolean): PartView {
  const { binding, rtl } = design;
  const { machine } = binding;
  const steps = new StepViews(design, explained);
  return {
    steps: machine.schedule.steps,
    states: machine.states.length,
    registers: [...rtl.registerSignals.values()].map(({ name, width }) => ({ name, width })),
    units: [...rtl.unitNames].map(([unit, name]) => ({
      name,
      ...operatorsOf(binding, unit),
      operations: unit.operations.length,
    })),
    regions: machine.schedule.flow.regions.map((region) => ({ name: region.name, ...steps.extent(region) })),
    schedule: steps.schedule,
    lifetimes: steps.lifetimes,
    controller: controllerView(design, steps),
    ...datapathView(design),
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
