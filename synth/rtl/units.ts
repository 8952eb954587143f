// The functional units, with a multiplexer on each operand.
import type { ModuleBuilder } from '../../spec/netlist/builder.js';
import type { Net } from '../../spec/netlist/netlist.js';
import { arithmetic, concat, constant, HIGH, LOW } from '../../spec/netlist/nets.js';
import { contestedUnits, operandsAt, operandWidth, type Unit } from '../bind/binding.js';
import { significant } from '../bind/ranges.js';
import type { BinaryKind, Computed, Memory } from '../flow/values.js';
import { finishesEarly, type Phase, type State } from '../schedule/machine.js';
import { isSequential, latencyOf } from '../schedule/resources.js';
import { remark, type Context } from './context.js';
import type { Controller } from './controller.js';
import { buildDivider } from './divider.js';
import { buildMemory } from './memories.js';
import { binaryLogic, logicOf } from './operators.js';
import type { Storage } from './storage.js';

const WORDS: Readonly<Record<BinaryKind, string>> = {
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '/': 'div',
  mod: 'mod',
  shl: 'shl',
  shr: 'shr',
  and: 'and',
  or: 'or',
  xor: 'xor',
  '=': 'eq',
  '<': 'lt',
};

export class Units {
  readonly names = new Map<Unit, string>();
  readonly memoryNames = new Map<Memory, string>();
  /** Valid throughout the step in which an operation finishes, or for a sequential one in its last cycle. */
  readonly results = new Map<Computed, Net>();
  private readonly phaseOf = new Map<Computed, Phase>();
  private readonly contested = new Map<State, Set<Unit>>();
  private readonly counts = new Map<string, number>();

  constructor(
    private readonly context: Context,
    private readonly storage: Storage,
    private readonly controller: Controller,
  ) {
    const { builder, binding, labels } = context;
    for (const phase of binding.machine.states.flatMap(({ phases }) => phases))
      for (const operation of phase.starting) this.phaseOf.set(operation, phase);
    for (const state of binding.machine.states)
      this.contested.set(state, contestedUnits(binding.unitOf, state));
    for (const memory of binding.machine.schedule.flow.memories ?? []) {
      const accesses = [...this.phaseOf].filter(([operation]) => operation.memory === memory);
      const { name, loaded } = buildMemory(context, storage, controller, memory, accesses);
      this.memoryNames.set(memory, name);
      for (const [operation] of accesses) this.results.set(operation, loaded);
    }
    for (const operation of this.phaseOf.keys()) {
      if (operation.memory) continue;
      const unit = binding.unitOf.get(operation);
      const name = `${operation.names[0] ?? labels.name(operation)}_next`;
      if (!unit)
        this.results.set(
          operation,
          builder.share(
            name,
            logicOf(
              builder,
              operation,
              operation.operands.map((operand) =>
                storage.readIn(this.phaseOf.get(operation)!.state, operand),
              ),
              name,
            ),
          ),
        );
      else if (!this.names.has(unit)) this.build(unit);
    }
  }

