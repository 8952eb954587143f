// If-conversion of a loop's regions into one body.
import type { Span } from '../../spec/source.js';
import { preorder, type Block, type Event, type Jump, type Region } from '../flow/flow.js';
import type { Value } from '../flow/values.js';
import type { Access, Body, Carried, Exit, Item, Node, Test, Wiring } from './body.js';
import type { Loop } from './loops.js';
import { grouped } from './groups.js';

/** The ways by which an iteration gets to a block or over a jump. */
interface Way {
  readonly enable: Node;
  /** The events of the last region that had any, before this one. */
  readonly earlier: readonly Access[];
  /** The events of this region so far. */
  readonly passed: readonly Access[];
}

interface Crossing extends Way {
  readonly jump: Jump;
}

type Shape<Kind> = Kind extends unknown ? Omit<Kind, 'id'> : never;

/** The loop holds no select, wait or interrupt. With `finishGate`, its last iteration ends with an event there. */
export function convertLoop(loop: Loop, finishGate?: number): Body {
  return new Converter(loop).run(finishGate);
}

class Converter {
  private lastId = 0;
  private readonly items: Item[] = [];
  private readonly nodes = new Map<Value, Node>();
  private readonly accesses = new Map<Event, Access>();
  private readonly crossings = new Map<Region | undefined, Crossing[]>();
  /** The enables of the first blocks from which no way leads back. */
  private readonly departures: Node[] = [];
  private readonly span: Span;
  private readonly always: Node;

  constructor(private readonly loop: Loop) {
    const [first] = preorder(loop[0].root);
    this.span = (first.events[0] ?? first.end).span;
    this.always = this.bit(1n);
  }

  run(finishGate?: number): Body {
    const { loop, span } = this;
    const [header] = loop;
    const fixed = invariantsOf(loop);
    const parameters = header.parameters.map((value) => {
      const kind = fixed.has(value) ? 'invariant' : 'carried';
      const node = this.make({ kind, value, width: value.type.width, operands: [], span: value.span });
      this.nodes.set(value, node);
      return node as Body['parameters'][number];
    });
    this.region(header, { enable: this.always, earlier: [], passed: [] });
    for (const region of loop.slice(1)) this.enter(region, this.crossings.get(region)!);

    const leaves = this.departures.length > 0 ? this.test(this.any(this.departures), span) : undefined;
    const out = this.crossings.get(undefined) ?? [];
    const exits = out.map(({ jump }) => this.exit(jump));
    const finish = finishGate === undefined ? undefined : this.finish(finishGate, leaves, out, exits);
    const carried = parameters.filter((node): node is Carried => node.kind === 'carried');
    for (const node of carried)
      node.operands = [this.merged(this.crossings.get(header)!, header.parameters.indexOf(node.value))];

    const read = new Set<Node>([...this.items, ...carried]);
    for (const node of read) for (const operand of node.operands) read.add(operand);
    const items = [...this.items, ...carried];
    return {
      name: header.name,
      span,
      items,
      received: [...read].filter((node) => node.kind === 'received'),
      parameters: parameters.filter((node) => read.has(node)),
      leaves,
      exits,
      finish,
    };
  }

  private enter(region: Region, crossings: readonly Crossing[]): void {
    region.parameters.forEach((parameter, i) => this.nodes.set(parameter, this.merged(crossings, i)));
    const enable = this.any(crossings.map((crossing) => crossing.enable));
    this.region(region, { enable, earlier: lastEvents(crossings), passed: [] });
  }

  private region({ root }: Region, entry: Way): void {
    const blocks = preorder(root);
    const goesOn = new Set<Block>();
    for (const block of blocks.toReversed()) {
      const { end } = block;
      if (
        end.kind === 'jump' ? this.loop.includes(end.target!) : end.outcomes.some((next) => goesOn.has(next))
      )
        goesOn.add(block);
    }
    const ways = new Map([[root, entry]]);
    for (const block of blocks) {
      const way = ways.get(block)!;
      const passed = [...way.passed];
      for (const event of block.events) passed.push(this.access(event, way, passed, goesOn.has(block)));
      const { end } = block;
      if (end.kind === 'jump') {
        const target = goesOn.has(block) ? end.target : undefined;
        this.crossings.set(target, [...(this.crossings.get(target) ?? []), { ...way, passed, jump: end }]);
      } else if (end.kind === 'branch') {
        const test = this.test(this.convert(end.condition), end.span, end.condition);
        end.outcomes.forEach((outcome, i) => {
          const holds = i === 0 ? test : this.glue('not', [test]);
          const enable = way.enable === this.always ? holds : this.glue('and', [way.enable, holds]);
          ways.set(outcome, { ...way, enable, passed });
          if (goesOn.has(block) && !goesOn.has(outcome)) this.departures.push(enable);
        });
      }
    }
  }

