// A pipeline's functional units. After a stall two iterations can want a shared unit at once: the older one gets it.
import type { ModuleBuilder } from '../../spec/netlist/builder.js';
import type { Net } from '../../spec/netlist/netlist.js';
import { and, arithmetic, concat, constant, mux } from '../../spec/netlist/nets.js';
import type { BinaryKind } from '../flow/values.js';
import { binaryLogic, logicOf } from '../rtl/operators.js';
import { latencyOf } from '../schedule/resources.js';
import type { Operation } from './body.js';
import { grouped } from './groups.js';
import type { ModuloSchedule } from './modulo.js';
import type { Stages } from './stages.js';
import type { Values } from './values.js';

type Unit = ModuloSchedule['units'][number];

export class PipelineUnits {
  readonly names = new Map<Operation, string>();
  private readonly pending: (() => void)[] = [];

  /** Gives each result a wire. `build` drives those, once all that they read has an origin. */
  constructor(
    private readonly builder: ModuleBuilder,
    private readonly schedule: ModuloSchedule,
    private readonly stages: Stages,
    private readonly values: Values,
    describe: (operation: Operation) => string,
  ) {
    for (const [unitClass, units] of grouped(schedule.units, (unit) => unit.unitClass))
      units.forEach(({ operations }, i) =>
        operations.forEach((operation) => this.names.set(operation, `${unitClass}${i}`)),
      );
    const results = new Map<Operation, Net>();
    const operations = schedule.body.items.filter((item) => item.kind === 'operation');
    for (const unit of schedule.units) {
      this.arbitrate(unit);
      this.pending.push(() => this.compute(unit).forEach((net, operation) => results.set(operation, net)));
    }
    for (const operation of operations) {
      const name = `${values.nameOf(operation)}_next`;
      const net = builder.signal(name, operation.width, describe(operation));
      values.define(operation, { step: this.stepOf(operation) + this.stagesOf(operation) - 1, net });
      this.pending.push(() =>
        builder.assign(
          net,
          results.get(operation) ?? logicOf(builder, operation.value, this.operandsOf(operation), name),
        ),
      );
    }
  }

  build(): void {
    for (const step of this.pending) step();
  }

  private stepOf(operation: Operation): number {
    return this.schedule.stepOf.get(operation)!;
  }

  /** A product is spread over its steps. Any other result is there at once, and then only passed on. */
  private stagesOf({ value }: Operation): number {
    return value.operator === '*' ? latencyOf(value, this.schedule.resources) : 1;
  }

  private operandsOf(operation: Operation): Net[] {
    return operation.operands.map((operand) => this.values.read(operand, this.stepOf(operation)));
  }

  private arbitrate({ operations }: Unit): void {
    const { occupied } = this.stages;
    const steps = operations.map((operation) => this.stepOf(operation)).sort((a, b) => a - b);
    for (let stage = 0; stage < this.stagesOf(operations[0]); stage++) {
      for (const step of steps) {
        const rivals = steps
          .filter((other) => other > step + this.schedule.ii)
          .map((other) => occupied[other + stage]);
        if (rivals.length > 0)
          this.stages.wait(step + stage, and(occupied[step + stage], this.builder.any('busy', rivals)));
      }
    }
  }

  /** The operand of whichever operation is furthest on. */
  private chosen(
    name: string,
    operations: readonly Operation[],
    stage: number,
    netOf: (operation: Operation) => Net,
  ): Net {
    const [first, ...others] = operations.toSorted((a, b) => this.stepOf(a) - this.stepOf(b));
    return others.reduce((rest, operation, i) => {
      const net = mux(this.stages.occupied[this.stepOf(operation) + stage], netOf(operation), rest);
      return i % 8 === 7 || i === others.length - 1 ? this.builder.share(name, net) : net;
    }, netOf(first));
  }

  /** Empty for a unit that is just one operation's logic. */
  private compute({ operations }: Unit): Map<Operation, Net> {
    const { builder } = this;
    const [first] = operations;
    const count = this.stagesOf(first);
    if (operations.length === 1 && count === 1) return new Map();
    const name = this.names.get(first)!;
    const widest = (i: number): number =>
      operations.reduce((width, { operands }) => Math.max(width, operands[i].width), 0);
    const widths =
      count > 1
        ? Array<number>(2).fill(Math.max(widest(0), widest(1), ...operations.map(({ width }) => width)))
        : [widest(0), Math.max(widest(0), widest(1))];
    const operandsIn = (stage: number): Net[] =>
      widths.map((width, i) =>
        this.chosen(`${name}_${'ab'[i]}`, operations, stage, (operation) => {
          const net = this.values.read(operation.operands[i], this.stepOf(operation) + stage);
          return builder.resize(net, width, operation.value.operands[i].type.signed);
        }),
      );
    const product = count > 1 ? this.multiply(name, operations, count, operandsIn) : undefined;
    const [a, b] = product ? [] : operandsIn(0);
    return new Map(
      operations.map((operation) => {
        const { operator, operands } = operation.value;
        const second = (): Net =>
          operator === 'shl' || operator === 'shr' ? b : builder.slice(b, 0, a.width);
        const whole =
          product ?? binaryLogic(builder, operator as BinaryKind, operands[0].type.signed, a, second(), name);
        return [operation, builder.slice(builder.share(name, whole), 0, operation.width)];
      }),
    );
  }

  /** Each stage adds the product with one more slice of `b`. The sums are each operation's own, since it may be held. */
  private multiply(
    name: string,
    operations: readonly Operation[],
    count: number,
    operandsIn: (stage: number) => Net[],
  ): Net {
    const { builder } = this;
    let sum: Net | undefined;
    for (let stage = 0; stage < count; stage++) {
      const [a, b] = operandsIn(stage);
      const share = Math.ceil(a.width / count);
      const [low, rest] = [stage * share, a.width - stage * share];
      const earlier = sum && builder.share(`${name}_sum`, sum);
      sum = !earlier
        ? constant(0, a.width)
        : this.chosen(`${name}_so_far`, operations, stage, (operation) => {
            const register = builder.register(builder.signal(`${name}_sum${stage}`, a.width));
            builder.write(register, this.stages.moves[this.stepOf(operation) + stage - 1], earlier);
            return register;
          });
      if (rest <= 0) continue;
      const digits = builder.resize(builder.slice(b, low, Math.min(share, rest)), rest, false);
      const partial = arithmetic('mul', builder.slice(a, 0, rest), digits);
      sum = arithmetic('add', sum, low > 0 ? concat([partial, constant(0, low)]) : partial);
    }
    return sum!;
  }
}
