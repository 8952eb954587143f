import type { Source } from '../../source.js';
import { DESTINATION_HEADINGS, readCsv, SOURCE_HEADINGS } from '../csv.js';
import type { Graph } from './graph.js';

const COLUMNS = {
  required: { src: SOURCE_HEADINGS, dst: DESTINATION_HEADINGS },
  optional: { delay: ['delay', 'latency'], 'both-ways': ['both-ways', 'bidirectional'] },
};

export function readLinkList(source: Source): Graph {
  const edges = readCsv(source, COLUMNS, (row) => ({
    from: row.text('src'),
    to: row.text('dst'),
    bothWays: row.flag('both-ways'),
    delay: row.text('delay') === '' ? undefined : row.amount('delay'),
    refuse: row.refuse('src'),
  }));
  return { nodes: [], edges };
}
