// What `weft bool infer` prints.
import {
  doubtsOf,
  placeText,
  type InferenceSummary,
  type RuleReport,
} from '../../../figures/boolean/inference.js';
import { shorten } from '../../../figures/svg.js';
import { Diagnostics, type Diagnostic } from '../../../spec/diagnostics.js';
import { count, withCommas } from '../../../spec/words.js';
import type { Source } from '../../../spec/source.js';
import { printable, textTable } from '../../tables.js';

const SHOWN = { rules: 64, patterns: 6, contradictions: 3, warnings: 5, columns: 400 };

const andMore = (shown: readonly string[], total: number): string =>
  shown.join(', ') + (total > shown.length ? ', …' : '');

function ruleLines(rule: RuleReport): string[] {
  const { node, parents, unseen, unseenRows, contradicted, contradictions } = rule;
  const places = contradictions
    .slice(0, SHOWN.contradictions)
    .map((place) => placeText(place) + (place.other ? ` against line ${place.other.line}` : ''));
  const patterns =
    parents.length > 12
      ? ''
      : ` (${parents.join(' ')}): ${andMore(unseen.slice(0, SHOWN.patterns), unseen.length)}`;
  const notes = [
    unseenRows !== 0 &&
      `${withCommas(unseenRows)} of its rows ${unseenRows === 1 ? 'was' : 'were'} never seen${patterns}`,
    contradicted > 0 && `contradicted by ${count(contradicted, 'sample')}: ${andMore(places, contradicted)}`,
    ...doubtsOf(rule),
  ];
  return [
    `  ${node}' = ${shorten(rule.rule, SHOWN.columns)}`,
    ...notes.flatMap((note) => (note ? `      ${note}` : [])),
  ];
}

function consistencyLines({ orders }: InferenceSummary): string[] {
  if (!orders) return [];
  const { impossible, undecided, rounds } = orders;
  const places = andMore(rounds.slice(0, SHOWN.contradictions).map(placeText), impossible);
  return [
    ...(impossible > 0
      ? [`No one order of updates serves all rules in ${count(impossible, 'round')}: ${places}.`]
      : []),
    ...(undecided > 0
      ? [`The search for one order of all updates gave up on ${count(undecided, 'round')}.`]
      : []),
  ];
}

function scoreLines({ score }: InferenceSummary): string[] {
  if (!score) return [];
  const { rules, right, rightParents, errorRate, byParents, wrong } = score;
  return [
    '',
    `${right} of ${count(rules, 'known rule')} are right, and ${rightParents} have the right parents. The error rate is ${errorRate.toFixed(4)}.`,
    ...textTable(
      [
        ['parents', 'rules', 'right', 'error rate'],
        ...byParents.map((row) => [row.parents, row.rules, row.right, row.errorRate.toFixed(4)]),
      ],
      0,
    ),
    ...(wrong.length > 0 ? [`Wrong or missing: ${andMore(wrong.slice(0, 12), wrong.length)}.`] : []),
  ];
}

export function inferenceText(summary: InferenceSummary, reading: readonly string[]): string {
  const { rules, consistent } = summary;
  const broken = rules.filter(({ contradicted }) => contradicted > 0);
  const partial = rules.filter(({ unseenRows }) => unseenRows !== 0).length;
  const shown =
    rules.length <= SHOWN.rules ? rules : [...new Set([...broken, ...rules])].slice(0, SHOWN.rules);
  const fit =
    broken.length > 0
      ? `, ${broken.length} contradicted by samples`
      : consistent
        ? ', in agreement with every sample'
        : '';
  const gaps =
    partial > 0 ? ` In ${partial}, rows that were never seen are filled so as to keep the rule short.` : '';
  return [
    ...reading,
    '',
    ...shown.flatMap(ruleLines),
    ...(shown.length < rules.length
      ? [`  … and ${rules.length - shown.length} more; -o and --json have them all`]
      : []),
    '',
    `${count(rules.length, 'rule')}${fit}.${gaps}`,
    ...consistencyLines(summary),
    ...scoreLines(summary),
  ]
    .map(printable)
    .join('\n');
}

/** The first contradiction of each of the first rules that have any. `offsetOf` finds a node's in the source. */
export function contradictionWarnings(
  source: Source,
  rules: readonly RuleReport[],
  offsetOf: (rule: number) => number,
): Diagnostic[] {
  const diagnostics = new Diagnostics(source);
  const broken = [...rules.entries()].filter(([, { contradicted }]) => contradicted > 0);
  for (const [index, { node, contradictions, convincing }] of broken.slice(0, SHOWN.warnings)) {
    const [{ line, value, other }] = contradictions;
    const start = offsetOf(index);
    diagnostics.warning(
      { start, end: start + source.line(line).length },
      `'${node}' becomes ${value} here, against its rule${other ? ` and line ${other.line}` : ''}`,
      convincing
        ? undefined
        : 'if it is an input, name it with --inputs; else the trace may lack a signal, or need another --update',
    );
  }
  return diagnostics.all;
}
