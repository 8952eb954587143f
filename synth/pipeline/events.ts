// A pipeline's handshakes. An output's `valid` comes from registers alone.
import type { ModuleBuilder } from '../../spec/netlist/builder.js';
import type { Net, Signal } from '../../spec/netlist/netlist.js';
import { and, concat, constant, HIGH, LOW, not, or, slice } from '../../spec/netlist/nets.js';
import type { GatePort } from '../../spec/netlist/ports.js';
import { isAccess, type Access, type Received } from './body.js';
import type { ModuloSchedule } from './modulo.js';
import type { Stages } from './stages.js';
import type { Values } from './values.js';

interface Wires {
  readonly waits: Signal;
  readonly fires: Signal;
  /** Absent if the event always ends its step. */
  happened?: Signal;
}

export class PipelineEvents {
  private readonly wires = new Map<Access, Wires>();

  /** Every other wait must be known by now. */
  constructor(
    private readonly builder: ModuleBuilder,
    private readonly schedule: ModuloSchedule,
    private readonly stages: Stages,
    private readonly ports: ReadonlyMap<number, GatePort>,
    describe: (access: Access) => string,
  ) {
    for (const access of schedule.body.items.filter(isAccess)) {
      const waits = builder.signal(`${this.stem(access)}_waits`, 1);
      this.wires.set(access, {
        waits,
        fires: builder.signal(`${this.stem(access)}_fires`, 1, describe(access)),
      });
      stages.wait(this.stepOf(access), waits);
    }
    for (const [access, wires] of this.wires) {
      const step = this.stepOf(access);
      // An input is taken only while the later steps move.
      if (stages.waitsIn(step, access.kind === 'input' ? step + 1 : undefined) === 1) continue;
      wires.happened = builder.register(builder.signal(`${this.stem(access)}_happened`, 1));
      builder.write(wires.happened, wires.fires, HIGH);
      builder.write(wires.happened, stages.moves[step], LOW);
    }
  }

  defineInputs(values: Values, nodes: readonly Received[]): void {
    for (const node of nodes) {
      const net = slice(this.ports.get(node.from.gate)!.data!, node.low, node.width);
      values.define(node, { step: this.stepOf(node.from), net, early: this.wires.get(node.from) });
    }
  }

  /** Drives the ports of the gates, leaving out `except`. */
  build(values: Values, except?: GatePort): void {
    const { builder } = this;
    this.ports.forEach((port, gate) => {
      if (port === except) return;
      const { name, direction, data } = port;
      const { valid, ready } = port.handshake!;
      const accesses = [...this.wires.keys()].filter((access) => access.gate === gate);
      const offers = accesses.map((access) =>
        this.offer(access, values, direction === 'input' ? valid : ready),
      );
      builder.assign(
        direction === 'input' ? ready : valid,
        and(builder.any(`${name}_offer`, [LOW, ...offers]), builder.outOfReset),
      );
      if (direction === 'input' || !data) return;
      const cases = accesses.map((access, i) => ({
        when: offers[i],
        value: concat(access.operands.slice(1).map((operand) => values.read(operand, this.stepOf(access)))),
      }));
      builder.assign(data, cases.length > 0 ? builder.select(data.name, cases) : constant(0, data.width));
    });
  }

  private offer(access: Access, values: Values, partner: Net): Net {
    const { builder, stages } = this;
    const { waits, fires, happened } = this.wires.get(access)!;
    const step = this.stepOf(access);
    const due = and(stages.occupied[step], values.read(access.operands[0], step), not(happened ?? LOW));
    const earlier = new Set(access.after.filter((before) => this.stepOf(before) === step));
    for (const { after } of earlier)
      for (const before of after) if (this.stepOf(before) === step) earlier.add(before);
    const blocked = or(
      stages.heldAfter(step),
      ...[...earlier].map((before) => this.wires.get(before)!.waits),
    );
    const offered = builder.label(
      `${this.stem(access)}_offered`,
      access.kind === 'input' ? and(due, not(blocked)) : due,
    );
    builder.assign(fires, and(offered, partner));
    builder.assign(waits, and(due, not(fires)));
    return offered;
  }

  private stepOf(access: Access): number {
    return this.schedule.stepOf.get(access)!;
  }

  private stem(access: Access): string {
    return `${this.ports.get(access.gate)!.name}_${this.stepOf(access) + 1}`;
  }
}