  private access(event: Event, way: Way, passed: readonly Access[], goesOn: boolean): Access {
    const { gate, values, span } = event;
    const kind = event.kind as Access['kind'];
    const causes = new Set(event.after.map((before) => this.accesses.get(before)!));
    const sameGate = passed.findLast((before) => before.gate === gate);
    const after = [
      ...new Set([...causes, ...(sameGate ? [sameGate] : []), ...(causes.size > 0 ? [] : way.earlier)]),
    ];
    const operands = [way.enable, ...(kind === 'output' ? values.map((value) => this.convert(value)) : [])];
    const access = this.item<Access>({
      kind,
      gate,
      event,
      after,
      behind: way.passed,
      goesOn,
      operands,
      width: 0,
      span,
    });
    this.accesses.set(event, access);
    let low = values.reduce((sum, { type }) => sum + type.width, 0);
    for (const value of kind === 'input' ? values : []) {
      const { width } = value.type;
      this.nodes.set(
        value,
        this.make({ kind: 'received', from: access, low: (low -= width), value, width, operands: [], span }),
      );
    }
    return access;
  }

  private exit(jump: Jump): Exit {
    const known = jump.args.map((arg) => {
      const node = this.convert(arg);
      return node.kind === 'constant' || node.kind === 'invariant' ? node.value : undefined;
    });
    return { jump, known, computed: [...known.keys()].filter((i) => !known[i]) };
  }

  private finish(
    gate: number,
    leaves: Test | undefined,
    out: readonly Crossing[],
    exits: readonly Exit[],
  ): Access {
    const operands = [
      leaves ?? this.bit(0n),
      ...out.slice(0, -1).map(({ enable }) => enable),
      ...exits.flatMap(({ jump, computed }) => computed.map((i) => this.convert(jump.args[i]))),
    ];
    const { span } = out[0]?.jump ?? this;
    return this.item<Access>({
      kind: 'output',
      gate,
      after: lastEvents(out),
      behind: [],
      goesOn: false,
      operands,
      width: 0,
      span,
    });
  }

  /** One argument of whichever jump is taken. */
  private merged(crossings: readonly Crossing[], index: number): Node {
    const choices = [...grouped(crossings, ({ jump }) => this.convert(jump.args[index]))];
    return choices
      .slice(0, -1)
      .reduceRight<Node>(
        (rest, [node, ways]) => this.glue('if', [this.any(ways.map(({ enable }) => enable)), node, rest]),
        choices.at(-1)![0],
      );
  }

  private convert(root: Value): Node {
    const { nodes } = this;
    const missing = new Set(nodes.has(root) ? [] : [root]);
    for (const value of missing)
      for (const operand of 'operands' in value ? value.operands : [])
        if (!nodes.has(operand)) missing.add(operand);
    for (const value of [...missing].sort((a, b) => a.id - b.id)) {
      const common = { width: value.type.width, span: value.span };
      if (value.kind === 'constant')
        nodes.set(value, this.make({ kind: 'constant', bits: value.value, value, operands: [], ...common }));
      if (!('operands' in value)) continue;
      const operands = value.operands.map((operand) => nodes.get(operand)!);
      const computed = { value, operands, ...common };
      nodes.set(
        value,
        value.kind === 'wiring'
          ? this.make({ kind: 'wiring', ...computed })
          : this.item({ kind: 'operation', ...computed }),
      );
    }
    return nodes.get(root)!;
  }

  private test(condition: Node, span: Span, value?: Value): Test {
    return this.item<Test>({ kind: 'test', operands: [condition], width: 1, span, value });
  }

  private any(conditions: readonly Node[]): Node {
    return conditions.reduce((a, b) => this.glue('or', [a, b]));
  }

  private glue(glue: Wiring['glue'], operands: readonly Node[]): Node {
    return this.make({ kind: 'wiring', glue, operands, width: operands.at(-1)!.width, span: this.span });
  }

  private bit(bits: bigint): Node {
    return this.make({ kind: 'constant', bits, width: 1, operands: [], span: this.span });
  }

  private item<Kind extends Item>(shape: Shape<Kind>): Kind {
    this.items.push(this.make(shape) as Item);
    return this.items.at(-1) as Kind;
  }

  private make(shape: Shape<Node>): Node {
    return { ...shape, id: ++this.lastId };
  }
}

function lastEvents(ways: readonly Way[]): Access[] {
  return [...new Set(ways.flatMap(({ earlier, passed }) => (passed.length > 0 ? passed : earlier)))];
}

/** The header's parameters that every way round hands back unchanged. */
function invariantsOf(loop: Loop): Set<Value> {
  const [header] = loop;
  const jumps = loop.flatMap(({ root }) =>
    preorder(root).flatMap(({ end }) => (end.kind === 'jump' ? [end] : [])),
  );
  const origins = new Map<Value, Value | undefined>(
    header.parameters.map((parameter) => [parameter, parameter]),
  );
  const originsIn = (region: Region): (Value | undefined)[] => {
    const incoming = jumps.filter(({ target }) => target === region);
    return region.parameters.map((_, i) => {
      const [first, ...others] = incoming.map(({ args }) => origins.get(args[i]));
      return others.every((other) => other === first) ? first : undefined;
    });
  };
  for (const region of loop.slice(1))
    originsIn(region).forEach((origin, i) => origins.set(region.parameters[i], origin));
  const returned = originsIn(header);
  return new Set(header.parameters.filter((parameter, i) => returned[i] === parameter));
}
