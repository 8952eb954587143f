// A graph of a sync-program's states that knows who moves on each edge.
import { choosesStart, networkOf } from '../../simulators/sync/network.js';
import { productSpace } from '../../simulators/automata/product.js';
import type { Limits } from '../../solvers/limits.js';
import type { Digraph } from '../../solvers/scc.js';
import { StateTable } from '../../solvers/state-table.js';
import { IntList } from '../../spec/int-list.js';
import { gather, groupBy, LabelTable } from '../../spec/lts/lts.js';
import { INTERNAL } from '../../spec/lts/state-space.js';
import type { Locals, Program } from '../../spec/sync/program.js';
import { generate } from '../explore/generate.js';

export interface FairGraph extends Digraph {
  readonly states: number;
  readonly initial: readonly number[];
  /** A path is fair if each of this many automata moves on it again and again. */
  readonly components: number;
  /** By edge: its place in `teams`. */
  readonly label: Int32Array;
  readonly teams: readonly (readonly number[])[];
  locals(state: number): Locals;
}

export interface ProductGraph extends FairGraph {
  /** The number of a reachable state. */
  number(locals: Locals): number;
}

const teamsOf = (labels: readonly string[]): number[][] =>
  labels.map((team) => (team === INTERNAL ? [] : team.split(',').map(Number)));

/** Every reachable state of a program. */
export function productGraph(program: Program, limits: Limits): ProductGraph {
  const product = productSpace(networkOf(program, limits, ([{ team }]) => team));
  const table = new StateTable(product.width);
  const { states, first, label, target, labels } = generate(product, limits, table);
  const read = table.reader();
  return {
    states,
    first,
    label,
    target,
    teams: teamsOf(labels),
    components: program.length,
    initial: choosesStart(program) ? [...target.subarray(0, first[1])] : [0],
    locals: (state) => product.locals(read(state)),
    number: (locals) => table.add(product.pack(locals)),
  };
}

/** Some states and steps, in any order. The first state is the initial one. */
export class GraphBuilder {
  readonly table: StateTable;
  private readonly teams = new LabelTable();
  private readonly edges = { source: new IntList(), label: new IntList(), target: new IntList() };

  constructor(width: number) {
    this.table = new StateTable(width);
  }

  /** `team` is a move's. With `INTERNAL`, nobody moves. */
  connect(source: number, team: string, target: Uint32Array): number {
    const { edges } = this;
    edges.source.push(source);
    edges.label.push(this.teams.number(team));
    edges.target.push(this.table.add(target));
    return edges.target.last;
  }

  graph(components: number): FairGraph {
    const { table, edges } = this;
    const { first, order } = groupBy(edges.source.view(), table.size);
    return {
      states: table.size,
      first,
      label: gather(edges.label.items, order),
      target: gather(edges.target.items, order),
      teams: teamsOf(this.teams.labels),
      components,
      initial: [0],
      locals: (state) => table.get(state),
    };
  }
}
