// A pipeline as the plain data that a controller's figures draw too.
import type { DatapathNode, Lifetime, PartView, ScheduleEntry } from '../../figures/circuit/view.js';
import type { Source } from '../../spec/source.js';
import type { PipelineDesign } from '../../synth/design.js';
import { wiringOf, type Item, type Node } from '../../synth/pipeline/body.js';
import { lengthOf } from '../../synth/pipeline/constraints.js';
import { labelOf } from '../../synth/pipeline/generate.js';
import type { PipelineRegister } from '../../synth/pipeline/values.js';
import { Diagram } from './diagram.js';

const ENTRY_KINDS = {
  input: 'input',
  output: 'output',
  operation: 'operation',
  test: 'test',
  carried: 'call',
} as const;

export function pipelineView(design: PipelineDesign, source: Source): PartView {
  return new PipelineViewer(design, source).view();
}

class PipelineViewer extends Diagram {
  private readonly registersOf = new Map<Node, PipelineRegister[]>();
  private readonly lastRead = new Map<PipelineRegister, number>();

  constructor(
    private readonly design: PipelineDesign,
    private readonly source: Source,
  ) {
    super();
    for (const register of design.rtl.registers)
      this.registersOf.set(register.node, [...(this.registersOf.get(register.node) ?? []), register]);
  }

  view(): PartView {
    const { schedule, rtl } = this.design;
    const { body, ii, steps } = schedule;
    const entries = body.items.map((item) => this.entry(item));
    for (const register of rtl.registers) {
      const earlier = rtl.registers.find(({ signal }) => signal === register.from);
      if (earlier) this.lastRead.set(earlier, Math.max(register.step, this.lastRead.get(earlier) ?? 0));
      const origin = earlier ? this.register(earlier) : this.producer(register.node);
      if (origin) this.connect(this.register(register), 0, [origin.id]);
    }
    const lifetimes = rtl.registers.map((register): Lifetime => {
      const { node, signal, step, from } = register;
      const isParameter = !from && (node.kind === 'carried' || node.kind === 'invariant');
      return {
        name: node.value ? rtl.labels.name(node.value) : 'test',
        register: signal.name,
        firstStep: isParameter ? Math.max(0, step + 1 - ii) : step + 1,
        lastStep: Math.max(step, this.lastRead.get(register) ?? step + 1) + 1,
        when: [],
        ...this.place(node),
      };
    });
    const units = schedule.units.map(({ operations }) => {
      const { label, detail, width } = this.producer(operations[0])!;
      return { name: label, operators: detail!, width, operations: operations.length };
    });
    return {
      steps,
      states: 0,
      ii,
      registers: rtl.registers.map(({ signal: { name, width } }) => ({ name, width })),
      units,
      regions: [
        {
          name: `${body.name}: an iteration starts every ${ii > 1 ? `${ii} cycles` : 'cycle'}`,
          firstStep: 1,
          lastStep: steps,
        },
      ],
      schedule: entries,
      lifetimes,
      controller: { states: [], transitions: [] },
      ...this.finish(),
    };
  }

  private place({ span: { start, end } }: Node): Pick<ScheduleEntry, 'line' | 'span'> {
    return { line: this.source.position(start).line, span: { start, end } };
  }

