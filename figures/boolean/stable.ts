// Fixed points, AND-NOT reductions, bounded paths, and the models of logic programs.
import type { RuleCounts } from '../../checkers/boolean/and-not-reduction.js';
import { count } from '../../spec/words.js';
import type { Count } from '../check/view.js';
import { caption, code, facts, figure, listTable, table } from '../html.js';
import { el, fragment, type Markup } from '../markup.js';
import type { Section } from '../section.js';
import { shorten } from '../svg.js';
import { dependencyGraph, type Dependencies } from './dependencies.js';
import { stateGrid } from './state-grid.js';

export interface FixedView {
  readonly names: readonly string[];
  readonly states: readonly string[];
  readonly count: Count;
  readonly method: string;
  readonly notes: readonly string[];
}

export interface ReductionView {
  readonly nodes: number;
  readonly andNot: { readonly nodes: number };
  readonly reduced: { readonly nodes: number; readonly arcs: number };
  readonly applied: RuleCounts;
  /** Absent if nothing is left. */
  readonly graph?: Dependencies;
  readonly removed: number;
  /** The first removed nodes, each with its value in a fixed point. */
  readonly equations: readonly (readonly [string, string])[];
}

export interface PathsView {
  readonly names: readonly string[];
  readonly paths: readonly (readonly string[])[];
  readonly headline: string;
}

export interface ShownModel {
  readonly atoms: readonly string[];
  /** An extra-stable model's atoms that are neither derived nor assumed absent. */
  readonly undecided?: readonly string[];
  /** What a ring's model stands for. */
  readonly state?: string;
}

export interface ModelsView {
  readonly stable: readonly ShownModel[];
  readonly extraStable: readonly ShownModel[];
  readonly complete: { readonly stable: boolean; readonly extraStable: boolean };
  readonly nodes?: readonly string[];
  readonly note?: string;
}

const [MAX_CELL, MAX_DRAWN_PATHS] = [2000, 20];
const cell = (text: string): Markup => code(shorten(text, MAX_CELL));

export function ruleRows(applied: RuleCounts): [rule: string, what: string, times: number][] {
  return [
    ['R0', 'a node that nothing reads', applied.sinks],
    ['R1, R2', 'a constant', applied.constants],
    ['R3, R4', 'a node whose inputs exclude each other', applied.contradictions],
    ['R5', 'an inhibition that another input implies', applied.arcs],
    ['R6, R7', 'a node with one input', applied.copies],
    ['R8', 'a node that only activates', applied.substitutions],
    ['R9', 'a node on a circuit of activations', applied.circuits],
  ];
}

export const FIXED_SECTIONS: readonly Section<FixedView>[] = [
  {
    title: 'Fixed points',
    draw: ({ names, states, count, method, notes }, pageWidth) =>
      fragment(
        facts({
          'Fixed points': count,
          ...(count !== states.length && { Listed: states.length }),
          Nodes: names.length,
          Method: method,
        }),
        notes.map((note) => caption(shorten(note, MAX_CELL))),
        states.length > 0 && [
          caption('Each column is a fixed point. A filled square is a 1.'),
          stateGrid(names, states, { pageWidth, noun: 'listed state', firstNumber: 1 }),
        ],
      ),
  },
  {
    title: 'States',
    draw: ({ names, states }) =>
      listTable('state', ['Number', 'State', 'Nodes that are 1'], [...states.keys()], (i) => [
        i + 1,
        cell(states[i]),
        shorten(names.filter((_, node) => states[i][node] === '1').join(' '), MAX_CELL),
      ]),
  },
];

export const REDUCTION_SECTIONS: readonly Section<ReductionView>[] = [
  {
    title: 'Reduced network',
    draw: async ({ nodes, andNot, reduced, graph }) =>
      fragment(
        facts({
          Nodes: nodes,
          'As AND-NOT': andNot.nodes,
          'Nodes left': reduced.nodes,
          'Arcs left': reduced.arcs,
        }),
        graph
          ? await dependencyGraph(graph)
          : caption('Nothing is left, so there is exactly one fixed point.'),
      ),
  },
  {
    title: 'Rules',
    draw: ({ applied }) => figure(table(['Rule', 'Applies to', 'Times'], ruleRows(applied))),
  },
  {
    title: 'Back-substitution',
    draw: ({ equations, removed }) =>
      fragment(
        caption(
          'In a fixed point, each removed node follows from the nodes that are left and those above it.',
          removed > equations.length && ` These are the first of ${count(removed, 'node')}.`,
        ),
        listTable('node', ['Node', 'Value'], equations, ([name, value]) => [name, cell(value)]),
      ),
  },
];

export const PATHS_SECTIONS: readonly Section<PathsView>[] = [
  {
    title: 'Paths',
    draw: ({ names, paths, headline }, pageWidth) =>
      fragment(
        caption(
          `Found ${headline}.`,
          paths.length > 0 && ' Time runs to the right, and a filled square is a 1.',
          paths.length > MAX_DRAWN_PATHS && ` The first ${MAX_DRAWN_PATHS} are drawn.`,
        ),
        paths
          .slice(0, MAX_DRAWN_PATHS)
          .map((states, i) => [
            el('h3', {}, `Path ${i + 1}`),
            stateGrid(names, states, { pageWidth, noun: 'state', firstNumber: 0 }),
          ]),
      ),
  },
  {
    title: 'States',
    draw: ({ paths }) =>
      listTable('path', ['Path', 'States'], [...paths.keys()], (i) => [i + 1, cell(paths[i].join(' > '))]),
  },
];

function modelTable(title: string, models: readonly ShownModel[]): Markup | false {
  if (models.length === 0) return false;
  const [{ state, undecided }] = models;
  const headings = [...(state ? ['State'] : []), 'Atoms', ...(undecided ? ['Undecided'] : [])];
  return fragment(
    el('h3', {}, title),
    listTable('model', headings, models, (model) =>
      [model.state, `{${model.atoms.join(', ')}}`, model.undecided?.join(', ')].flatMap((text) =>
        text === undefined ? [] : cell(text),
      ),
    ),
  );
}

export const MODELS_SECTIONS: readonly Section<ModelsView>[] = [
  {
    title: 'Models',
    draw({ stable, extraStable, complete, nodes, note }, pageWidth) {
      const states = [...stable, ...extraStable].map(({ state }) => state!);
      return fragment(
        facts({
          Stable: complete.stable ? stable.length : `at least ${stable.length}`,
          'Extra-stable': complete.extraStable ? extraStable.length : `at least ${extraStable.length}`,
        }),
        note && caption(note),
        nodes && stateGrid(nodes, states, { pageWidth, noun: 'state', firstNumber: 1 }),
        modelTable('Stable models', stable),
        modelTable('Extra-stable models', extraStable),
      );
    },
  },
];
