// The edges of one meeting. A leader takes the first edge together with one partner, and only if all the others
// are ready. It then calls on those through committed locations, and last tells onlookers to stop or start.
import type { Module, Synchronizer, Variable } from '../../../spec/atlantif/module.js';
import { tuples } from '../../../spec/atlantif/values.js';
import type { Diagnostics } from '../../../spec/diagnostics.js';
import { isEager, keepersOf } from '../caveats.js';
import type { Branch } from './branches.js';
import { rangeText, type Declarations } from './declarations.js';
import type { Meeting, Way } from './meetings.js';
import { DISABLED, type Process, type Step, type Where } from './process.js';
import { allOf, anyOf, conditional, difference, integer, substituted, type Term } from './terms.js';

export interface Surroundings {
  readonly module: Module;
  readonly declarations: Declarations;
  readonly diagnostics: Diagnostics;
  /** By unit. */
  readonly processes: ReadonlyMap<number, Process>;
  /** The variables that some unit writes. */
  readonly changing: ReadonlySet<Variable>;
}

const MAX_EDGES = 10_000;

export class Rendezvous {
  /** Whether it is on an urgent channel. */
  readonly isUrgent: boolean;
  private readonly sources: ReadonlyMap<string, Term>;

  /** The leader is the first of `set`. */
  constructor(
    private readonly around: Surroundings,
    private readonly synchronizer: Synchronizer,
    private readonly set: readonly number[],
    private readonly meeting: Meeting,
  ) {
    const ending = meeting.ways.flat().find(({ branch }) => branch.window.some(({ to }) => to));
    const shouldBe = isEager(around.module, synchronizer);
    // A unit on its own never gets past the start of its window.
    this.isUrgent = shouldBe && (set.length === 1 || !ending);
    if (shouldBe && !this.isUrgent)
      around.diagnostics.warning(
        ending!.branch.communication.span,
        `UPPAAL's urgent channels cannot have a window that ends, so '${synchronizer.gate}' is not urgent here`,
        'the export to TINA keeps this',
      );
    this.sources = new Map(meeting.slots.map(({ carrier, source }) => [carrier, source]));
  }

  addEdges(): void {
    const { synchronizer, set, meeting } = this;
    const { declarations, diagnostics } = this.around;
    const { gate, stop, start, span } = synchronizer;
    const selected = meeting.slots.filter((slot) => slot.isSelected).map(({ source }) => source);
    const select = selected.map((source) => `${source.text} : ${rangeText(source)}`).join(', ');
    const indices = set.length === 1 ? [] : selected;
    const sizes = indices.map(({ low, high }) => high - low + 1);
    const channel = declarations.channel(
      gate,
      [this.isUrgent && 'urgent', set.length === 1 && 'broadcast'],
      sizes,
    );
    const address =
      channel +
      indices
        .map((source) => `[${(source.low ? difference(source, integer(source.low)) : source).text}]`)
        .join('');

    const calls = set.slice(2).map((unit) => declarations.channel(`${gate}_${this.process(unit).name}`, []));
    const onlookers = [...new Set([...stop, ...start])].filter((unit) => !set.includes(unit));
    if (onlookers.length > 0) {
      const verb = !onlookers.some((unit) => start.includes(unit))
        ? 'stop'
        : onlookers.some((unit) => stop.includes(unit))
          ? 'switch'
          : 'start';
      if (set.length > 1) calls.push(declarations.channel(`${gate}_${verb}`, ['broadcast']));
      for (const unit of onlookers) this.addOnlooker(unit, calls.at(-1) ?? channel);
    }
    if (calls.length > 0)
      diagnostics.warning(
        span,
        `'${gate}' is split into several steps: no time passes and nothing comes between them, but a query sees it half done`,
        `leave out the committed locations of ${this.process(set[0]).name} in queries on several units`,
      );

    this.addLeader({ select, synchronisation: `${address}!` }, calls);
    for (const [at, unit] of set.entries()) {
      if (at === 0) continue;
      const isLast = at > 1 && at === set.length - 1;
      for (const way of meeting.ways[at])
        for (const time of this.times(way.branch, at === 1))
          this.add(unit, {
            ...this.stepOf(way, [], isLast ? meeting.slots.map(({ carrier }) => `${carrier} = 0`) : []),
            ...(at === 1
              ? { select, synchronisation: `${address}?` }
              : { synchronisation: `${calls[at - 2]}?` }),
            guard: allOf([...this.guardsOf(way, at === 1), time]),
          });
    }
  }

  private process(unit: number): Process {
    return this.around.processes.get(unit)!;
  }

  private add(unit: number, step: Step): void {
    if (step.guard?.high === 0) return;
    if (this.process(unit).steps.push(step) > MAX_EDGES) this.refuseSize();
  }

