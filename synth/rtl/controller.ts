// The state machine. An output's `valid` never depends on any `ready`, so circuits can be wired in a ring.
import type { Constant, Net, Signal } from '../../spec/netlist/netlist.js';
import { and, concat, constant, equal, HIGH, LOW, not, or } from '../../spec/netlist/nets.js';
import type { GatePort } from '../../spec/netlist/ports.js';
import { bitsFor } from '../../spec/process/types.js';
import type { Event, Interrupt, Jump, Select } from '../flow/flow.js';
import { finishesEarly, stallsIn, type Machine, type Phase, type State } from '../schedule/machine.js';
import { remark, SECTIONS, type Context } from './context.js';
import { Handshake } from './handshake.js';
import type { Storage } from './storage.js';
import { Timer } from './timer.js';

export class Controller {
  readonly handshakes: readonly Handshake[];
  readonly state: Signal;
  /** High in a step's last cycle, unless it is interrupted. */
  readonly advance: Signal;
  /** High in a step's last cycle, however it ends. */
  readonly stepEnds: Net;
  readonly interruptFires = new Map<Interrupt, Net>();
  private readonly machine: Machine;
  private readonly codes = new Map<State | undefined, Constant>();
  private readonly activeIn = new Map<Phase, Net>();
  private readonly stalling = new Set<State>();
  private readonly stalls: Net[] = [];
  private readonly working: Net[] = [];
  private readonly interrupted: Net;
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
    this.state = builder.register(builder.signal('state', width), this.codeAfter(start));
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

  begins(phase: Phase): Net {
    return and(this.active(phase), this.stalling.has(phase.state) ? this.firstCycle : HIGH);
  }

  ends(phase: Phase): Net {
    // The outcome of a select is active only in the cycle that decides it.
    const decided = phase.parent?.end.kind === 'select';
    const { state } = phase;
    return and(
      this.active(phase),
      !decided && (this.stalling.has(state) || state.region.interrupts.length > 0) ? this.advance : HIGH,
    );
  }

  /** A unit that is at work holds up its step. */
  stallWhile(busy: Net): void {
    this.stalls.push(busy);
    this.working.push(busy);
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
      this.timer.finish(this.stepEnds);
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
    if (state.phases.some((phase) => stallsIn(phase, this.machine.schedule) > 0)) this.stalling.add(state);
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
      const elapsed = this.timer.elapsed(phase, active, event.delay);
      if (event.kind === 'pause') this.stalls.push(and(active, not(elapsed)));
      else this.handshakes[event.gate].require(active, elapsed, remember);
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
    let open = and(active, this.timer.elapsed(phase, active, delay), not(interrupted));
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
