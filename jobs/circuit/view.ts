// A design as the plain data that the report and the window draw.
import type {
  CircuitView,
  ControllerView,
  Lifetime,
  ScheduleEntry,
  WaveformView,
} from '../../figures/circuit/view.js';
import type { Diagnostic } from '../../spec/diagnostics.js';
import { printVerilog } from '../../spec/netlist/verilog.js';
import type { Span } from '../../spec/source.js';
import { definedIn } from '../../synth/bind/lifetimes.js';
import type { Event, Jump, Region } from '../../synth/flow/flow.js';
import type { Value } from '../../synth/flow/values.js';
import type { Phase } from '../../synth/schedule/machine.js';
import { printScheduled } from '../../synth/schedule/print-lotos.js';
import { latencyOf } from '../../synth/schedule/resources.js';
import type { Design } from '../../synth/synthesise.js';
import { datapathView, operatorsOf } from './datapath-view.js';

/** The outcomes shown for one entry: the innermost ones. */
const MAX_OUTCOMES = 8;

export function circuitView(
  design: Design,
  warnings: readonly Diagnostic[],
  waveform: WaveformView,
  provenance: string,
): CircuitView {
  const { system, binding, rtl } = design;
  const { machine } = binding;
  const { source } = system.specification;
  const steps = new StepViews(design);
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
    schedule: steps.schedule(),
    lifetimes: steps.lifetimes(),
    controller: steps.controller(),
    datapath,
    waveform,
    verilog: printVerilog(rtl.module),
    scheduledText: printScheduled(system.top.name, machine),
  };
}

class StepViews {
  /** The outcomes that lead to each phase from the start of its region. */
  private readonly when = new Map<Phase, readonly string[]>();
  private readonly phases: readonly Phase[];
  private readonly lastSteps = new Map<Region, number>();

  constructor(private readonly design: Design) {
    this.phases = design.binding.machine.states.flatMap(({ phases }) => phases);
    for (const phase of this.phases) {
      const { end, state } = phase;
      const when = this.when.get(phase) ?? [];
      this.when.set(phase, when);
      this.lastSteps.set(state.region, Math.max(state.step, this.lastSteps.get(state.region) ?? 0));
      if (end.kind === 'next') this.when.set(end.state.phases[0], when);
      else if (end.kind !== 'jump')
        end.outcomes.forEach((outcome, i) =>
          this.when.set(outcome, [...when, this.outcome(phase, i)].slice(-MAX_OUTCOMES)),
        );
    }
  }

  line(span: Span): number {
    return this.design.system.specification.source.position(span.start).line;
  }

  extent(region: Region): { firstStep: number; lastStep: number } {
    return {
      firstStep: this.design.binding.machine.entries.get(region)!.step,
      lastStep: this.lastSteps.get(region)!,
    };
  }

  schedule(): ScheduleEntry[] {
    const { regions, gates } = this.design.binding.machine.schedule.flow;
    const interrupts = regions.flatMap((region) =>
      region.interrupts.map(({ event }): ScheduleEntry => {
        const label = this.design.rtl.labels.event(event);
        return {
          kind: 'interrupt',
          label,
          ...this.extent(region),
          resource: gates[event.gate].name,
          when: [],
          line: this.line(event.span),
        };
      }),
    );
    return [...this.phases.flatMap((phase) => this.entries(phase)), ...interrupts];
  }

