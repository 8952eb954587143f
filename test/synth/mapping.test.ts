import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { edgeHops } from '../../checkers/tdm/placement.js';
import { runJob } from '../../jobs/run.js';
import { gridTopology } from '../../spec/network/topology.js';
import { Random } from '../../spec/random.js';
import { mapApplication } from '../../synth/mapping/map.js';
import { referenceData } from '../support/judges.js';

function costOf(application, platform, placement) {
  const hops = edgeHops(application, platform, placement);
  return application.edges.reduce(
    (sum, edge, at) => sum + edge.bandwidth * (hops[at] < 0 ? Infinity : hops[at]),
    0,
  );
}

test('what is called optimal is the least over all placements', () => {
  const grids = [
    { kind: 'mesh', size: [3, 2] },
    { kind: 'mesh', size: [3, 3] },
    { kind: 'torus', size: [3, 2], oneWay: true },
    { kind: 'ring', size: [7] },
  ];
  for (let seed = 0; seed < 40; seed++) {
    const random = new Random(seed);
    const platform = { topology: gridTopology(grids[seed % 4]), faulty: new Set(seed % 3 ? [] : [1]) };
    const tasks = [...'abcde'].slice(0, seed % 4 === 1 ? 4 : 5);
    const edges = Array.from({ length: 9 }, () => {
      return {
        from: random.below(tasks.length),
        to: random.below(tasks.length),
        bandwidth: 1 + random.below(50),
      };
    });
    const application = { tasks, edges };
    const nodes = [...Array(platform.topology.nodes).keys()];
    const least = (placed) =>
      placed.length === tasks.length
        ? costOf(application, platform, placed)
        : Math.min(...nodes.filter((node) => !placed.includes(node)).map((node) => least([...placed, node])));
    const found = mapApplication(application, platform, { seed });
    expect(found).toMatchObject({ optimal: true, cost: least([]) });
    expect(costOf(application, platform, found.placement)).toBe(found.cost);
  }
});

test('the checker refuses two tasks on one node', () => {
  const platform = { topology: gridTopology({ kind: 'mesh', size: [2, 2] }), faulty: new Set() };
  expect(() => edgeHops({ tasks: ['a', 'b'], edges: [] }, platform, [1, 1])).toThrow('a node of its own');
  expect(() => edgeHops({ tasks: ['a', 'b'], edges: [] }, platform, [1, 4])).toThrow('a node of its own');
});

test('the reference applications reach their optima', async (context) => {
  const folder = referenceData(context, 'apps');
  const rows = readFileSync(join(folder, 'index.tsv'), 'utf8').trim().split('\n');
  const optima = rows.map((row) => row.split('\t')).filter((cells) => cells[7] === 'optimal');
  expect(optima.length).toBeGreaterThan(5);
  for (const [graph, , , , mesh, , best] of optima) {
    const { summary } = await runJob({
      command: 'noc map',
      inputs: [join(folder, `${graph}.csv`)],
      options: { mesh },
    });
    expect(summary, graph).toMatchObject({ cost: Number(best), optimal: true });
  }
});
