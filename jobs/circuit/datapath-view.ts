// Which of a controller's registers, units and ports feed which.
import type { DatapathNode, DatapathView } from '../../figures/circuit/view.js';
import { totalWidth } from '../../spec/process/types.js';
import { operandsAt, operandWidth, type Binding, type Unit } from '../../synth/bind/binding.js';
import { definedIn } from '../../synth/bind/lifetimes.js';
import { readsOfDecision, type Event, type Jump } from '../../synth/flow/flow.js';
import { sourcesOf, type Computed, type Memory, type Value } from '../../synth/flow/values.js';
import { lineage, type Phase } from '../../synth/schedule/machine.js';
import type { ControllerDesign } from '../../synth/design.js';
import { Diagram } from './diagram.js';

export function operatorsOf(binding: Binding, unit: Unit): { operators: string; width: number } {
  const operators = new Set(unit.operations.map(({ operator }) => operator));
  return { operators: [...operators].join(' '), width: operandWidth(binding, unit, 0) };
}

export function datapathView(design: ControllerDesign): {
  datapath: DatapathView;
  multiplexerInputs: number;
} {
  const { machine } = design.binding;
  const wiring = new Interconnect(design);
  for (const { interrupts } of machine.schedule.flow.regions) {
    for (const { event, jump } of interrupts) {
      wiring.event(event);
      wiring.arriving = new Set(event.values);
      wiring.jump(jump);
    }
  }
  for (const { phases } of machine.states) for (const phase of phases) wiring.phase(phase);
  return wiring.finish();
}

class Interconnect extends Diagram {
  /** The values of the step at hand, which are read from where they are made. */
  arriving: ReadonlySet<Value> = new Set();
  private readonly producers = new Map<Value, string>();
  private readonly tested = new Set<string>();

  constructor(private readonly design: ControllerDesign) {
    super();
  }

  phase(phase: Phase): void {
    const { end } = phase;
    const events = [...phase.events, ...(end.kind === 'select' ? end.arms.map((arm) => arm.event) : [])];
    this.arriving = new Set(lineage(phase).flatMap(definedIn));
    for (const event of events) if (event.kind === 'input') this.event(event);
    for (const operation of phase.starting) this.operation(operation);
    for (const event of events) if (event.kind !== 'input') this.event(event);
    for (const source of sourcesOf(events.map(({ delay }) => delay))) this.tested.add(this.origin(source));
    if (end.kind === 'jump') this.jump(end);
    if (end.kind === 'branch' || end.kind === 'select')
      for (const source of sourcesOf(readsOfDecision(end))) this.tested.add(this.origin(source));
  }

  event({ kind, gate, values }: Event): void {
    if (kind === 'pause' || values.length === 0) return;
    const { data, types } = this.design.rtl.gates[gate];
    const port = this.node(kind, data!.name, totalWidth(types));
    if (kind === 'output') this.connect(port, 0, this.origins(values));
    else for (const value of values) this.produce(value, port);
  }

  jump({ target, args }: Jump): void {
    args.forEach((arg, i) => {
      const register = this.register(target!.parameters[i])!;
      if (this.register(arg) !== register) this.connect(register, 0, this.origins([arg]));
    });
  }

  override finish(): ReturnType<Diagram['finish']> {
    for (const from of this.tested) this.connect(this.node('controller', 'controller', 1), 0, [from]);
    return super.finish();
  }

  private operation(operation: Computed): void {
    const { binding, rtl } = this.design;
    if (operation.memory) return this.access(operation, operation.memory);
    const unit = binding.unitOf.get(operation);
    const known = unit && this.nodes.get(`unit ${rtl.unitNames.get(unit)}`);
    const shape = unit && !known ? operatorsOf(binding, unit) : undefined;
    const node =
      known ??
      (shape
        ? this.node('unit', rtl.unitNames.get(unit!)!, shape.width, shape.operators)
        : this.node(
            'logic',
            operation.operator === 'if' ? 'if' : 'index',
            operation.type.width,
            undefined,
            operation.id,
          ));
    operandsAt(unit, operation).forEach((operand, i) => this.connect(node, i, this.origins([operand])));
    this.produce(operation, node);
  }

  /** A RAM's inputs are the address that it reads, the address that it writes, and the word. */
  private access(operation: Computed, memory: Memory): void {
    const { word, depth } = memory;
    const node = this.node(
      'memory',
      this.design.rtl.memoryNames.get(memory)!,
      word.width,
      `RAM, ${depth} × ${word.width} bit`,
    );
    const first = operation.operator === 'load' ? 0 : 1;
    operation.operands
      .slice(0, 2)
      .forEach((operand, i) => this.connect(node, first + i, this.origins([operand])));
    for (const source of sourcesOf(operation.operands.slice(2))) this.tested.add(this.origin(source));
    this.produce(operation, node);
  }

  private produce(value: Value, node: DatapathNode): void {
    this.producers.set(value, node.id);
    const register = this.register(value);
    if (register) this.connect(register, 0, [node.id]);
  }

  private origin(source: Value): string {
    return this.arriving.has(source) ? this.producers.get(source)! : this.register(source)!.id;
  }

  private origins(values: readonly Value[]): string[] {
    const sources = sourcesOf(values).map((source) => this.origin(source));
    if (sources.length > 0) return sources;
    const text = values.slice(0, 3).map((value) => this.design.rtl.labels.value(value));
    return [this.node('constant', text.join(':'), values[0].type.width).id];
  }

  private register(value: Value): DatapathNode | undefined {
    const register = this.design.binding.registerOf.get(value);
    return (
      register && this.node('register', this.design.rtl.registerSignals.get(register)!.name, register.width)
    );
  }
}
