// Equations without data, made on demand: one for each node and values of the variables that it needs.
import type { EquationKind } from '../../solvers/bes.js';
import type { Limits } from '../../solvers/limits.js';
import { LimitError, type Diagnostics } from '../../spec/diagnostics.js';
import { labelOf } from '../../spec/logic/actions.js';
import { DataError, type Environment, type Label, type Variable } from '../../spec/logic/formula.js';
import { define } from '../../spec/logic/data.js';
import type { Datum } from '../../spec/lts/labels.js';
import { blocksOf, type Block } from './blocks.js';
import { FALSE_NODE, freeVariables, nodesUnder, TRUE_NODE, type Node } from './equations.js';

export interface Instance {
  /** 0 and 1 are false and true. */
  readonly number: number;
  readonly node: Node;
  readonly environment: Environment;
  readonly block: Block;
  /** Met on the way here. It is raised only if this instance's value turns out to be needed. */
  readonly error?: DataError;
  definition?: Definition;
}

export interface Definition extends EquationKind {
  /** Operands in the same state: those of other blocks, and those of its own. */
  readonly outer: readonly Instance[];
  readonly inner: readonly Instance[];
  readonly steps: readonly Step[];
  /** By the number of a label: the operands in the state after it. */
  readonly after: (readonly Instance[])[];
}

interface Step {
  readonly node: Node & { kind: 'step' };
  readonly environment: Environment;
}

const MAX_INSTANCES = 2_000_000;
/** Instances count against the limit on states, but a formula always has this many. */
const SPARE_INSTANCES = 10_000;
const MAX_RANGE = 1 << 20;

export class Instances {
  readonly all: Instance[] = [];
  readonly root: Instance;
  private readonly blocks: Map<Node, Block>;
  private readonly free: Map<Node, Variable[]>;
  private readonly known = new Map<Node, Map<string, Instance>>();
  private readonly labels: Label[] = [];

  /** Throws an `InputError` if the equations are not alternation-free. */
  constructor(
    root: Node,
    diagnostics: Diagnostics,
    private readonly limits: Limits,
  ) {
    const nodes = [...new Set([...nodesUnder(root), FALSE_NODE, TRUE_NODE])];
    this.blocks = blocksOf(nodes, diagnostics);
    this.free = freeVariables(nodes);
    for (const node of [FALSE_NODE, TRUE_NODE]) this.instance(node, {});
    this.root = this.instance(root, {});
  }

  define(instance: Instance): Definition {
    return (instance.definition ??= this.build(instance));
  }

  after({ steps, after }: Definition, label: number, text: string): readonly Instance[] {
    return (after[label] ??= steps.flatMap(({ node, environment }) => {
      const bound = node.action.match((this.labels[label] ??= labelOf(text)), environment);
      const next = bound && this.instance(node.next, bound);
      return next && next.node !== (node.all ? TRUE_NODE : FALSE_NODE) ? [next] : [];
    }));
  }

  private instance(start: Node, outer: Environment): Instance {
    let [node, environment, error] = [start, outer, undefined as DataError | undefined];
    try {
      [node, environment] = evaluated(start, outer);
    } catch (thrown) {
      if (!(thrown instanceof DataError)) throw thrown;
      error = thrown;
    }
    const key = this.free
      .get(node)!
      .map(({ slot }) =>
        typeof environment[slot] === 'string' ? JSON.stringify(environment[slot]) : environment[slot],
      )
      .join();
    if (!this.known.has(node)) this.known.set(node, new Map());
    const alike = this.known.get(node)!;
    if (!alike.has(key)) {
      const most = Math.min(MAX_INSTANCES, SPARE_INSTANCES + this.limits.maxStates);
      if (this.all.length === most) {
        const names = this.free
          .get(node)!
          .map(({ name }) => `'${name}'`)
          .join(' and ');
        throw new LimitError(
          `the formula's variables took more than ${most} values, the last of them for ${names}`,
        );
      }
      this.limits.work(8);
      alike.set(key, { number: this.all.length, node, environment, block: this.blocks.get(node)!, error });
      this.all.push(alike.get(key)!);
    }
    return alike.get(key)!;
  }

  /** Operands with the same connective are merged in, so `[true* . a] false` needs one variable in each state. */
  private build(instance: Instance): Definition {
    const { node, environment, block, error } = instance;
    if (error) throw error;
    const greatest = block.greatest ?? false;
    const top = node.kind === 'equation' ? this.instance(node.body, environment) : instance;
    const conjunctive = 'all' in top.node ? top.node.all : greatest;
    const operands = new Set<Instance>();
    const steps: Step[] = [];
    const parts = new Set([top]);
    for (const operand of parts) {
      const { node: part, environment: values } = operand;
      if (!('all' in part) || part.all !== conjunctive) operands.add(operand);
      else if (part.kind === 'step') steps.push({ node: part, environment: values });
      else if (part.kind === 'junction')
        for (const child of part.operands) parts.add(this.instance(child, values));
      else
        for (const value of rangeOf(part, values))
          parts.add(this.instance(part.body, { ...values, [part.variable.slot]: value }));
    }
    const marked = node.kind === 'equation' && (node.sign === 'loop' || node.sign === 'noLoop');
    const kind = { conjunctive, greatest, linear: block.linear, marked };
    const decisive = this.all[Number(!conjunctive)];
    if (operands.has(decisive)) return { ...kind, outer: [decisive], inner: [], steps: [], after: [] };
    const [outer, inner] = [false, true].map((own) =>
      [...operands].filter((operand) => (operand.block === block) === own),
    );
    return { ...kind, outer, inner, steps, after: [] };
  }
}

/** Passes the nodes that only compute with data. */
function evaluated(node: Node, environment: Environment): [Node, Environment] {
  for (;;) {
    if (node.kind === 'test') node = node.condition.evaluate(environment) ? node.then : node.otherwise;
    else if (node.kind === 'let') [node, environment] = [node.body, define(node.definitions, environment)];
    else if (node.kind === 'case') [node, environment] = selected(node, environment);
    else return [node, environment];
  }
}

function selected(
  { subject, arms, otherwise }: Node & { kind: 'case' },
  environment: Environment,
): [Node, Environment] {
  const value = subject.evaluate(environment);
  for (const { pattern, body } of arms) {
    const bound = pattern.match(value, environment);
    if (bound) return [body, bound];
  }
  if (!otherwise) throw new DataError(subject.span, `no arm of this 'case' matches ${value}`);
  return [otherwise, environment];
}

function rangeOf(
  { variable, range }: Node & { kind: 'quantifier' },
  environment: Environment,
): readonly Datum[] {
  const { members, bounds, accepts } = variable.type;
  const ends = range?.map((end) => end.evaluate(environment));
  if (members) return ends ? members.slice(members.indexOf(ends[0]), members.indexOf(ends[1]) + 1) : members;
  const [low, high] = (ends ?? bounds!) as bigint[];
  if (high - low >= MAX_RANGE)
    throw new LimitError(`'${variable.name}' ranges over more than ${MAX_RANGE} values`);
  return Array.from({ length: Math.max(0, Number(high - low) + 1) }, (_, i) => low + BigInt(i)).filter(
    accepts,
  );
}