  lifetimes(): Lifetime[] {
    const { binding, rtl } = this.design;
    const lastStep = new Map<Value, number>();
    for (const { phases, step } of binding.machine.states)
      for (const value of binding.lifetimes.kept.get(phases[0])!) lastStep.set(value, step);
    const lifetime = (value: Value, firstStep: number, when: readonly string[]): Lifetime[] => {
      const register = binding.registerOf.get(value);
      if (!register) return [];
      const { name } = rtl.registerSignals.get(register)!;
      return [
        {
          name: rtl.labels.name(value),
          register: name,
          firstStep,
          lastStep: lastStep.get(value) ?? firstStep,
          when,
          line: this.line(value.span),
        },
      ];
    };
    return [
      ...[...binding.machine.entries].flatMap(([{ parameters }, { step }]) =>
        parameters.flatMap((parameter) => lifetime(parameter, step - 1, [])),
      ),
      ...this.phases.flatMap((phase) =>
        definedIn(phase).flatMap((value) => lifetime(value, phase.state.step, this.when.get(phase)!)),
      ),
    ];
  }

  controller(): ControllerView {
    const { states, entries } = this.design.binding.machine;
    const nameAfter = ({ target }: Jump): string => (target ? entries.get(target)!.name : 'DONE');
    const transitions = states.flatMap(({ name: from, phases, region }) => [
      ...phases.flatMap((phase) => {
        const { end } = phase;
        if (end.kind !== 'next' && end.kind !== 'jump') return [];
        const outcomes: string[] = [];
        for (let below = phase; below.parent && outcomes.length < 2; below = below.parent)
          outcomes.unshift(this.when.get(below)!.at(-1)!);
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
        label: this.design.rtl.labels.event(event),
        interrupt: true,
      })),
    ]);
    const shown = states.map(({ name, step, region, phases }) => {
      const actions = phases
        .flatMap((phase) => this.entries(phase))
        .filter(({ kind }) => !['test', 'call', 'stop'].includes(kind));
      return { name, step, region: region.name, actions: actions.map(({ label }) => label) };
    });
    const halts = states.length === 0 || transitions.some(({ to }) => to === 'DONE');
    return { states: halts ? [...shown, { name: 'DONE', actions: [] }] : shown, transitions };
  }

  private entries(phase: Phase): ScheduleEntry[] {
    const { binding, rtl } = this.design;
    const { labels } = rtl;
    const { flow, resources } = binding.machine.schedule;
    const { end, state } = phase;
    const entry = (
      kind: ScheduleEntry['kind'],
      label: string,
      resource: string,
      span: Span,
      steps = 1,
    ): ScheduleEntry => {
      return {
        kind,
        label,
        resource,
        firstStep: state.step,
        lastStep: state.step + steps - 1,
        when: this.when.get(phase)!,
        line: this.line(span),
      };
    };
    const wait = (cycles: Value | undefined, span: Span): ScheduleEntry[] =>
      cycles ? [entry('wait', `wait ${labels.value(cycles)}`, 'control', span)] : [];
    const ofEvent = (event: Event): ScheduleEntry[] => {
      if (event.kind === 'pause') return wait(event.values[0], event.span);
      return [
        ...wait(event.delay, event.span),
        entry(event.kind, labels.event(event), flow.gates[event.gate].name, event.span),
      ];
    };
    const entries = phase.events.flatMap(ofEvent);
    for (const operation of phase.starting) {
      const unit = binding.unitOf.get(operation);
      entries.push(
        entry(
          'operation',
          labels.operation(operation),
          unit ? rtl.unitNames.get(unit)! : 'logic',
          operation.span,
          latencyOf(operation, resources),
        ),
      );
    }
    if (end.kind === 'branch') entries.push(entry('test', labels.value(end.condition), 'control', end.span));
    if (end.kind === 'select')
      entries.push(...wait(end.delay, end.span), ...end.arms.flatMap(({ event }) => ofEvent(event)));
    if (end.kind === 'jump')
      entries.push(entry(end.target ? 'call' : 'stop', end.target?.name ?? 'stop', 'control', end.span));
    return entries;
  }

  private outcome({ end }: Phase, index: number): string {
    const { labels } = this.design.rtl;
    if (end.kind === 'branch') return labels.outcome(end.condition, index === 0);
    const arm = end.kind === 'select' ? end.arms[index] : undefined;
    return arm ? labels.event(arm.event) : 'no input';
  }
}