  private build(unit: Unit): void {
    const { builder, binding, labels } = this.context;
    const { resources } = binding.machine.schedule;
    const { operations } = unit;
    const name = this.nameOf(unit);
    const active = (operation: Computed): Net => this.controller.active(this.phaseOf.get(operation)!);
    const chosen = (operation: Computed): Net => {
      const { state } = this.phaseOf.get(operation)!;
      return this.contested.get(state)!.has(unit)
        ? active(operation)
        : this.controller.active(state.phases[0]);
    };
    const widest = (operand: number): number => operandWidth(binding, unit, operand);
    const onlyShifts = operations.every(({ operator }) => operator === 'shl' || operator === 'shr');
    // Narrower operands are extended by their own sign, and their results cut back.
    const [a, b] = [widest(0), onlyShifts ? widest(1) : Math.max(widest(0), widest(1))].map((width, i) => {
      const cases = operations.map((operation) => {
        const operand = operandsAt(unit, operation)[i];
        return {
          when: chosen(operation),
          value: builder.resize(
            this.storage.readIn(this.phaseOf.get(operation)!.state, operand),
            width,
            operand.type.signed,
          ),
        };
      });
      const label = `${name}_${'ab'[i]}`;
      const chosenNet = builder.select(label, cases);
      const isPadded =
        operations.length === 1 &&
        ['or', 'xor'].includes(operations[0].operator) &&
        chosenNet.kind === 'operation' &&
        chosenNet.operator === 'concat';
      return isPadded ? chosenNet : builder.label(label, chosenNet);
    });

    let resultOf: (operation: Computed) => Net;
    if (isSequential(operations[0], resources)) {
      const signed = builder.select(
        `${name}_signed`,
        operations.map((operation) => ({
          when: chosen(operation),
          value: operation.type.signed ? HIGH : LOW,
        })),
      );
      const run = builder.share(`${name}_run`, builder.any(`${name}_run`, operations.map(active)));
      const phases = operations.map((operation) => this.phaseOf.get(operation)!);
      const alone = !phases.some((phase) => finishesEarly(phase, binding.machine.schedule));
      const divider = buildDivider(builder, name, {
        a,
        b,
        run,
        signed: builder.share(`${name}_signed`, signed),
        stepEnds: this.controller.stepEnds,
        interrupted: alone ? this.controller.interrupted : undefined,
        steadyDivisor: operations.every((operation) => binding.lifetimes.steadyDivisors.has(operation)),
      });
      this.controller.stallWhile(divider.busy, divider.finished, phases);
      resultOf = ({ operator }) => (operator === '/' ? divider.quotient : divider.remainder);
    } else {
      const stages = new Stages(builder, this.controller.advance, latencyOf(operations[0], resources));
      const functions = new Map<string, Net>();
      const several = new Set(operations.map(functionOf)).size > 1;
      resultOf = (operation) => {
        const key = functionOf(operation);
        const label = several ? `${name}_${key}` : name;
        const comment =
          operations.length === 1
            ? remark(this.context, operation.span, labels.operation(operation))
            : undefined;
        if (!functions.has(key)) functions.set(key, stages.compute(operation, a, b, label, comment));
        return functions.get(key)!;
      };
    }
    for (const operation of operations) {
      const { width, signed } = significant(binding.ranges, operation);
      this.results.set(
        operation,
        builder.resize(builder.slice(resultOf(operation), 0, width), operation.type.width, signed),
      );
    }
  }

  private nameOf(unit: Unit): string {
    const words = new Set(unit.operations.map(({ operator }) => WORDS[operator as BinaryKind]));
    const stem = words.size === 1 && unit.unitClass === 'alu' ? [...words][0] : unit.unitClass;
    const number = this.counts.get(stem) ?? 0;
    this.counts.set(stem, number + 1);
    this.names.set(unit, `${stem}${number}`);
    return `${stem}${number}`;
  }
}

/** Operations with the same function share their logic within a unit. */
function functionOf({ operator, operands }: Computed): string {
  const signMatters = ['/', 'mod', 'shr', '<'].includes(operator);
  return `${signMatters && operands[0].type.signed ? 's' : ''}${WORDS[operator as BinaryKind]}`;
}

/** A unit that takes several steps has registers between them, so it needs no multi-cycle timing constraint. */
class Stages {
  constructor(
    private readonly builder: ModuleBuilder,
    private readonly advance: Net,
    private readonly latency: number,
  ) {}

  compute({ operator, operands }: Computed, a: Net, b: Net, name: string, comment?: string): Net {
    const { builder } = this;
    if (operator === '*' && this.latency > 1) return builder.share(name, this.multiply(a, b, name), comment);
    const second = operator === 'shl' || operator === 'shr' ? b : builder.slice(b, 0, a.width);
    const logic = binaryLogic(builder, operator as BinaryKind, operands[0].type.signed, a, second, name);
    let result: Net = builder.share(name, logic, comment);
    for (let stage = 1; stage < this.latency; stage++) result = this.delayed(result, `${name}_stage${stage}`);
    return result;
  }

  /** Each stage adds the product of `a` and one more slice of `b`. */
  private multiply(a: Net, b: Net, name: string): Net {
    const { builder, latency } = this;
    const { width } = a;
    const share = Math.ceil(width / latency);
    let sum: Net = constant(0, width);
    for (let stage = 0, low = 0; stage < latency; stage++, low += share) {
      if (stage > 0) sum = this.delayed(sum, `${name}_sum${stage}`);
      if (low >= width) continue;
      const rest = width - low;
      if (stage > 0)
        [a, b] = [
          this.delayed(builder.slice(a, 0, rest), `${name}_a${stage}`),
          this.delayed(builder.slice(b, share, rest), `${name}_b${stage}`),
        ];
      const partial = arithmetic(
        'mul',
        a,
        builder.resize(builder.slice(b, 0, Math.min(share, rest)), rest, false),
      );
      sum = arithmetic('add', sum, low > 0 ? concat([partial, constant(0, low)]) : partial);
    }
    return sum;
  }

  private delayed(net: Net, name: string): Net {
    if (net.kind === 'constant') return net;
    const register = this.builder.register(this.builder.signal(name, net.width));
    this.builder.write(register, this.advance, net);
    return register;
  }
}
