// The equations of a circuit under every environment that keeps the handshake rules.
import { eventLabel } from '../../../simulators/process/state-space.js';
import { FALSE, not, TRUE, type Bdd, type Edge } from '../../../solvers/bdd/bdd.js';
import type { Assignment } from '../../../solvers/bdd/inspect.js';
import { nextOf } from '../../../solvers/bdd/steps.js';
import {
  biased,
  constant,
  equal,
  less,
  select,
  valueOf,
  wordOf,
  type Word,
} from '../../../solvers/bdd/words.js';
import { InputError } from '../../../spec/diagnostics.js';
import { INTERNAL } from '../../../spec/lts/state-space.js';
import type { Signal } from '../../../spec/netlist/netlist.js';
import { intType, rangeOf, scalarsOf, totalWidth, unpack, type Type } from '../../../spec/process/types.js';
import type { Channel, Field, Layout, Slot } from './circuit-layout.js';
import { replayCircuit } from './circuit-replay.js';
import type { DrivenCircuit } from './circuit.js';
import type { Equations } from './intensional.js';
import { Logic } from './logic.js';

/** The flag, and then the values with the last one's bits first. */
const variablesOf = ({ flag, values }: Slot): number[] =>
  [flag, ...values.toReversed()].flatMap(({ variables }) => variables);

export function equationsOf(bdd: Bdd, layout: Layout, circuit: DrivenCircuit): Equations {
  const { harness, channels, fields, unstarted } = layout;
  const withRole = (role: Field['role']): number[] =>
    fields.flatMap((field) => (field.role === role ? field.variables : []));
  const [bits, locals] = [withRole('state'), withRole('local')];
  const events = channels.flatMap(({ event }) => (event ? variablesOf(event) : []));
  const mark = bdd.mark();
  const edge = new ClockEdge(bdd, layout, circuit);

  // A step is the choice of a start, or shows an event that is pending, or else is a clock edge.
  const starting = unstarted ? bdd.variable(unstarted.variables[0]) : FALSE;
  const waiting = channels.map(({ pending }, i) =>
    pending ? wordOf(bdd, variablesOf(pending)) : constant(0, edge.fired[i].length),
  );
  const clocks = not(bdd.any([starting, ...waiting.map(([flag]) => flag)]));
  const [updates, labelling] = [[] as Edge[], [] as Edge[]];
  const define = (into: Edge[], variables: readonly number[], value: Word, unless = FALSE): void =>
    variables.forEach((variable, i) => into.push(bdd.or(unless, bdd.iff(bdd.variable(variable), value[i]))));
  for (const { variables, next, isRegister } of edge.kept) {
    const value = select(bdd, clocks, next, wordOf(bdd, variables));
    define(updates, nextOf(variables), value, isRegister ? starting : FALSE);
  }
  let earlier = FALSE;
  channels.forEach(({ pending, event }, i) => {
    const due = select(bdd, clocks, edge.fired[i], waiting[i]);
    if (pending) define(updates, nextOf(variablesOf(pending)), masked(bdd, earlier, due));
    if (event) define(labelling, variablesOf(event), masked(bdd, not(earlier), due));
    earlier = bdd.or(earlier, due[0]);
  });
  if (unstarted)
    updates.push(
      not(bdd.variable(unstarted.variables[0] + 1)),
      bdd.or(not(starting), startsOf(bdd, layout, 1)),
    );

  const rules = [...edge.rules, ...edge.unseenOffers(locals), circuit.dropIdle ? not(edge.idle()) : TRUE];
  const constraints = rules.map((rule) => bdd.or(not(clocks), rule));
  const others = bits.filter((bit) => unstarted || !edge.registerBits.has(bit));
  const blank = bdd.cube(others, (bit) => Number(bit === unstarted?.variables[0]));
  const initial = unstarted ? blank : bdd.and(blank, startsOf(bdd, layout, 0));
  const terminated = harness.done ? bdd.forall(edge.logic.valueOf(harness.done)[0], bdd.cube(locals)) : FALSE;
  const flags = channels.flatMap(({ event }) => event?.flag.variables ?? []);
  // Without pins, or with a choice of starts or a hidden gate, a step may show nothing.
  const canBeSilent = unstarted || harness.pins.length === 0 || flags.length < channels.length;
  const internal = canBeSilent ? bdd.cube(flags, () => 0) : FALSE;
  bdd.release(mark, [...constraints, ...updates, ...labelling, initial, terminated, internal]);

  const labelOf = (assignment: Assignment): string => {
    const { name, types, event } =
      channels.find((own) => own.event && assignment[own.event.flag.variables[0]]) ?? {};
    if (!event) return INTERNAL;
    const shown = event.values.length > 0 ? types! : [];
    return eventLabel(name!, shown, unpack(shown, valueOf(variablesOf(event).slice(1), assignment)));
  };
  const runOf: NonNullable<Equations['runOf']> = (transitions, loop) =>
    replayCircuit(layout, circuit.visibility, transitions, transitions.map(labelOf), loop);
  return {
    ...{ bdd, bits, initial, events, locals, constraints, updates, labelling, internal, terminated, labelOf },
    replay: runOf,
    runOf,
    advice: 'bound its inputs with --range, or use --hide',
  };
}

function masked(bdd: Bdd, condition: Edge, word: Word): Word {
  return word.map((bit) => bdd.and(condition, bit));
}

