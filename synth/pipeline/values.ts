// The net on which each step finds a value. Iterations are at least the interval apart, so a value that lives on
// needs a further register only once in that many steps.
import type { ModuleBuilder } from '../../spec/netlist/builder.js';
import type { Net, Signal } from '../../spec/netlist/netlist.js';
import { and, constant, mux, not, or } from '../../spec/netlist/nets.js';
import { significant, type Ranges } from '../bind/ranges.js';
import type { Labels } from '../flow/notation.js';
import type { Computed } from '../flow/values.js';
import { logicOf } from '../rtl/operators.js';
import { wiringOf, type Node, type Wiring } from './body.js';
import type { Stages } from './stages.js';

/** Where a value comes from: a net that holds it up to `step`, and when that is stored. */
export interface Origin {
  readonly step: number;
  readonly net: Net;
  /** An input is stored as it happens, which may be before its step ends. */
  readonly early?: { readonly fires: Net; readonly happened?: Net };
}

export interface PipelineRegister {
  readonly node: Node;
  /** It has only the bits that the value's range needs. */
  readonly signal: Signal;
  readonly signed: boolean;
  /** The step that writes it, or -1 for a parameter that the loop never changes. */
  readonly step: number;
  /** The register that it is a copy of. */
  readonly from?: Signal;
}

export class Values {
  readonly registers: PipelineRegister[] = [];
  private readonly origins = new Map<Node, Origin>();
  private readonly copies = new Map<Node, Signal[]>();
  private readonly wirings = new Map<number, Map<Node, Net>>();

  constructor(
    private readonly builder: ModuleBuilder,
    private readonly stages: Stages,
    private readonly ii: number,
    private readonly labels: Labels,
    private readonly ranges: Ranges,
  ) {}

  nameOf({ kind, value }: Node): string {
    return kind === 'test' ? 'test' : value ? (value.names[0] ?? this.labels.name(value)) : 'merged';
  }

  define(node: Node, origin: Origin): void {
    this.origins.set(node, origin);
  }

  read(node: Node, step: number): Net {
    if (node.kind === 'constant') return constant(node.bits, node.width);
    if (node.kind !== 'wiring') return this.stored(node, step);
    if (!this.wirings.has(step)) this.wirings.set(step, new Map());
    const known = this.wirings.get(step)!;
    for (const wiring of wiringOf([node], (other) => known.has(other)))
      known.set(wiring, this.wire(wiring, step));
    return known.get(node)!;
  }

  private wire(wiring: Wiring, step: number): Net {
    const { glue, value, operands } = wiring;
    const name = value?.names[0] ?? (wiring.width === 1 ? 'when' : glue ? 'merged' : 'bits');
    const inputs = operands.map((operand) => this.read(operand, step));
    const [a, b, c] = inputs;
    if (glue === 'not') return not(a);
    const logic = !glue
      ? logicOf(this.builder, value as Computed, inputs, name)
      : glue === 'if'
        ? mux(a, b, c)
        : { and, or }[glue](a, b);
    return this.builder.share(name, logic);
  }

  private stored(node: Node, step: number): Net {
    const { step: made, net, early } = this.origins.get(node)!;
    if (step > made) {
      const copy = this.copy(node, Math.floor((step - made - 1) / this.ii));
      return this.builder.resize(copy, node.width, this.bitsOf(node).signed);
    }
    return early?.happened ? mux(early.happened, this.copy(node, 0), net) : net;
  }

  private bitsOf({ value, width }: Node): { width: number; signed: boolean } {
    return value ? significant(this.ranges, value) : { width, signed: false };
  }

  private copy(node: Node, index: number): Signal {
    const { builder } = this;
    const origin = this.origins.get(node)!;
    const copies = this.copies.get(node) ?? this.copies.set(node, []).get(node)!;
    const { width, signed } = this.bitsOf(node);
    while (copies.length <= index) {
      const step = origin.step + copies.length * this.ii;
      const from = copies.at(-1);
      const signal = builder.register(builder.signal(`${this.nameOf(node)}_at${step + 2}`, width));
      builder.write(
        signal,
        (!from && origin.early?.fires) || this.stages.moves[step],
        from ?? builder.slice(origin.net, 0, width),
      );
      this.registers.push({
        node,
        signal,
        signed,
        step,
        from: from ?? (node.kind === 'carried' ? (origin.net as Signal) : undefined),
      });
      copies.push(signal);
    }
    return copies[index];
  }
}