  private entry(item: Item): ScheduleEntry {
    const { schedule, rtl } = this.design;
    const step = schedule.stepOf.get(item)!;
    const own = rtl.registers.filter(({ node }) => (node.kind === 'received' ? node.from : node) === item);
    const part = item.kind === 'carried' ? own[0] && this.register(own[0]) : this.producer(item);
    const operands = item.kind === 'operation' ? item.operands.map((operand) => [operand]) : [item.operands];
    const reads = operands.map((nodes, input) => {
      const sources = [
        ...new Set([...nodes, ...wiringOf(nodes, () => false).flatMap((wiring) => wiring.operands)]),
      ];
      const held = sources.map((node) => this.holder(node, step));
      const origins = sources.flatMap(
        (node, i) => (held[i] ? this.register(held[i]) : this.producer(node))?.id ?? [],
      );
      const fixed = (): string =>
        this.node('constant', rtl.labels.value(nodes.at(-1)!.value!), nodes.at(-1)!.width).id;
      if (part && item.kind !== 'input')
        this.connect(part, input, origins.length > 0 || !nodes.at(-1)!.value ? origins : [fixed()]);
      return held.flatMap((register) => (register ? rtl.registers.indexOf(register) : []));
    });
    const [enable] = item.operands;
    const conditional = 'gate' in item && enable.kind !== 'constant';
    return {
      kind: ENTRY_KINDS[item.kind],
      label: labelOf(item, rtl.labels),
      firstStep: step + 1,
      lastStep: step + lengthOf(item, schedule.resources),
      resource:
        'gate' in item
          ? rtl.ports.get(item.gate)!.name
          : item.kind === 'operation'
            ? (rtl.unitNames.get(item) ?? 'logic')
            : item.kind === 'test'
              ? 'control'
              : 'next iteration',
      when: conditional ? [this.condition(enable)] : [],
      ...this.place(item),
      states: [],
      part: part?.id,
      reads,
      writes: own.filter(({ from }) => !from).map((register) => rtl.registers.indexOf(register)),
      reason: this.reason(item),
    };
  }

  /** The innermost outcome of an enable. */
  private condition(enable: Node, holds = true): string {
    if (enable.kind === 'test')
      return enable.value ? this.design.rtl.labels.outcome(enable.value, holds) : 'it is the last';
    if (enable.kind !== 'wiring' || enable.glue === 'or') return 'a branch leads here';
    return this.condition(enable.operands.at(-1)!, enable.glue !== 'not');
  }

  private reason(item: Item): ScheduleEntry['reason'] {
    const { schedule, rtl } = this.design;
    const constraint = schedule.reasonOf.get(item);
    const sharing =
      item.kind === 'operation' &&
      schedule.units.some(({ operations }) => operations.length > 1 && operations.includes(item));
    const unit = sharing ? ', and takes the first free slot of its unit' : '';
    if (!constraint) return { text: `needs nothing but the iteration's start${unit}` };
    const { from, across } = constraint;
    const text = `waits for ${labelOf(from, rtl.labels)}${across ? ' of the iteration before' : ''}${unit}`;
    return { text, after: schedule.body.items.indexOf(from) };
  }

  /** The register in which a step finds a value, unless it comes straight from its unit or port. */
  private holder(node: Node, step: number): PipelineRegister | undefined {
    const registers = this.registersOf.get(node) ?? [];
    const isParameter = node.kind === 'carried' || node.kind === 'invariant';
    const register =
      registers.findLast((other) => other.step < step) ?? (isParameter ? registers[0] : undefined);
    if (register) this.lastRead.set(register, Math.max(step, this.lastRead.get(register) ?? 0));
    return register;
  }

  private producer(node: Node): DatapathNode | undefined {
    const { schedule, rtl } = this.design;
    if (node.kind === 'received') return this.producer(node.from);
    if (node.kind === 'test') return this.node('controller', 'controller', 1);
    if ('gate' in node) {
      const data = rtl.ports.get(node.gate)!.data;
      return data && this.node(node.kind, data.name, data.width);
    }
    if (node.kind !== 'operation') return undefined;
    const name = rtl.unitNames.get(node);
    if (!name)
      return this.node(
        'logic',
        node.value.operator === 'if' ? 'if' : 'index',
        node.width,
        undefined,
        node.id,
      );
    if (this.nodes.has(`unit ${name}`)) return this.nodes.get(`unit ${name}`);
    const { operations } = schedule.units.find((unit) => unit.operations.includes(node))!;
    const operators = [...new Set(operations.map(({ value }) => value.operator))].join(' ');
    return this.node(
      'unit',
      name,
      Math.max(...operations.map(({ operands }) => operands[0].width)),
      operators,
    );
  }

  private register({ signal }: PipelineRegister): DatapathNode {
    return this.node('register', signal.name, signal.width);
  }
}
