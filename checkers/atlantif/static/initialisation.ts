// Every variable has a value whenever it is read: a greatest fixed point over the global usage graph.
import { encloses, type Unit, type Variable } from '../../../spec/atlantif/module.js';
import type { Diagnostics } from '../../../spec/diagnostics.js';
import { INACTIVE, wayTo, type GlobalEdge, type GlobalNode, type Usage, type UsageGraph } from './graph.js';
import { includes, setOf, type Need, type VariableSet } from './usage.js';

/** What is known of one unit's variables at a node. */
interface Knowledge {
  defined: VariableSet;
  /** The edges that took variables out of `defined`. */
  readonly losses: {
    readonly lost: VariableSet;
    readonly edge: GlobalEdge;
    readonly isInherited: VariableSet;
  }[];
}

/** The variables of `owner` live while one of `family`, the owner and the units below it, is active. */
function definedAt(
  { module }: Usage,
  { nodes }: UsageGraph,
  owner: Unit,
  family: readonly number[],
): Map<GlobalNode, Knowledge> {
  const all = setOf(owner.variables);
  const given = setOf(owner.variables.filter(({ initial }) => initial !== undefined));
  const isAlive = ({ states }: GlobalNode): boolean => family.some((unit) => states[unit] !== INACTIVE);
  const known = new Map(nodes.map((node): [GlobalNode, Knowledge] => [node, { defined: all, losses: [] }]));
  known.get(nodes[0])!.defined = given;
  const pending = new Set(nodes);
  for (const node of pending) {
    pending.delete(node);
    const { defined } = known.get(node)!;
    for (const edge of node.edges) {
      const restarts = edge.gate !== undefined && module.synchronizers[edge.gate].start.includes(owner.index);
      const kept = (defined & ~edge.reset) | edge.assigned | (restarts ? given : 0n);
      const target = known.get(edge.target)!;
      // Variables that have died come back with just their initial values.
      const lost = target.defined & ~(isAlive(edge.target) ? kept : given);
      if (lost === 0n) continue;
      target.defined &= ~lost;
      target.losses.push({ lost, edge, isInherited: ~defined });
      pending.add(edge.target);
    }
  }
  return known;
}

/** A way to a node on which a variable ends without a value. */
function wayWithout(variable: Variable, end: GlobalNode, known: Map<GlobalNode, Knowledge>): GlobalEdge[] {
  const edges: GlobalEdge[] = [];
  for (let node = end; ;) {
    const loss = known.get(node)!.losses.find(({ lost }) => includes(lost, variable));
    if (!loss) return edges.reverse();
    edges.push(loss.edge);
    node = loss.edge.source;
    if (!includes(loss.isInherited, variable)) return [...wayTo(node), ...edges.reverse()];
  }
}

function unmetNeeds(
  usage: Usage,
  graph: UsageGraph,
  owner: Unit,
  family: readonly number[],
): [Need, string][] {
  const known = definedAt(usage, graph, owner, family);
  const unmet = new Map<number, Map<Variable, [Need, string]>>();
  for (const node of graph.nodes)
    for (const unit of family)
      for (const need of usage.local[unit][node.states[unit]]?.needs ?? []) {
        const { variable, span, gate, isAfterReset } = need;
        if (variable.unit !== owner.index || unmet.get(span.start)?.has(variable)) continue;
        if (!isAfterReset && includes(known.get(node)!.defined, variable)) continue;
        if (
          gate !== undefined &&
          !node.edges.some((edge) => edge.gate === gate && edge.participants.includes(unit))
        )
          continue;
        const occasion = isAfterReset
          ? "after its 'reset'"
          : usage.occasion(graph, wayWithout(variable, node, known));
        unmet.set(span.start, (unmet.get(span.start) ?? new Map()).set(variable, [need, occasion]));
      }
  return [...unmet.values()].flatMap((atPlace) => [...atPlace.values()]);
}

export function checkInitialisation(usage: Usage, diagnostics: Diagnostics): void {
  const { module, local } = usage;
  const states = local.flat();
  const needs = states.flatMap((state) => state.needs);
  const needed = setOf(needs.map(({ variable }) => variable));
  const reset = states
    .flatMap(({ edges }) => edges)
    .reduce(
      (set, edge) => set | edge.reset,
      setOf(needs.filter((need) => need.isAfterReset).map(({ variable }) => variable)),
    );
  for (const owner of module.units) {
    const doubtful = owner.variables.find(
      (each) => includes(needed, each) && (each.initial === undefined || includes(reset, each)),
    );
    if (!doubtful) continue;
    const family = module.units
      .map(({ index }) => index)
      .filter((unit) => encloses(module, owner.index, unit));
    const { faults, isSettled } = usage.search(family, (graph) => unmetNeeds(usage, graph, owner, family));
    for (const [{ variable, span }, occasion] of faults)
      diagnostics.error(
        span,
        `'${variable.name}' can be read here without a value, ${occasion}`,
        `assign it on every path to here${includes(reset, variable) ? '' : ", or declare it with ':= VALUE'"}`,
      );
    if (!isSettled)
      diagnostics.warning(
        doubtful.span,
        `the units in ${owner.name} have too many states to tell whether '${doubtful.name}' has a value wherever it is read`,
        "declare it with ':= VALUE', and never reset it",
      );
  }
}
