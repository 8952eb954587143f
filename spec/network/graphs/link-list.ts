import type { Source } from '../../source.js';
import { unifySpellings } from '../../table/spellings.js';
import { DESTINATION_HEADINGS, MAX_EDGES, readCsv, SOURCE_HEADINGS } from '../csv.js';
import { MAX_DELAY } from '../network.js';
import type { Graph } from './graph.js';

const COLUMNS = {
  required: { src: SOURCE_HEADINGS, dst: DESTINATION_HEADINGS },
  optional: { delay: ['delay', 'latency'], 'both-ways': ['both-ways', 'bidirectional'] },
  maxRows: MAX_EDGES,
};

export function readLinkList(source: Source): Graph {
  const edges = readCsv(source, COLUMNS, (row) => ({
    ...row.edge('src', 'dst'),
    bothWays: row.flag('both-ways'),
    delay: row.text('delay') === '' ? undefined : row.whole('delay', 1, MAX_DELAY),
    refuse: row.refuse('src'),
  }));
  return { nodes: [], ...unifySpellings(edges, 'node') };
}
