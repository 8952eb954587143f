// The state machine. An output's `valid` never depends on any `ready`, so circuits can be wired in a ring.
import type { Constant, Net, Signal } from '../../spec/netlist/netlist.js';
import { and, concat, constant, equal, HIGH, LOW, not, or } from '../../spec/netlist/nets.js';
import type { GatePort } from '../../spec/netlist/ports.js';
import { bitsFor } from '../../spec/process/types.js';
import { overwritesOperands } from '../bind/binding.js';
import { preorder, type Event, type Interrupt, type Jump, type Select } from '../flow/flow.js';
import {
  finishesEarly,
  lineage,
  stallsIn,
  type Machine,
  type Phase,
  type State,
} from '../schedule/machine.js';
import { remark, SECTIONS, type Context } from './context.js';
import { Handshake } from './handshake.js';
import type { Storage } from './storage.js';
import { Timer } from './timer.js';

/** Past these, a step ends by `advance`, which keeps the text of a large controller short. */
const [MAX_LOCAL_STALLS, MAX_LOCAL_STATES] = [3, 100];
/** Up to here a binary state register makes a smaller circuit than the one-hot code that tools would choose. */
const MAX_BINARY_STATES = 16;

export class Controller {
  readonly handshakes: readonly Handshake[];
  readonly state: Signal;
  /** High in a step's last cycle, unless it is interrupted. */
  readonly advance: Signal;
  /** High in a step's last cycle, however it ends. */
  readonly stepEnds: Net;
  readonly interrupted: Net;
  readonly interruptFires = new Map<Interrupt, Net>();
  private readonly machine: Machine;
  private readonly codes = new Map<State | undefined, Constant>();
  private readonly activeIn = new Map<Phase, Net>();
  private readonly onlyOnce = new Set<State>();
  private readonly stalls: Net[] = [];
  /** For each thing that a phase waits for, when it is over. */
  private readonly over = new Map<Phase, Net[]>();
  private readonly working: Net[] = [];
  private readonly firstCycle: Signal;
  private readonly timer: Timer;

  constructor(
    private readonly context: Context,
    private readonly storage: Storage,
    ports: readonly GatePort[],
  ) {
    const { builder, binding } = context;
    const { states, schedule } = (this.machine = binding.machine);
    const { gates, start, regions } = schedule.flow;
    const halts = !start.target || states.some((state) => this.jumpsIn(state).some(({ target }) => !target));
    const width = bitsFor(states.length - Number(!halts));
    [...states, ...(halts ? [undefined] : [])].forEach((state, i) => {
      this.codes.set(state, { ...constant(i, width), name: builder.names.claim(state?.name ?? 'DONE') });
    });
    const keepsEncoding = width > 1 && states.length <= MAX_BINARY_STATES;
    this.state = builder.register(
      { ...builder.signal('state', width), keepsEncoding },
      this.codeAfter(start),
    );
    this.firstCycle = builder.register(
      builder.signal('first_cycle', 1, "a step's operations are stored in its first cycle"),
      1n,
    );
    this.advance = builder.signal('advance', 1, 'this is the last cycle of the step');
    this.handshakes = ports.map((port, i) => new Handshake(builder, port, gates[i].initial));
    this.timer = new Timer(builder, storage, states);

    builder.section(SECTIONS.states, () => states.forEach((state) => this.decode(state)));
    builder.section(SECTIONS.states, () =>
      regions.forEach((region) =>
        this.listen(
          region.interrupts,
          states.filter((state) => state.region === region),
        ),
      ),
    );
    this.interrupted = builder.section(SECTIONS.states, () =>
      builder.share('interrupted', builder.any('interrupted', [...this.interruptFires.values()])),
    );
    this.stepEnds = or(this.advance, this.interrupted);
    builder.section(SECTIONS.states, () =>
      states.forEach(({ phases }) => phases.forEach((phase) => this.plan(phase))),
    );
  }

  active(phase: Phase): Net {
    return this.activeIn.get(phase)!;
  }

  /** When an operation that is not late stores its result. Doing so in every cycle is harmless unless an operand changes. */
  begins(phase: Phase): Net {
    return and(this.active(phase), this.onlyOnce.has(phase.state) ? this.firstCycle : HIGH);
  }

