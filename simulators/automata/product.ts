// The explicit back end of a network of automata: packed states, and successor code made for that network.
import type { AutomataNetwork, SynchronisationVector } from '../../spec/lts/automata.js';
import { buildLts, TAU, type Lts } from '../../spec/lts/lts.js';
import { INTERNAL, type PackedState, type StateSpace } from '../../spec/lts/state-space.js';
import { MoveTable, type Field, type GroupMoves } from './move-table.js';

export interface Product extends StateSpace {
  readonly width: number;
  /** The state of each component. */
  locals(state: PackedState): number[];
  /** The reverse. */
  pack(locals: ArrayLike<number>): PackedState;
}

interface Participant {
  readonly field: Field;
  /** Its transitions, labelled with the vectors of a group. */
  readonly lts: Lts;
}

/** V8 does not optimise very long functions. */
const CHUNK_LENGTH = 6000;
/** Nor can it parse loops that nest very deeply. */
const MAX_NESTING = 32;

export function productSpace(network: AutomataNetwork): Product {
  const { components } = network;
  const fields = layOut(components);
  const width = fields.at(-1)!.word + 1;
  const tables: unknown[] = [];
  const chunks = [''];
  const append = (code: string): void => {
    if (chunks.at(-1)!.length > CHUNK_LENGTH) chunks.push('');
    chunks[chunks.length - 1] += code;
  };
  const moves = new MoveTable(width);
  let lookUps = '';
  const endLookUps = (): void => {
    if (lookUps) append(moves.visiting(lookUps));
    lookUps = '';
  };
  for (const vectors of groupsOf(network)) {
    const parts = participants(components, fields, vectors);
    const isListed = moves.suits(parts, vectors.length);
    if (!isListed || lookUps.length > CHUNK_LENGTH) endLookUps();
    if (isListed) lookUps += moves.add(parts, backtracking(parts, vectors));
    else append(groupCode(parts, vectors, (table) => `t${tables.push(table) - 1}`));
  }
  endLookUps();
  const scope = { tables, next: new Uint32Array(width), seek, ...moves.arrays() };
  // The code holds only numbers. Labels reach it through the tables.
  const code = `
    const { ${Object.keys(scope).join(', ')} } = scope;
    ${tables.map((_, i) => `const t${i} = tables[${i}];`).join('\n')}
    ${chunks.map((body, i) => `function part${i}(state, visit) {\n${body}}`).join('\n')}
    return (state, visit) => {
      ${Array.from({ length: width }, (_, i) => `next[${i}] = state[${i}];`).join(' ')}
      ${chunks.map((_, i) => `part${i}(state, visit);`).join(' ')}
    };`;
  const link = new Function('scope', code) as (scope: object) => StateSpace['successors'];
  const pack = (locals: ArrayLike<number>): PackedState => {
    const state = new Uint32Array(width);
    fields.forEach(({ word, shift }, i) => (state[word] |= locals[i] << shift));
    return state;
  };
  return {
    width,
    pack,
    successors: link(scope),
    locals: (state) => fields.map(({ word, shift, mask }) => (state[word] >>> shift) & mask),
    initial: () => pack(components.map(({ initial }) => initial)),
  };
}

function layOut(components: readonly Lts[]): Field[] {
  let [word, used] = [0, 0];
  return components.map(({ states }) => {
    const bits = 32 - Math.clz32(states - 1);
    if (used + bits > 32) [word, used] = [word + 1, 0];
    const shift = used % 32;
    used += bits;
    return { word, shift, mask: 2 ** bits - 1 };
  });
}

/** The vectors, and the components' internal steps, grouped by who takes part. */
function groupsOf({ components, vectors }: AutomataNetwork): SynchronisationVector[][] {
  const internal = components.flatMap(({ label }, component) =>
    label.includes(TAU) ? [{ parts: [{ component, label: TAU }], result: INTERNAL }] : [],
  );
  const groups = new Map<string, SynchronisationVector[]>();
  for (const vector of [...internal, ...vectors]) {
    const key = vector.parts.map(({ component }) => component).join();
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(vector);
  }
  return [...groups.values()];
}

