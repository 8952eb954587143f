import type { Case, ModuleBuilder } from '../../spec/netlist/builder.js';
import type { Net, Signal } from '../../spec/netlist/netlist.js';
import { and, constant, HIGH, LOW, not, or } from '../../spec/netlist/nets.js';
import type { GatePort } from '../../spec/netlist/ports.js';
import { SECTIONS } from './context.js';

/** The logic of one gate. The controller says when the gate has an event, and then calls `finish`. */
export class Handshake {
  /** Whether the other side is there: an input's `valid` or an output's `ready`. */
  readonly partner: Net;
  /** High in the one cycle in which the step's event on this gate happens. */
  readonly fires: Signal;
  /** High from then to the end of the step. Absent if the event always ends its step. */
  happened?: Signal;
  private readonly due: Net[] = [];
  private readonly open: Net[] = [];
  private readonly extraOffers: Net[] = [];
  private readonly sent: Case[] = [];

  constructor(
    private readonly builder: ModuleBuilder,
    private readonly port: GatePort,
    private readonly initial: bigint,
  ) {
    const { name, direction, handshake } = port;
    this.partner = handshake ? handshake[direction === 'input' ? 'valid' : 'ready'] : HIGH;
    this.fires = builder.signal(`${name}_fires`, 1);
  }

  /** An event that a step cannot end without. */
  require(active: Net, elapsed: Net, remember: boolean): void {
    const { builder, port } = this;
    this.due.push(active);
    this.open.push(and(active, elapsed));
    if (remember)
      this.happened ??= builder.register(
        builder.signal(`${port.name}_happened`, 1, `this step's event on ${port.name} is over`),
      );
  }

  /** An event that is one arm of a choice, or an interrupt. */
  offer(when: Net): void {
    this.extraOffers.push(when);
  }

  send(when: Net, value: Net): void {
    this.sent.push({ when, value });
  }

  /** Drives the ports, and returns when the gate holds up its step. */
  finish(interrupted: Net, stepEnds: Net): Net {
    const { builder, happened } = this;
    const { name, direction, handshake, data } = this.port;
    const due = builder.label(`${name}_due`, builder.any(`${name}_due`, this.due));
    const open = this.open.every((net, i) => net === this.due[i])
      ? due
      : builder.any(`${name}_open`, this.open);
    const offered = builder.label(`${name}_offered`, and(open, not(happened ?? LOW), not(interrupted)));
    builder.assign(this.fires, and(offered, this.partner));
    if (happened) {
      builder.write(happened, this.fires, HIGH);
      builder.write(happened, stepEnds, LOW);
    }
    builder.section(SECTIONS.ports, () => {
      if (handshake) {
        const mine = handshake[direction === 'input' ? 'ready' : 'valid'];
        builder.assign(
          mine,
          and(builder.any(`${name}_offer`, [offered, ...this.extraOffers]), builder.outOfReset),
        );
      }
      if (direction === 'input' || !data) return;
      const value = this.sent.length > 0 ? builder.select(data.name, this.sent) : constant(0, data.width);
      if (handshake) builder.assign(data, value);
      else
        builder.write(builder.register(data, this.initial), this.fires, builder.share(`${name}_next`, value));
    });
    return and(due, not(or(this.fires, happened ?? LOW)));
  }
}