  /** High in the last cycle of a step that goes through a phase, unless it is interrupted. */
  ends(phase: Phase): Net {
    // The outcome of a select is active only in the cycle that decides it.
    if (phase.parent?.end.kind === 'select') return this.active(phase);
    if (this.machine.states.length > MAX_LOCAL_STATES) return and(this.active(phase), this.advance);
    const { builder } = this.context;
    const stalls = (other: Phase): number => stallsIn(other, this.machine.schedule);
    const way = lineage(phase);
    // Asking only what this step waits for is smaller and faster than asking every gate through `advance`.
    const over = way.flatMap((above) => this.over.get(above) ?? []);
    const expected = [...way.slice(1), ...preorder(phase)].reduce((sum, other) => sum + stalls(other), 0);
    if (over.length < expected || over.length > MAX_LOCAL_STALLS)
      return and(this.active(phase), this.advance);
    const uninterrupted = phase.state.region.interrupts.length > 0 ? not(this.interrupted) : HIGH;
    const active = this.active(phase);
    const name = `${active.kind === 'signal' ? active.name.replace(/^in_/, '') : 'step'}_ends`;
    return builder.section(SECTIONS.handshakes, () =>
      builder.share(name, and(active, ...over, uninterrupted)),
    );
  }

  /** A unit that is at work holds up the step of each phase that uses it, until it has `finished`. */
  stallWhile(busy: Net, finished: Net, phases: readonly Phase[]): void {
    this.stalls.push(busy);
    this.working.push(busy);
    for (const phase of phases) this.waitFor(phase, finished);
  }

  /** High while nothing will change unless a handshake fires. Ask after `finish`. */
  resting(done: Signal): Net {
    return or(
      done,
      not(this.context.builder.any('working', [this.stepEnds, this.timer.waiting, ...this.working])),
    );
  }

  /** Call it once every stall is known. */
  finish(done: Signal): void {
    const { builder } = this.context;
    builder.section(SECTIONS.handshakes, () => {
      const waiting = this.handshakes.map((handshake) => handshake.finish(this.interrupted, this.stepEnds));
      this.timer.finish(this.stepEnds, this.interrupted);
      const stalled = builder.share('stalled', builder.any('stalled', [...waiting, ...this.stalls]));
      builder.assign(this.advance, and(not(stalled), not(this.interrupted)));
    });
    builder.write(this.firstCycle, HIGH, this.stepEnds);
    for (const state of this.machine.states) {
      for (const phase of state.phases) {
        const { end } = phase;
        const code =
          end.kind === 'next'
            ? this.codes.get(end.state)
            : end.kind === 'jump'
              ? this.codeAfter(end)
              : undefined;
        const comment =
          end.kind === 'jump' ? remark(this.context, end.span, end.target?.name ?? 'stop') : undefined;
        if (code && code !== this.codes.get(state))
          builder.write(this.state, this.ends(phase), code, comment);
      }
    }
    for (const [{ event, jump }, fires] of this.interruptFires)
      builder.write(this.state, fires, this.codeAfter(jump), this.describe(event));
    const final = this.codes.get(undefined);
    builder.section(SECTIONS.ports, () => builder.assign(done, final ? equal(this.state, final) : LOW));
  }

  private waitFor(phase: Phase, over: Net): void {
    if (!this.over.get(phase)?.push(over)) this.over.set(phase, [over]);
  }

  private decode(state: State): void {
    const { builder, labels } = this.context;
    const [root] = state.phases;
    const actions = [
      ...root.events.map((event) => labels.event(event)),
      ...root.starting.slice(0, 4).map((operation) => labels.operation(operation)),
    ];
    const comment = `${state.region.name}${actions.length > 0 ? `: ${actions.slice(0, 3).join('; ')}${actions.length > 3 ? '; ...' : ''}` : ''}`;
    const only = this.codes.size === 1;
    this.activeIn.set(
      root,
      only
        ? HIGH
        : builder.wire(`in_${state.name.toLowerCase()}`, equal(this.state, this.codes.get(state)!), comment),
    );
    const stalls = state.phases.some((phase) => stallsIn(phase, this.machine.schedule) > 0);
    if (stalls && overwritesOperands(this.context.binding, state)) this.onlyOnce.add(state);
  }

