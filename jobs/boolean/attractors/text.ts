// What `weft bool attractors` prints.
import {
  kindText,
  shareText,
  truncationText,
  type AttractorSummary,
  type ListedAttractor,
} from '../../../figures/boolean/attractor-view.js';
import { count, withCommas } from '../../../spec/words.js';
import { countValue } from '../../check/limits.js';
import { printable, textTable } from '../../tables.js';

const MOST = { attractors: 20, states: 16, lengths: 12 };

export function attractorText(summary: AttractorSummary): string {
  const { nodes, attractors, stimulation } = summary;
  const shown = attractors.slice(0, MOST.attractors);
  return [
    `${count(summary.count, 'attractor')} under ${summary.update}hronous update: ${breakdown(summary)}`,
    `${count(nodes.length, 'node')}, density ${summary.density.toFixed(2)}`,
    ...summary.assumptions.map(printable),
    ...shown.flatMap((attractor, index) => ['', ...attractorLines(summary, attractor, index)]),
    ...(shown.length < attractors.length
      ? ['', `The first ${shown.length} are shown; --json and -o give ${withCommas(attractors.length)}.`]
      : []),
    ...(summary.truncated ? [truncationText(summary)] : []),
    ...(shown.some(({ exact }) => !exact) ? ['--sizes measures every listed attractor.'] : []),
    ...(stimulation
      ? [
          '',
          ...textTable([
            ['inputs on', ...Object.keys(stimulation[0].values), 'attractors'],
            ...stimulation.map((row) => [
              row.on.join(' + ') || '(none)',
              ...Object.values(row.values),
              withCommas(row.count),
            ]),
          ]),
          '~ oscillates; / separates attractors that differ',
        ]
      : []),
  ].join('\n');
}

function breakdown({ count: total, fixedPoints, lengths }: AttractorSummary): string {
  const fixed = count(fixedPoints, 'fixed point');
  if (!lengths) return `${fixed}, ${withCommas(countValue(BigInt(total) - BigInt(fixedPoints)))} complex`;
  const cycles = Object.entries(lengths).filter(([length]) => length !== '1');
  const named = cycles
    .slice(0, MOST.lengths)
    .map(([length, many]) => `${count(many, 'cycle')} of length ${length}`);
  return [fixed, ...named, ...(cycles.length > named.length ? ['and longer ones'] : [])].join(', ');
}

function attractorLines({ nodes }: AttractorSummary, attractor: ListedAttractor, index: number): string[] {
  const { pattern, kind, states, size, basin, strongBasin } = attractor;
  const named = (value: string): string =>
    printable(nodes.filter((_, node) => pattern[node] === value).join(' '));
  const counted = (name: string, states?: number | string): string =>
    states === undefined ? '' : `; ${name} ${withCommas(states)} (${shareText(states, nodes.length)})`;
  const varying = (state: string): string => [...state].filter((_, node) => pattern[node] === '*').join('');
  return [
    `${index + 1}: ${kindText(attractor)}${counted('basin', basin)}${counted('strong basin', strongBasin)}`,
    `  on: ${named('1') || '(none)'}`,
    ...(kind === 'fixed' ? [] : [`  ${attractor.exact ? 'oscillating' : 'may oscillate'}: ${named('*')}`]),
    ...(kind === 'cycle' && Number(size) <= MOST.states ? [`  as: ${states.map(varying).join(' ')}`] : []),
  ];
}
