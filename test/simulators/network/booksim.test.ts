import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readSource } from '../../../jobs/files.js';
import { loadNetwork } from '../../../jobs/noc/load.js';
import { simulate } from '../../../simulators/network/simulate.js';
import { referenceData } from '../../support/judges.js';
import { loadFiles } from '../../support/network.js';

/** The rows of a reference table, but for `min_adapt`, which does not adapt in BookSim. */
function rowsOf(folder, name) {
  const [header, ...lines] = readFileSync(join(folder, name), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split('\t'));
  const rows = lines.map((cells) => Object.fromEntries(header.map((key, column) => [key, cells[column]])));
  return rows.filter((row) => !row.config.includes('minadapt'));
}

async function run(folder, config, ...overrides) {
  return simulate((await loadNetwork(join(folder, `${config}.cfg`), overrides, readSource)).network);
}

/** These draw routing choices, which Weft takes from its routers and BookSim from the traffic's generator. */
const drawsRoutes = (row) => /torus|xyyx/.test(row.config);

test("every reference latency is met: to the digit, or within 3% plus the seeds' spread", async (context) => {
  const folder = referenceData(context, 'booksim');
  const rows = rowsOf(folder, 'expected.tsv');
  expect(rows).toHaveLength(30);
  for (const row of rows) {
    const runs = [];
    for (let seed = 1; seed <= row.seeds; seed++)
      runs.push(await run(folder, row.config, `injection_rate=${row.injection_rate}`, `seed=${seed}`));
    const mean = (figure) => runs.reduce((sum, each) => sum + figure(each), 0) / runs.length;
    const name = `${row.config} at ${row.injection_rate}`;
    const allowed = drawsRoutes(row) ? 0.03 * row.latency_mean + (row.latency_max - row.latency_min) : 0.0051;
    expect(
      runs.map((each) => each.status),
      name,
    ).not.toContain('saturated');
    expect(Math.abs(mean((each) => each.latency.mean) - row.latency_mean), name).toBeLessThan(allowed);
    expect(Math.abs(mean((each) => each.latency.network) - row.network_latency), name).toBeLessThan(allowed);
    expect(
      mean((each) => each.accepted),
      name,
    ).toBeCloseTo(row.accepted_flit_rate, 2);
    expect(
      mean((each) => each.latency.hops),
      name,
    ).toBeCloseTo(row.hops, 1);
  }
});

test('at an offered load of 1, each network saturates and accepts what BookSim does', async (context) => {
  const folder = referenceData(context, 'booksim');
  for (const row of rowsOf(folder, 'saturation.tsv')) {
    const { status, accepted } = await run(folder, row.config, ...row.overload_overrides.split(' '));
    const expected = Number(row['accepted_at_offered_1.0']);
    expect(status, row.config).toBe('saturated');
    expect(Math.abs(accepted - expected), row.config).toBeLessThan(
      drawsRoutes(row) ? 0.03 * expected : 0.00051,
    );
  }
});

test('min_adapt adapts, so it carries transposed traffic that dimension order cannot', async (context) => {
  const folder = referenceData(context, 'booksim');
  const statusOf = async (config) => (await run(folder, config, 'injection_rate=0.25')).status;
  expect([await statusOf('mesh8_transpose_4vc_p4'), await statusOf('mesh8_transpose_minadapt')]).toEqual([
    'saturated',
    'stable',
  ]);
});

test('a node that is busy with replies keeps its own requests, as in BookSim', async () => {
  const { network } = await loadFiles({
    'a.cfg': `topology = mesh; k = 3; n = 2; routing_function = dor; num_vcs = 4; vc_buf_size = 8;
    read_request_begin_vc = 0; read_request_end_vc = 1; write_request_begin_vc = 0; write_request_end_vc = 1;
    read_reply_begin_vc = 2; read_reply_end_vc = 3; write_reply_begin_vc = 2; write_reply_end_vc = 3;
    use_read_write = 1; write_fraction = 0.0; read_request_size = 1; read_reply_size = 6;
    traffic = hotspot(0); injection_rate = 0.01; sample_period = 20000; warmup_periods = 1; max_samples = 3;`,
  });
  // BookSim 2 prints 22.1432 for this file.
  expect(simulate(network).latency.mean).toBeCloseTo(22.1432, 2);
});