  private listen(interrupts: readonly Interrupt[], states: readonly State[]): void {
    if (interrupts.length === 0) return;
    const { builder } = this.context;
    const name = `in_${states[0].region.name}`;
    let listening: Net = builder.share(
      name,
      builder.any(
        name,
        states.map(({ phases }) => this.active(phases[0])),
      ),
    );
    for (const interrupt of interrupts) {
      const handshake = this.handshakes[interrupt.event.gate];
      handshake.offer(listening);
      this.interruptFires.set(
        interrupt,
        builder.share(
          `${this.gateName(interrupt.event)}_interrupts`,
          and(listening, handshake.partner),
          this.describe(interrupt.event),
        ),
      );
      listening = and(listening, not(handshake.partner));
    }
  }

  private plan(phase: Phase): void {
    const { builder, labels } = this.context;
    const { events, end, state } = phase;
    const active = this.active(phase);
    const remember = events.length > 0 && finishesEarly(phase, this.machine.schedule);
    for (const event of events) {
      const elapsed = this.timer.elapsed(
        phase,
        active,
        event.delay,
        !remember && (this.handshakes[event.gate]?.partner ?? HIGH) === HIGH,
      );
      if (event.kind === 'pause') this.stalls.push(and(active, not(elapsed)));
      else this.handshakes[event.gate].require(active, elapsed, remember);
      const { partner = HIGH, happened = LOW } = this.handshakes[event.gate] ?? {};
      this.waitFor(phase, or(and(elapsed, partner), remember ? happened : LOW));
      this.send(event, phase);
    }
    if (end.kind === 'select') this.select(phase, end);
    if (end.kind !== 'branch') return;
    const condition = builder.share(
      `${state.name.toLowerCase()}_test`,
      this.storage.readIn(state, end.condition),
    );
    end.outcomes.forEach((outcome, i) => {
      const comment = remark(this.context, end.span, labels.outcome(end.condition, i === 0));
      const name = `${state.name.toLowerCase()}_${i === 0 ? 'then' : 'else'}`;
      this.activeIn.set(
        outcome,
        builder.wire(name, and(active, i === 0 ? condition : not(condition)), comment),
      );
    });
  }

  private select(phase: Phase, { arms, outcomes, delay }: Select<Phase>): void {
    const { builder } = this.context;
    const stem = phase.state.name.toLowerCase();
    const active = this.active(phase);
    const interrupted = phase.state.region.interrupts.length > 0 ? this.interrupted : LOW;
    let open = and(active, this.timer.elapsed(phase, active, delay, false), not(interrupted));
    arms.forEach(({ guard, event }, i) => {
      const handshake = this.handshakes[event.gate];
      const name = this.gateName(event);
      const allowed = builder.share(`${stem}_allows_${name}`, this.storage.readIn(phase.state, guard));
      open = builder.share(`${stem}_open_to_${name}`, open);
      handshake.offer(and(open, allowed));
      this.activeIn.set(
        outcomes[i],
        builder.wire(`${stem}_takes_${name}`, and(open, allowed, handshake.partner), this.describe(event)),
      );
      this.send(event, phase);
      open = and(open, not(and(allowed, handshake.partner)));
    });
    if (outcomes.length > arms.length)
      this.activeIn.set(outcomes[arms.length], builder.wire(`${stem}_takes_none`, open));
    this.stalls.push(
      and(
        active,
        not(
          builder.any(
            `${stem}_takes`,
            outcomes.map((outcome) => this.active(outcome)),
          ),
        ),
      ),
    );
  }

  private send({ kind, gate, values }: Event, phase: Phase): void {
    if (kind === 'output' && values.length > 0)
      this.handshakes[gate].send(
        this.active(phase),
        concat(values.map((value) => this.storage.readIn(phase.state, value))),
      );
  }

  private jumpsIn({ phases, region }: State): Jump[] {
    return [
      ...phases.flatMap(({ end }) => (end.kind === 'jump' ? [end] : [])),
      ...region.interrupts.map(({ jump }) => jump),
    ];
  }

  private codeAfter({ target }: Jump): Constant {
    return this.codes.get(target && this.machine.entries.get(target))!;
  }

  private gateName({ gate }: Event): string {
    return this.machine.schedule.flow.gates[gate].name;
  }

  private describe(event: Event): string {
    return remark(this.context, event.span, this.context.labels.event(event));
  }
}
