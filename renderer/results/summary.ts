// The sections that every job has: the figures of its summary, and how two runs differ.
import { caption, code, figure, listTable, table } from '../../figures/html.js';
import { el, fragment, type Content } from '../../figures/markup.js';
import type { Section } from '../../figures/section.js';
import type { Shown } from '../state/runs.js';
import { baseName } from '../state/sources.js';

type Scalar = string | number | boolean | null;

const MAX_LIST = 12;
const MAX_CHANGED_LINES = 200;

/** A summary's values by their paths, such as `percentiles.p99`. A list of objects is only counted. */
function flatten(value: unknown, path = ''): [string, Scalar][] {
  if (value === undefined) return [];
  if (typeof value !== 'object' || value === null) return [[path, value as Scalar]];
  if (!Array.isArray(value))
    return Object.entries(value).flatMap(([key, part]) => flatten(part, path ? `${path}.${key}` : key));
  if (value.some((item) => typeof item === 'object')) return [[`${path}, count`, value.length]];
  return [
    [
      path,
      value.slice(0, MAX_LIST).join(', ') + (value.length > MAX_LIST ? `, … (${value.length} in all)` : ''),
    ],
  ];
}

const shortened = (value: Scalar | undefined): string =>
  typeof value === 'number' && !Number.isInteger(value)
    ? String(Number(value.toPrecision(5)))
    : String(value ?? '');

export const SUMMARY: Section<Shown> = {
  title: 'Result',
  draw: ({ result }) =>
    fragment(
      el('pre', { class: 'printed' }, result!.text),
      listTable('value', ['Key', 'Value'], flatten(result!.summary), ([key, value]) => [
        code(key),
        shortened(value),
      ]),
    ),
};

function settingsOf({ run }: Shown): Map<string, Scalar> {
  const { call, seed, version } = run;
  const inputs = call.inputs.map(baseName).join(' ');
  return new Map(flatten({ job: call.command, inputs, ...call.options, seed, Weft: version }));
}

function change(before: Scalar | undefined, after: Scalar | undefined): string {
  if (typeof before !== 'number' || typeof after !== 'number') return '';
  const sign = after > before ? '+' : '';
  const share = before === 0 ? '' : ` (${sign}${((100 * (after - before)) / Math.abs(before)).toFixed(1)}%)`;
  return `${sign}${shortened(after - before)}${share}`;
}

function differences(
  heading: string,
  before: ReadonlyMap<string, Scalar>,
  after: ReadonlyMap<string, Scalar>,
): Content {
  const keys = [...new Set([...before.keys(), ...after.keys()])];
  const rows = keys
    .filter((key) => before.get(key) !== after.get(key))
    .map((key) => [
      code(key),
      shortened(before.get(key)),
      shortened(after.get(key)),
      change(before.get(key), after.get(key)),
    ]);
  return [
    el('h3', {}, heading),
    rows.length > 0
      ? figure(table(['Key', 'Other run', 'This run', 'Change'], rows))
      : caption('They are the same.'),
  ];
}

/** The lines that one text has more often than the other. */
function linesOnlyIn(text: string, other: string): [line: number, text: string][] {
  const spare = new Map<string, number>();
  for (const line of other.split('\n')) spare.set(line, (spare.get(line) ?? 0) + 1);
  return text
    .split('\n')
    .flatMap((line, i) =>
      spare.set(line, (spare.get(line) ?? 0) - 1).get(line)! < 0 ? [[i + 1, line] as [number, string]] : [],
    );
}

function sourceChanges(before: Shown, after: Shown): Content {
  const [first, second] = [before, after].map(({ run }) => run.call.inputs[0]);
  const rows = Object.entries(after.texts).flatMap(([path, text]) => {
    const old = before.texts[path === second ? first : path] ?? '';
    const side = (name: string, lines: [number, string][]): Content[][] =>
      lines
        .slice(0, MAX_CHANGED_LINES)
        .map(([line, content]) => [name, `${baseName(path)}:${line}`, code(content)]);
    return [...side('other run', linesOnlyIn(old, text)), ...side('this run', linesOnlyIn(text, old))];
  });
  const isSame = Object.entries(after.texts).every(
    ([path, text]) => before.texts[path === second ? first : path] === text,
  );
  const remark = isSame ? 'They are the same.' : 'They hold the same lines in another order.';
  return [
    el('h3', {}, 'Sources'),
    rows.length > 0 ? figure(table(['Only in', 'Place', 'Text'], rows)) : caption(remark),
  ];
}

export const DIFFERENCES: Section<readonly [Shown, Shown]> = {
  title: 'Differences',
  draw([before, after]) {
    const [old, now] = [before, after].map(({ result }) => new Map(flatten(result?.summary)));
    return fragment(
      differences('Options', settingsOf(before), settingsOf(after)),
      sourceChanges(before, after),
      differences('Results', old, now),
    );
  },
};