  private refuseSize(): never {
    const { gate, span } = this.synchronizer;
    return this.around.diagnostics.fatal(span, `with '${gate}', an automaton would have over 10,000 edges`);
  }

  /** On the first step the carriers do not yet hold the values. */
  private guardsOf({ branch, guards }: Way, isFirst: boolean): Term[] {
    return [
      ...branch.path.guards,
      ...guards.map((guard) => (isFirst ? substituted(guard, this.sources) : guard)),
    ];
  }

  /** A guard's clock constraints must be a conjunction, so each of these needs an edge. */
  private times(branch: Branch, isFirst: boolean): Term[] {
    const process = this.process(branch.unit);
    if (isFirst && this.isUrgent) return [process.hasReached(branch, branch.window[0].from.time)];
    return branch.window.map((interval) => process.during(interval));
  }

  private initialValues(unit: number): [Variable, Term][] {
    const { module, declarations, changing } = this.around;
    return module.units[unit].variables
      .filter((variable) => variable.initial !== undefined && changing.has(variable))
      .map((variable) => [variable, declarations.constant(variable.initial!, variable.type, variable.span)]);
  }

  private stepOf({ branch, values, target }: Way, before: readonly string[], after: readonly string[]): Step {
    const { stop, start } = this.synchronizer;
    const restarts = start.includes(branch.unit);
    const enters = restarts ? 0 : stop.includes(branch.unit) ? DISABLED : target;
    const assigned = new Map([...values, ...(restarts ? this.initialValues(branch.unit) : [])]);
    return {
      source: branch.state,
      target: enters,
      enters,
      updates: [...before, ...this.around.declarations.updates(assigned), ...after],
    };
  }

  /** Conditions of which one holds just when a later partner can take part. */
  private readiness(ways: readonly Way[]): Term[] {
    const byTime = new Map<string, { time: Term; cases: Term[] }>();
    for (const way of ways)
      for (const time of this.times(way.branch, true)) {
        const { cases } = byTime.get(time.text) ?? byTime.set(time.text, { time, cases: [] }).get(time.text)!;
        cases.push(
          allOf([this.process(way.branch.unit).isAt(way.branch.state), ...this.guardsOf(way, true)]),
        );
      }
    return Array.from(byTime.values(), ({ time, cases }) => allOf([anyOf(cases), time]));
  }

  /** Gives variables that have died their initial values back. */
  private revivals(): string[] {
    const { module, declarations, changing } = this.around;
    return [...changing].flatMap((variable) => {
      const keepers = keepersOf(module, variable, this.synchronizer, this.set);
      if (!keepers) return [];
      const isDead = allOf(keepers.map((unit) => this.process(unit).isAt(DISABLED)));
      const initial = declarations.constant(variable.initial!, variable.type, variable.span);
      return declarations.updates(
        new Map([[variable, conditional(isDead, initial, declarations.variable(variable))]]),
      );
    });
  }

  private addLeader(labels: Pick<Step, 'select' | 'synchronisation'>, calls: readonly string[]): void {
    const { ways, slots } = this.meeting;
    const [leader] = this.set;
    const others = ways.slice(2).map((own) => this.readiness(own));
    if (others.reduce((size, { length }) => size * length, 1) > MAX_EDGES) this.refuseSize();
    const sending = slots.map(({ carrier, source }) => `${carrier} = ${source.text}`);
    const chains = new Map<Where, Where>();
    const chainTo = (end: Where): Where =>
      calls.reduceRight((target: Where, call) => {
        const source = { name: `do_${call}` };
        this.add(leader, { source, target, synchronisation: `${call}!` });
        return source;
      }, end);
    for (const way of ways[0]) {
      const step = this.stepOf(way, sending, this.revivals());
      if (!chains.has(step.target)) chains.set(step.target, chainTo(step.target));
      for (const conditions of tuples([this.times(way.branch, true), ...others]))
        this.add(leader, {
          ...step,
          ...labels,
          target: chains.get(step.target)!,
          guard: allOf([...this.guardsOf(way, true), ...conditions]),
        });
    }
  }

  private addOnlooker(unit: number, channel: string): void {
    const [stops, starts] = [this.synchronizer.stop, this.synchronizer.start].map((units) =>
      units.includes(unit),
    );
    const enters = starts ? 0 : DISABLED;
    const updates = starts ? this.around.declarations.updates(new Map(this.initialValues(unit))) : [];
    for (const source of this.process(unit).places)
      if (source === DISABLED ? starts : stops)
        this.add(unit, { source, target: enters, enters, synchronisation: `${channel}?`, updates });
  }
}
