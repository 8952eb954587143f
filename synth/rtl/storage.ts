// The data registers, and the nets on which values are found.
import type { Constant, Net, Signal } from '../../spec/netlist/netlist.js';
import { constant, netKey } from '../../spec/netlist/nets.js';
import type { DataRegister } from '../bind/binding.js';
import { significant } from '../bind/ranges.js';
import { jumpsOf } from '../flow/flow.js';
import { wiringUnder, type Computed, type Value } from '../flow/values.js';
import type { State } from '../schedule/machine.js';
import { SECTIONS, type Context } from './context.js';
import { logicOf } from './operators.js';

/** Wiring whose text would be longer gets a wire of its own. */
const MAX_INLINE = 70;

export class Storage {
  readonly signals = new Map<DataRegister, Signal>();
  readonly resetValues = new Map<Signal, Constant>();
  /** The wires on which chained values are found within their own step. `Transfers` drives them. */
  readonly forwarded = new Map<Value, Signal>();
  private readonly inState = new Map<State, Map<Value, Net>>();
  private readonly stored = new Map<Value, Net>();

  constructor(private readonly context: Context) {
    const { builder, binding, labels } = context;
    const { start, regions } = binding.machine.schedule.flow;
    // A register that reset leaves unused starts with a constant that it is given later, so the two share their logic.
    const first = new Map<DataRegister | undefined, bigint>();
    for (const { target, args } of [start, ...regions.flatMap(jumpsOf)])
      args.forEach((arg, i) => {
        const register = binding.registerOf.get(target!.parameters[i]);
        if (arg.kind === 'constant' && !first.has(register)) first.set(register, arg.value);
      });
    for (const register of new Set(binding.registerOf.values())) {
      const { values, width } = register;
      const names = [...new Set(values.flatMap((value) => value.names.slice(0, 1)))];
      const held = [
        ...new Set(values.slice(0, 12).map((value) => `${labels.name(value)}:${value.type.name}`)),
      ];
      const comment = `holds ${held.slice(0, 6).join(', ')}${held.length > 6 || values.length > 12 ? ', ...' : ''}`;
      const name = names.length > 0 ? names.slice(0, 3).join('_') : labels.name(values[0]);
      const signal =
        names.length === 1 && !builder.names.isTaken(name)
          ? builder.userSignal(name, width, comment)
          : builder.signal(name, width, comment);
      this.signals.set(register, builder.register(signal, first.get(register)));
      this.resetValues.set(signal, constant(first.get(register) ?? 0n, width));
    }
    for (const [value, { state }] of binding.machine.origins) {
      if (!binding.lifetimes.chained.has(value)) continue;
      const name = `${value.names[0] ?? labels.name(value)}${binding.registerOf.has(value) ? '_now' : ''}`;
      const signal = builder.signal(name, value.type.width, `chained within ${state.name}`);
      this.forwarded.set(value, signal);
      if (!this.inState.has(state)) this.inState.set(state, new Map());
      this.inState.get(state)!.set(value, signal);
    }
  }

  register(value: Value): Signal | undefined {
    const register = this.context.binding.registerOf.get(value);
    return register && this.signals.get(register);
  }

  /** A value's net, for an operation, an event or a decision of a state. */
  readIn(state: State, value: Value): Net {
    return this.read(value, this.inState.get(state));
  }

  /** A value's net. `known` may hold nets that stand in for registers, and collects the results. */
  read(value: Value, known: Map<Value, Net> = this.stored): Net {
    if (value.kind === 'constant') return constant(value.value, value.type.width);
    if (known.has(value)) return known.get(value)!;
    if (value.kind !== 'wiring') {
      const [register, { builder, binding }] = [this.register(value)!, this.context];
      return builder.resize(register, value.type.width, significant(binding.ranges, value).signed);
    }
    for (const wiring of wiringUnder(value, known)) known.set(wiring, this.wire(wiring, known));
    return known.get(value)!;
  }

  private wire(value: Computed, known: Map<Value, Net>): Net {
    const { builder } = this.context;
    const name = value.names[0] ?? (value.type.kind === 'bool' ? 'test' : 'bits');
    const inputs = value.operands.map((operand) => this.read(operand, known));
    return builder.section(SECTIONS.wiring, () => {
      const logic = logicOf(builder, value, inputs, name);
      return value.names.length > 0 || netKey(logic).length > MAX_INLINE ? builder.share(name, logic) : logic;
    });
  }
}
