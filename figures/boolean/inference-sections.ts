// The rules that were inferred, and how far the samples bear them out.
import { count, withCommas } from '../../spec/words.js';
import type { SeenRow } from '../../synth/boolean/infer/rule.js';
import { caption, code, facts, figure, listTable } from '../html.js';
import { el, fragment, type Markup } from '../markup.js';
import { COLOURS, FAINT, MUTED, tinted } from '../palette.js';
import type { Section } from '../section.js';
import { selectable } from '../selection.js';
import { label, rect, shorten, svg, textWidth, withTooltip } from '../svg.js';
import { dependencyGraph } from './dependencies.js';
import { doubtsOf, type InferenceView, type Place, type RuleReport } from './inference.js';

const MAX_MAPS = 64;
const MAX_MAP_PARENTS = 8;
const CELL = { width: 40, height: 24 };

const keyOf = ({ node }: RuleReport): ReturnType<typeof selectable> => selectable({ key: `node ${node}` });
const lineText = ({ line, time }: Place): string => `line ${line}${time === undefined ? '' : ` (#${time})`}`;

function rulesSection({ summary, reading }: InferenceView): Markup {
  const { rules, samples, score } = summary;
  const wrong = new Set(score?.wrong);
  const remarks = (rule: RuleReport): string =>
    [...(wrong.has(rule.node) ? ['differs from the known rule'] : []), ...doubtsOf(rule)].join('; ');
  return fragment(
    facts({
      Rules: rules.length,
      Samples: samples,
      'With unseen rows': rules.filter(({ unseenRows }) => unseenRows !== 0).length,
      Contradicted: rules.filter(({ contradicted }) => contradicted > 0).length,
      ...(score && { Right: `${score.right} of ${score.rules}` }),
    }),
    caption(reading.join(' ')),
    listTable(
      'rule',
      ['Node', 'Next value', 'Unseen rows', 'Contradictions'],
      rules,
      (rule) => [
        el('span', { class: 'unbroken' }, rule.node),
        [code(shorten(rule.rule, 600)), el('div', { class: 'muted' }, remarks(rule))],
        rule.unseenRows,
        rule.contradicted,
      ],
      keyOf,
    ),
  );
}

/** The values of some parents, in an order in which neighbours differ in one. */
const grayCodes = (bits: number): string[] =>
  Array.from({ length: 2 ** bits }, (_, i) =>
    bits === 0 ? '' : (i ^ (i >> 1)).toString(2).padStart(bits, '0'),
  );

function karnaughMap({ node, parents }: RuleReport, rows: readonly SeenRow[]): Markup {
  const seen = new Map(rows.map((row) => [row.row, row]));
  const down = parents.length >> 1;
  const [lines, columns] = [grayCodes(down), grayCodes(parents.length - down)];
  const [side, top] = [parents.slice(0, down).join(' '), parents.slice(down).join(' ')];
  const [left, head] = [Math.max(textWidth(side), textWidth(lines[0])) + 16, parents.length > 0 ? 40 : 2];
  const cells = lines.flatMap((line, y) =>
    columns.map((column, x) => {
      const row = seen.get(line + column);
      const box = {
        x: left + x * CELL.width,
        y: head + y * CELL.height,
        width: CELL.width - 3,
        height: CELL.height - 3,
      };
      const look = !row
        ? { fill: 'none', ...FAINT, 'stroke-opacity': 0.5, 'stroke-dasharray': '3 2' }
        : row.against > 0
          ? tinted(COLOURS.vermilion)
          : row.value
            ? tinted(COLOURS.blue)
            : { fill: 'transparent', ...FAINT };
      const evidence = row ? `${count(row.agreeing, 'sample')} for, ${row.against} against` : 'never seen';
      return withTooltip(
        `${line + column}: ${evidence}`,
        rect(box, look),
        label(
          { x: box.x + box.width / 2, y: box.y + box.height / 2 },
          row ? String(row.value) : '?',
          'middle',
          row ? {} : MUTED,
        ),
      );
    }),
  );
  return svg(
    {
      width: left + Math.max(columns.length * CELL.width, textWidth(top) + 8),
      height: head + lines.length * CELL.height,
    },
    `The truth table of ${node}`,
    label({ x: left, y: 9 }, top),
    label({ x: left - 8, y: 28 }, side, 'end'),
    columns.map((column, x) => label({ x: left + (x + 0.46) * CELL.width, y: 28 }, column, 'middle', MUTED)),
    lines.map((line, y) => label({ x: left - 8, y: head + (y + 0.44) * CELL.height }, line, 'end', MUTED)),
    cells,
  );
}

function tablesSection({ summary: { rules }, tables }: InferenceView): Markup {
  const isSound = ({ contradicted, unseenRows }: RuleReport): boolean =>
    contradicted === 0 && unseenRows === 0;
  const order = [...rules.keys()];
  if (rules.length > MAX_MAPS) order.sort((a, b) => Number(isSound(rules[a])) - Number(isSound(rules[b])));
  return fragment(
    caption(
      'Each rule as a Karnaugh map. A question mark is a row that was never seen, and an orange cell one in which samples disagree.',
      rules.length > MAX_MAPS &&
        ` These are ${MAX_MAPS} of ${count(rules.length, 'rule')}, the doubtful ones first.`,
    ),
    order.slice(0, MAX_MAPS).map((index) => {
      const rule = rules[index];
      const { node, parents, resetValue, unseenRows, unseen } = rule;
      return fragment(
        el(
          'h3',
          {},
          node,
          resetValue !== undefined && el('span', { class: 'muted' }, `, which reset makes ${resetValue}`),
        ),
        parents.length <= MAX_MAP_PARENTS
          ? figure(karnaughMap(rule, tables[index]))
          : caption(
              `${withCommas(unseenRows)} of the rows over ${parents.join(' ')} were never seen`,
              unseen.length > 0 && [', such as ', code(unseen.slice(0, 4).join(' '))],
              '.',
            ),
      );
    }),
  );
}

function contradictionsSection({ summary: { rules, orders } }: InferenceView): Markup {
  const found = [
    ...rules.flatMap(({ node, contradictions }) =>
      contradictions.map((place) => ({
        place,
        what: `${node} becomes ${place.value}, against its rule`,
        other: place.other,
      })),
    ),
    ...(orders?.rounds ?? []).map((place) => ({
      place,
      what: 'no one order of updates serves all rules',
      other: undefined,
    })),
  ].sort((a, b) => a.place.line - b.place.line);
  if (found.length === 0) return caption('No sample contradicts the rules.');
  return fragment(
    caption('Click a row to see it in the trace.'),
    listTable(
      'contradiction',
      ['Where', 'What happens', 'The opposite happens at'],
      found,
      ({ place, what, other }) => [lineText(place), what, other && lineText(other)],
      ({ place: { line } }) => selectable({ line }),
    ),
  );
}

export const INFERENCE_SECTIONS: readonly Section<InferenceView>[] = [
  { title: 'Rules', draw: rulesSection },
  { title: 'Truth tables', draw: tablesSection },
  { title: 'Contradictions', draw: contradictionsSection },
  { title: 'Dependencies', draw: ({ dependencies }) => dependencyGraph(dependencies) },
];