/** Over the registers, or with an offset of 1 over their next values. */
function startsOf(bdd: Bdd, { harness, module, sources }: Layout, offset: number): Edge {
  const reset = new Map(module.registers.map(({ signal, resetValue }) => [signal, resetValue.value]));
  return bdd.any(
    (harness.starts ?? [reset]).map((start) => {
      const values = new Map(
        [...start].flatMap(([signal, value]) =>
          sources
            .get(signal)!
            .variables.map((variable, bit) => [
              variable + offset,
              Number((BigInt(value) >> BigInt(bit)) & 1n),
            ]),
        ),
      );
      return bdd.cube(values.keys(), (variable) => values.get(variable)!);
    }),
  );
}

/** What one clock edge does, as functions of the state and the inputs. */
class ClockEdge {
  readonly logic: Logic;
  /** The registers and the offers, with their values after the edge. */
  readonly kept: { variables: readonly number[]; next: Word; isRegister: boolean }[] = [];
  readonly registerBits: ReadonlySet<number>;
  /** By channel, what it shows, in the layout of a slot. */
  readonly fired: Word[];
  /** What the environment must keep to. */
  readonly rules: Edge[] = [];
  private readonly after = new Map<Signal, Word>();

  constructor(
    private readonly bdd: Bdd,
    private readonly layout: Layout,
    private readonly circuit: DrivenCircuit,
  ) {
    const { harness, module, sources, channels } = layout;
    const values = new Map([...sources].map(([signal, { variables }]) => [signal, wordOf(bdd, variables)]));
    for (const reset of [module.reset, harness.reset])
      if (reset) values.set(reset.signal, [Number(reset.activeLow)]);
    this.logic = new Logic(bdd, module, values);
    for (const register of module.registers) {
      const next = this.logic.nextOf(register);
      this.after.set(register.signal, next);
      this.kept.push({ variables: sources.get(register.signal)!.variables, next, isRegister: true });
    }
    this.registerBits = new Set(this.kept.flatMap(({ variables }) => variables));
    this.fired = channels.map((channel) => this.drive(channel));
    for (const { name, direction, signal } of harness.pins)
      if (direction === 'input')
        this.rules.push(this.inRange(name, [intType(signal.width, false)], values.get(signal)!));
  }

  /** An offer that makes no difference, whatever its value and whatever else is offered, may as well be made later. */
  unseenOffers(locals: readonly number[]): Edge[] {
    const { bdd, layout } = this;
    const offering = layout.channels.filter(({ offer }) => offer);
    if (offering.length === 0) return [];
    const effects = [...new Set([...this.after.values(), ...this.fired].flat())];
    const [legal, inputs] = [bdd.all(this.rules), bdd.cube(locals)];
    return offering.map(({ gate, signals, offer }) => {
      const own = [gate!.handshake!.valid, ...signals].flatMap(
        (signal) => layout.sources.get(signal)!.variables,
      );
      let seen = bdd.variable(offer!.flag.variables[0]);
      const mark = bdd.mark();
      for (const effect of effects) {
        const differs = bdd.xor(
          effect,
          bdd.restrict(effect, own, () => 0),
        );
        bdd.release(mark, [(seen = bdd.or(seen, bdd.andExists(legal, differs, inputs)))]);
      }
      return bdd.or(seen, not(bdd.variable(own[0])));
    });
  }

  /** No handshake completes and nothing changes. */
  idle(): Edge {
    const { bdd, layout } = this;
    return bdd.all([
      ...this.fired.map(([flag], i) => (layout.channels[i].gate ? not(flag) : TRUE)),
      ...this.kept.map(({ variables, next }) => equal(bdd, wordOf(bdd, variables), next)),
    ]);
  }

  private drive({ name, gate, types, signals, offer }: Channel): Word {
    const { bdd, logic } = this;
    const high = (signal: Signal | undefined): Edge => (signal ? logic.valueOf(signal)[0] : FALSE);
    const { handshake, direction, strobe } = gate ?? {};
    // A level output shows its new value only after the edge.
    const isLate = direction === 'output' && !handshake;
    const data = signals
      .toReversed()
      .flatMap((signal) => (isLate && this.after.get(signal)) || logic.valueOf(signal));
    const fires = !gate
      ? TRUE
      : handshake
        ? bdd.and(high(handshake.valid), high(handshake.ready))
        : high(strobe);
    if (offer) {
      const [variables, offered] = [variablesOf(offer), [high(handshake!.valid), ...data]];
      const held = wordOf(bdd, variables);
      const fresh = bdd.ite(offered[0], this.inRange(name, types, data), not(bdd.any(data)));
      this.rules.push(bdd.ite(held[0], equal(bdd, held, offered), fresh));
      this.kept.push({ variables, next: masked(bdd, not(fires), offered), isRegister: false });
    } else if (direction === 'input') this.rules.push(this.inRange(name, types, data));
    return [fires, ...masked(bdd, fires, data)];
  }

  private inRange(name: string, types: readonly Type[], data: Word): Edge {
    const { bdd } = this;
    let low = totalWidth(types);
    const bounds = types.flatMap(scalarsOf).flatMap((type) => {
      const [lowest, highest] = rangeOf(type);
      const [from, to] = (type.kind === 'int' && this.circuit.ranges.get(name)) || [lowest, highest];
      if (from > highest || to < lowest) throw InputError.of('--range leaves an input no value');
      low -= type.width;
      const [value, least, most] = [
        data.slice(low, low + type.width),
        constant(from > lowest ? from : lowest, type.width),
        constant(to < highest ? to : highest, type.width),
      ].map((word) => (type.signed ? biased(word) : word));
      return [not(less(bdd, value, least)), not(less(bdd, most, value))];
    });
    return bdd.all(bounds);
  }
}
