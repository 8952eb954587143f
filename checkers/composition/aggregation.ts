// A network of automata in which a few components at a time give way to their minimised product. Each such merge
// leaves the whole equivalent to what it was.
import { productSpace, type Product } from '../../simulators/automata/product.js';
import type { AutomataNetwork, Part, SynchronisationVector } from '../../spec/lts/automata.js';
import { groupBy, type Lts } from '../../spec/lts/lts.js';
import { INTERNAL } from '../../spec/lts/state-space.js';

export interface Vector extends SynchronisationVector {
  /** The aggregate that made this vector, the label that it takes in it, and the vectors that this one replaces. */
  readonly origin?: {
    readonly aggregate: number;
    readonly label: number;
    readonly vectors: readonly Vector[];
  };
}

/** The vectors that ask the same of the components outside a set, and show the same. */
interface Context {
  readonly others: readonly Part[];
  readonly result: string;
  readonly vectors: Vector[];
  /** What the product of the set shows for them. */
  label: string;
}

/** Some components, seen from outside. */
export interface Interior {
  readonly chosen: readonly number[];
  readonly components: readonly Lts[];
  readonly contexts: readonly Context[];
  readonly product: Product;
}

/** A component keeps its number. An aggregate gets the next one. */
export class Aggregation {
  readonly graphs: Map<number, Lts>;
  /** By component: those of the first network that are in it. */
  readonly members: (readonly number[])[];
  /** By component: the vectors in which it takes part. */
  readonly touching: Set<Vector>[];

  constructor({ components, vectors }: AutomataNetwork) {
    this.graphs = new Map(components.entries());
    this.members = components.map((_, component) => [component]);
    this.touching = components.map(() => new Set());
    for (const vector of vectors) this.add(vector);
  }

  /** `chosen` is in rising order. If it is all that is left, the product shows the labels of the whole. */
  interior(chosen: readonly number[]): Interior {
    const places = new Map(chosen.map((component, place) => [component, place]));
    const byKey = new Map<string, Context>();
    for (const vector of new Set(chosen.flatMap((component) => [...this.touching[component]]))) {
      const { result } = vector;
      const others = vector.parts.filter(({ component }) => !places.has(component));
      const key = `${keyOf(others)} ${result}`;
      if (!byKey.has(key)) byKey.set(key, { others, result, vectors: [], label: result });
      byKey.get(key)!.vectors.push(vector);
    }
    const contexts = [...byKey.values()];
    const vectors = new Map<string, SynchronisationVector>();
    // Contexts that ask the same of the inside share a label, or its transitions would be there once for each.
    const labels = new Map<string, string>();
    for (const context of contexts) {
      const insides = context.vectors.map(({ parts }) =>
        parts.flatMap(({ component, label }) =>
          places.has(component) ? { component: places.get(component)!, label } : [],
        ),
      );
      if (chosen.length < this.graphs.size && !isInternal(context)) {
        const key = [...new Set(insides.map(keyOf))].sort().join(' ');
        if (!labels.has(key)) labels.set(key, `${labels.size}`);
        context.label = labels.get(key)!;
      }
      for (const parts of insides)
        vectors.set(`${keyOf(parts)} ${context.label}`, { parts, result: context.label });
    }
    const components = chosen.map((component) => this.graphs.get(component)!);
    return {
      chosen,
      components,
      contexts,
      product: productSpace({ components, vectors: [...vectors.values()] }),
    };
  }

  /**
   * Puts a graph that is equivalent to the interior's product in its place. Vectors that it never takes part in go,
   * and it leaves those that it always allows and never notices. Returns the others that may now be smaller.
   */
  replace({ chosen, contexts }: Interior, graph: Lts): Set<number> {
    const aggregate = this.members.length;
    this.members.push(chosen.flatMap((component) => this.members[component]).sort((a, b) => a - b));
    this.touching.push(new Set());
    this.graphs.set(aggregate, graph);
    for (const component of chosen) this.graphs.delete(component);

    const numbers = new Map(graph.labels.map((text, label) => [text, label]));
    const roles = rolesOf(graph);
    const affected = new Set<number>();
    for (const context of contexts) {
      const { others, result, vectors } = context;
      for (const vector of vectors)
        for (const { component } of vector.parts) this.touching[component].delete(vector);
      if (isInternal(context)) continue;
      const label = numbers.get(context.label);
      if (label === undefined) {
        for (const { component } of others) affected.add(component);
        continue;
      }
      const { twin, isPassive } = roles[label];
      const leaves = isPassive && others.length > 0;
      const parts = leaves ? others : [...others, { component: aggregate, label: twin }];
      this.add({ parts, result, origin: { aggregate, label, vectors } });
      if (others.length === 1 && (leaves || twin !== label)) affected.add(others[0].component);
    }
    return affected;
  }

  private add(vector: Vector): void {
    for (const { component } of vector.parts) this.touching[component].add(vector);
  }
}

export function isInternal({ others, result }: Pick<Context, 'others' | 'result'>): boolean {
  return others.length === 0 && result === INTERNAL;
}

function keyOf(parts: readonly Part[]): string {
  return parts.map(({ component, label }) => `${component}.${label}`).join();
}

interface Role {
  /** The first visible label with the very same transitions. Partners need not tell the two apart. */
  readonly twin: number;
  /** Whether it is a loop on every state, and nothing else. */
  readonly isPassive: boolean;
}

/** By label. The transitions of each state are sorted. */
function rolesOf({ states, labels, first, label, target }: Lts): Role[] {
  const source = new Int32Array(label.length);
  for (let state = 0; state < states; state++) source.fill(state, first[state], first[state + 1]);
  const byLabel = groupBy(label, labels.length);
  const edgesOf = (own: number): Int32Array =>
    byLabel.order.subarray(byLabel.first[own], byLabel.first[own + 1]);
  const byHash = new Map<number, number[]>();
  return labels.map((text, own) => {
    if (text === INTERNAL) return { twin: own, isPassive: false };
    const edges = edgesOf(own);
    let hash = edges.length;
    for (const edge of edges) hash = Math.imul(Math.imul(hash, 0x9e3779b1) ^ source[edge], 31) ^ target[edge];
    if (!byHash.has(hash)) byHash.set(hash, []);
    const candidates = byHash.get(hash)!;
    candidates.push(own);
    const twin = candidates.find((other) => {
      const theirs = edgesOf(other);
      return (
        theirs.length === edges.length &&
        edges.every((edge, i) => source[edge] === source[theirs[i]] && target[edge] === target[theirs[i]])
      );
    })!;
    return {
      twin,
      isPassive: edges.length === states && edges.every((edge) => source[edge] === target[edge]),
    };
  });
}
