// A design's schedule and lifetimes as plain data, with what links each entry to the other views.
import type { Lifetime, ScheduleEntry } from '../../figures/circuit/view.js';
import type { Span } from '../../spec/source.js';
import { operandsAt } from '../../synth/bind/binding.js';
import { definedIn } from '../../synth/bind/lifetimes.js';
import { readsOfEvent, type Event, type Region } from '../../synth/flow/flow.js';
import { sourcesOf, type Computed, type Value } from '../../synth/flow/values.js';
import type { Phase } from '../../synth/schedule/machine.js';
import { isLoad, latencyOf } from '../../synth/schedule/resources.js';
import type { ControllerDesign } from '../../synth/design.js';
import { Reasons, type Scheduled } from './reasons-view.js';

/** The outcomes shown for one entry: the innermost ones. */
const MAX_OUTCOMES = 8;

/** An entry before it is linked to the others. */
interface Draft extends Pick<ScheduleEntry, 'kind' | 'label' | 'resource' | 'span' | 'part'> {
  readonly item: Scheduled;
  readonly reads: readonly Value[];
  readonly writes?: readonly Value[];
  readonly steps?: number;
}

const plain = ({ start, end }: Span): Span => ({ start, end });

export class StepViews {
  readonly schedule: ScheduleEntry[] = [];
  readonly lifetimes: Lifetime[] = [];
  /** The outcomes that lead to each phase from the start of its region. */
  private readonly when = new Map<Phase, readonly string[]>();
  private readonly drafts: ReadonlyMap<Phase, readonly Draft[]>;
  private readonly lastSteps = new Map<Region, number>();
  private readonly lifetimeOf = new Map<Value, number>();