/** A component's transitions, labelled with the numbers of the vectors in which it can take them. */
function byVector(lts: Lts, vectors: readonly SynchronisationVector[], part: number): Lts {
  const uses = lts.labels.map((): number[] => []);
  vectors.forEach(({ parts }, vector) => uses[parts[part].label].push(vector));
  return buildLts(
    lts,
    () => lts.states,
    (state, transitions) => {
      for (let edge = lts.first[state]; edge < lts.first[state + 1]; edge++)
        for (const vector of uses[lts.label[edge]]) transitions.add(vector, lts.target[edge]);
    },
  );
}

/** The one with the fewest transitions in a state leads: it proposes a vector, which the others look up. */
function participants(
  components: readonly Lts[],
  fields: readonly Field[],
  vectors: readonly SynchronisationVector[],
): Participant[] {
  return vectors[0].parts
    .map(({ component }, part) => ({
      field: fields[component],
      lts: byVector(components[component], vectors, part),
    }))
    .sort((a, b) => a.lts.label.length / a.lts.states - b.lts.label.length / b.lts.states);
}

/** Nested loops, one for each participant. Each flips its own field of `next`, and flips it back. */
function groupCode(
  parts: readonly Participant[],
  vectors: readonly SynchronisationVector[],
  name: (table: unknown) => string,
): string {
  if (parts.length > MAX_NESTING) return `${name(backtracking(parts, vectors))}(state, next, visit);\n`;
  const opening = parts.map(({ field: { word, shift, mask }, lts }, i) => {
    const [first, vector, target] = [lts.first, lts.label, lts.target].map(name);
    const [start, end] = [`${first}[s${i}]`, `${first}[s${i} + 1]`];
    const loop =
      i === 0
        ? `for (let e0 = ${start}, end = ${end}; e0 < end; e0++) { const vector = ${vector}[e0];`
        : `for (let end = ${end}, e${i} = seek(${vector}, ${start}, end, vector); e${i} < end && ${vector}[e${i}] === vector; e${i}++) {`;
    return `{ const s${i} = (state[${word}] >>> ${shift}) & ${mask}; ${loop}
      const flip${i} = (s${i} ^ ${target}[e${i}]) << ${shift}; next[${word}] ^= flip${i};\n`;
  });
  const closing = parts.map(({ field }, i) => `next[${field.word}] ^= flip${i}; } }\n`).reverse();
  // Most groups cannot fire in a given state. For a small component one shift tells, with no table.
  const enabled = parts.flatMap(({ field: { word, shift, mask }, lts: { states, first } }) => {
    const active = first
      .subarray(0, states)
      .reduce((bits, start, state) => bits | (Number(first[state + 1] > start) << state), 0);
    return states <= 32 ? `(${active} >>> ((state[${word}] >>> ${shift}) & ${mask}))` : [];
  });
  const results = name(vectors.map(({ result }) => result));
  return `if (${[...enabled, 1].join(' & ')}) ${opening.join('')}visit(${results}[vector], next);\n${closing.join('')}`;
}

/** The same with no code of its own, by backtracking. Each participant holds the transition that it is trying. */
function backtracking(parts: readonly Participant[], vectors: readonly SynchronisationVector[]): GroupMoves {
  const edges = new Int32Array(parts.length);
  return (state, next, visit) => {
    let isBack = false;
    for (let i = 0, vector = 0; i >= 0; i += isBack ? -1 : 1) {
      if (i === parts.length) {
        visit(vectors[vector].result, next);
        isBack = true;
        continue;
      }
      const { word, shift, mask } = parts[i].field;
      const { first, label, target } = parts[i].lts;
      const own = (state[word] >>> shift) & mask;
      if (isBack) next[word] ^= (own ^ target[edges[i]++]) << shift;
      else edges[i] = i === 0 ? first[own] : seek(label, first[own], first[own + 1], vector);
      isBack = edges[i] === first[own + 1] || (i > 0 && label[edges[i]] !== vector);
      if (isBack) continue;
      vector = label[edges[i]];
      next[word] ^= (own ^ target[edges[i]]) << shift;
    }
  };
}

/** The first place in a sorted range whose item is not less than `wanted`. */
function seek(sorted: Int32Array, start: number, end: number, wanted: number): number {
  while (start < end) {
    const middle = (start + end) >>> 1;
    if (sorted[middle] < wanted) start = middle + 1;
    else end = middle;
  }
  return start;
}
