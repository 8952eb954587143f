// The results of the jobs that make an automaton: from another, or from a route or a schedule.
import { caption, code, figure, table } from '../html.js';
import { el, fragment } from '../markup.js';
import type { Section } from '../section.js';
import { drawAutomata } from './automaton.js';
import { TIMED_SECTIONS } from './sections.js';
import type { AutomatonPicture, TimedView } from './view.js';

export interface AbstractionView {
  readonly before: AutomatonPicture;
  readonly after: AutomatonPicture;
  /** The result as a `.ptia` file. */
  readonly text: string;
}

export interface BudgetRow {
  readonly parameter: string;
  readonly meaning: string;
  /** Absent if the data decide. */
  readonly nominal?: string;
  /** What it is taken to be: what an option gives, or its nominal value, or 0. */
  readonly value: string;
  /** Its largest value that meets the deadline while the others keep theirs, or `none` or `any`. */
  readonly largest?: string;
}

export interface DerivationView extends TimedView {
  readonly title: string;
  readonly budgets: readonly BudgetRow[];
  /** Sentences. */
  readonly remarks: readonly string[];
  readonly text: string;
}

export const ABSTRACTION_SECTIONS: readonly Section<AbstractionView>[] = [
  {
    title: 'Before and after',
    draw: async ({ before, after }) =>
      fragment(
        await drawAutomata([
          { ...before, name: `${before.name}, as it is written` },
          { ...after, name: `${after.name}, without internal steps` },
        ]),
        caption(
          "An internal step's choice has moved to the edge before it, and its delay to the edges after it.",
        ),
      ),
  },
];

/** Columns that would say nothing are left out. */
export function budgetTable(budgets: readonly BudgetRow[]): string[][] {
  const columns: [string, keyof BudgetRow][] = [
    ['Parameter', 'parameter'],
    ['Stands for', 'meaning'],
    ['Nominal', 'nominal'],
  ];
  if (budgets.some(({ nominal, value }) => nominal !== value)) columns.push(['Taken as', 'value']);
  if (budgets.some(({ largest }) => largest)) columns.push(['Largest', 'largest']);
  return [
    columns.map(([heading]) => heading),
    ...budgets.map((row) => columns.map(([, key]) => row[key] ?? '-')),
  ];
}

export const DERIVATION_SECTIONS: readonly Section<DerivationView>[] = [
  {
    title: 'Budgets',
    draw({ title, budgets, remarks, condition }) {
      const [headings, ...rows] = budgetTable(budgets);
      const [found] = condition?.findings.filter((finding) => finding.title.endsWith(' set):')) ?? [];
      return fragment(
        el('p', {}, `${title}.`),
        found && el('p', {}, found.title, el('br'), code(found.text)),
        figure(
          table(
            headings,
            rows.map(([name, ...cells]) => [code(name), ...cells]),
          ),
        ),
        remarks.map((remark) => caption(remark)),
      );
    },
  },
  ...TIMED_SECTIONS,
];