  /** Only the window shows the reasons for each step, so they are found only if `explained`. */
  constructor(
    private readonly design: ControllerDesign,
    explained: boolean,
  ) {
    const phases = design.binding.machine.states.flatMap((state) => state.phases);
    for (const phase of phases) {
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
    this.drafts = new Map(phases.map((phase) => [phase, this.draftsOf(phase)]));
    this.findLifetimes(phases);
    this.linkEntries(explained);
    this.addInterrupts();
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

  outcomes(phase: Phase): readonly string[] {
    return this.when.get(phase)!;
  }

  entriesOf(phase: Phase): readonly Pick<ScheduleEntry, 'kind' | 'label'>[] {
    return this.drafts.get(phase)!;
  }

  private findLifetimes(phases: readonly Phase[]): void {
    const { binding, rtl } = this.design;
    const lastStep = new Map<Value, number>();
    for (const state of binding.machine.states)
      for (const value of binding.lifetimes.kept.get(state.phases[0])!) lastStep.set(value, state.step);
    const add = (value: Value, firstStep: number, when: readonly string[]): void => {
      const register = binding.registerOf.get(value);
      if (!register) return;
      this.lifetimeOf.set(value, this.lifetimes.length);
      this.lifetimes.push({
        name: rtl.labels.name(value),
        register: rtl.registerSignals.get(register)!.name,
        firstStep,
        lastStep: lastStep.get(value) ?? firstStep,
        when,
        line: this.line(value.span),
        span: plain(value.span),
      });
    };
    for (const [{ parameters }, { step }] of binding.machine.entries)
      for (const parameter of parameters) add(parameter, step - 1, []);
    for (const phase of phases)
      for (const value of definedIn(phase)) add(value, phase.state.step, this.outcomes(phase));
  }

  private linked(
    { kind, label, resource, span, part, reads, writes = [] }: Draft,
    isFresh: (value: Value) => boolean = () => false,
  ): Omit<ScheduleEntry, 'firstStep' | 'lastStep' | 'when' | 'states' | 'reason'> {
    const indices = (values: readonly Value[]): number[] =>
      values.flatMap((value) => this.lifetimeOf.get(value) ?? []);
    const place = { line: this.line(span), span: plain(span) };
    return {
      kind,
      label,
      resource,
      part,
      ...place,
      reads: (kind === 'operation' ? reads.map((operand) => [operand]) : [reads]).map((input) =>
        indices(sourcesOf(input).filter((source) => kind === 'call' || !isFresh(source))),
      ),
      writes: indices(writes),
    };
  }

  private linkEntries(explained: boolean): void {
    const all = [...this.drafts].flatMap(([phase, drafts]) => drafts.map((draft) => ({ phase, draft })));
    const { origins } = this.design.binding.machine;
    const indexOf = new Map(all.map(({ draft }, i) => [draft.item, i]));
    const reasons = explained
      ? new Reasons(this.design, (item) => all[indexOf.get(item)!].draft.label)
      : undefined;
    for (const { phase, draft } of all) {
      const { state } = phase;
      const reason = reasons?.of(draft.item, phase);
      const isFresh = (value: Value): boolean => origins.get(value)?.state === state;
      const states = [state.name];
      for (
        let { end } = phase;
        states.length < (draft.steps ?? 1) && end.kind === 'next';
        { end } = end.state.phases[0]
      )
        states.push(end.state.name);
      this.schedule.push({
        ...this.linked(draft, isFresh),
        chained:
          draft.kind !== 'call' &&
          sourcesOf(draft.reads).some((source) => isFresh(source) && !isLoad(source)),
        firstStep: state.step,
        lastStep: state.step + (draft.steps ?? 1) - 1,
        when: this.outcomes(phase),
        states,
        reason: reason && { text: reason.text, after: reason.after && indexOf.get(reason.after) },
      });
    }
  }

  private addInterrupts(): void {
    const { states, schedule } = this.design.binding.machine;
    for (const region of schedule.flow.regions)
      for (const { event } of region.interrupts)
        this.schedule.push({
          ...this.linked({ ...this.eventDrafts(event).at(-1)!, kind: 'interrupt' }),
          ...this.extent(region),
          when: [],
          states: states.filter((state) => state.region === region).map(({ name }) => name),
          reason: { text: `is an interrupt, which is listened for in every step of ${region.name}` },
        });
  }

  private waitDrafts(item: Scheduled, cycles: Value | undefined, span: Span): Draft[] {
    if (!cycles) return [];
    const label = `wait ${this.design.rtl.labels.value(cycles)}`;
    return [{ item, kind: 'wait', label, resource: 'control', span, reads: [cycles] }];
  }

  private eventDrafts(event: Event): Draft[] {
    const { kind, gate, span, values } = event;
    if (kind === 'pause') return this.waitDrafts(event, values[0], span);
    const { labels, gates } = this.design.rtl;
    const { name, data } = gates[gate];
    const own = {
      item: event,
      kind,
      label: labels.event(event),
      resource: name,
      span,
      reads: readsOfEvent(event),
    };
    return [
      ...this.waitDrafts(event, event.delay, span),
      { ...own, part: data && `${kind} ${data.name}`, writes: kind === 'input' ? values : [] },
    ];
  }

  private operationDraft(operation: Computed): Draft {
    const { binding, rtl } = this.design;
    const unit = rtl.unitNames.get(binding.unitOf.get(operation)!);
    const ram = rtl.memoryNames.get(operation.memory!);
    if (ram) {
      const loads = operation.operator === 'load';
      return {
        item: operation,
        kind: 'operation',
        label: rtl.labels.operation(operation),
        resource: `${ram} ${loads ? 'read' : 'write'}`,
        part: `memory ${ram}`,
        span: operation.span,
        // In the order of the RAM's inputs, where a store's condition takes the place of the address to read.
        reads: [...operation.operands.slice(2), ...operation.operands.slice(0, 2)],
        writes: [operation],
      };
    }
    return {
      item: operation,
      kind: 'operation',
      label: rtl.labels.operation(operation),
      resource: unit ?? 'logic',
      part: unit ? `unit ${unit}` : `logic ${operation.id}`,
      span: operation.span,
      steps: latencyOf(operation, binding.machine.schedule.resources),
      reads: operandsAt(binding.unitOf.get(operation), operation),
      writes: [operation],
    };
  }

  private draftsOf({ end, block, events, starting }: Phase): Draft[] {
    const drafts = [
      ...events.flatMap((event) => this.eventDrafts(event)),
      ...starting.map((operation) => this.operationDraft(operation)),
    ];
    if (end.kind === 'next') return drafts;
    if (end.kind === 'select')
      return [
        ...drafts,
        ...this.waitDrafts(block, end.delay, end.span),
        ...end.arms.flatMap(({ event }) => this.eventDrafts(event)),
      ];
    const control = { item: block, resource: 'control', span: end.span };
    if (end.kind === 'branch') {
      const label = this.design.rtl.labels.value(end.condition);
      return [
        ...drafts,
        { ...control, kind: 'test', label, part: 'controller controller', reads: [end.condition] },
      ];
    }
    const { target, args } = end;
    return [
      ...drafts,
      {
        ...control,
        kind: target ? 'call' : 'stop',
        label: target?.name ?? 'stop',
        reads: args,
        writes: target?.parameters,
      },
    ];
  }

  private outcome({ end }: Phase, index: number): string {
    const { labels } = this.design.rtl;
    if (end.kind === 'branch') return labels.outcome(end.condition, index === 0);
    const arm = end.kind === 'select' ? end.arms[index] : undefined;
    return arm ? labels.event(arm.event) : 'no input';
  }
}
