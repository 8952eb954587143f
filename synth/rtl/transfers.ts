// What is written to the data registers, and when. A later write beats an earlier one, so a jump beats the
// rest of its step, and an interrupt beats everything.
import type { Net, Signal, Write } from '../../spec/netlist/netlist.js';
import { and, isConstant, mux, slice } from '../../spec/netlist/nets.js';
import type { GatePort } from '../../spec/netlist/ports.js';
import type { Event, Jump } from '../flow/flow.js';
import type { Value } from '../flow/values.js';
import { armEvent, finishesEarly, lineage, type Phase } from '../schedule/machine.js';
import { remark, SECTIONS, type Context } from './context.js';
import type { Controller } from './controller.js';
import type { Storage } from './storage.js';
import type { Units } from './units.js';

type Move = Write & { readonly register: Signal };

export class Transfers {
  constructor(
    private readonly context: Context,
    private readonly storage: Storage,
    private readonly controller: Controller,
    private readonly units: Units,
    private readonly ports: readonly GatePort[],
  ) {}

  build(): void {
    const { controller } = this;
    const phases = this.context.binding.machine.states.flatMap((state) => state.phases);
    for (const phase of phases) this.results(phase);
    const { builder } = this.context;
    for (const phase of this.storage.forwarded.size > 0 ? phases : []) {
      for (const [value, net] of this.fresh(phase)) {
        const signal = this.storage.forwarded.get(value);
        if (signal) builder.section(SECTIONS.datapath, () => builder.assign(signal, net));
      }
    }
    const moves = phases.flatMap((phase) =>
      phase.end.kind === 'jump'
        ? this.jump(
            phase.end,
            controller.ends(phase),
            new Map(lineage(phase).flatMap((above) => this.fresh(above))),
          )
        : [],
    );
    // Jumps exclude each other. A last write of the reset value becomes part of a flip-flop's own reset.
    const resets = ({ register, value }: Move): number =>
      Number(isConstant(value, this.storage.resetValues.get(register)!.value));
    moves.sort((a, b) => resets(a) - resets(b));
    for (const [{ event, jump }, fires] of controller.interruptFires)
      moves.push(...this.jump(jump, fires, new Map(this.received(event))));
    for (const { register, enable, value, comment } of moves) builder.write(register, enable, value, comment);
  }

  private results(phase: Phase): void {
    const { controller, context } = this;
    const store = (value: Value, enable: Net, net: Net, describe: () => string): void => {
      const register = this.storage.register(value);
      if (register)
        context.builder.write(register, enable, context.builder.slice(net, 0, register.width), describe());
    };
    const arm = armEvent(phase);
    for (const event of arm ? [arm] : phase.events) {
      const enable =
        arm || event.kind !== 'input'
          ? controller.active(phase)
          : !finishesEarly(phase, context.binding.machine.schedule)
            ? controller.ends(phase)
            : and(controller.active(phase), controller.handshakes[event.gate].fires);
      for (const [value, net] of this.received(event))
        store(value, enable, net, () => remark(context, event.span, context.labels.event(event)));
    }
    for (const operation of phase.finishing) {
      const enable = context.binding.lifetimes.late.has(operation)
        ? controller.ends(phase)
        : controller.begins(phase);
      store(operation, enable, this.units.results.get(operation)!, () =>
        remark(context, operation.span, context.labels.operation(operation)),
      );
    }
  }

  /** The values that a phase makes, as they are in its last cycle. They may not have reached a register yet. */
  private fresh(phase: Phase): [Value, Net][] {
    const nets = phase.finishing.map((operation): [Value, Net] => [
      operation,
      this.units.results.get(operation)!,
    ]);
    const arm = armEvent(phase);
    const early =
      !arm && phase.events.length > 0 && finishesEarly(phase, this.context.binding.machine.schedule);
    for (const event of arm ? [arm] : phase.events) {
      for (const [value, net] of this.received(event)) {
        const register = this.storage.register(value);
        nets.push([
          value,
          early && register ? mux(this.controller.handshakes[event.gate].happened!, register, net) : net,
        ]);
      }
    }
    return nets;
  }

  private jump({ target, args, span }: Jump, enable: Net, arriving: Map<Value, Net>): Move[] {
    const { storage, context } = this;
    return args.flatMap((arg, i) => {
      const parameter = target!.parameters[i];
      const register = storage.register(parameter)!;
      // The value is there already, or its own write puts it there by the end of the step.
      if (storage.register(arg) === register) return [];
      const text = `${context.labels.name(parameter)} := ${arg.kind === 'operation' ? context.labels.definition(arg) : context.labels.value(arg)}`;
      return { register, enable, value: storage.read(arg, arriving), comment: remark(context, span, text) };
    });
  }

  /** The first value of an event is in the high bits of its port. */
  private received({ kind, gate, values }: Event): [Value, Net][] {
    const data = kind === 'input' ? this.ports[gate].data : undefined;
    let low = data?.width ?? 0;
    return data
      ? values.map((value) => [value, slice(data, (low -= value.type.width), value.type.width)])
      : [];
  }
}
