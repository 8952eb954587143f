import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runJob } from '../../../jobs/run.js';
import { scratch, weft } from '../../support/command.js';
import { needProgram } from '../../support/judges.js';

const MESH = 'topology: { kind: mesh, size: [3, 3] }\n';
const tdm = (texts, options = {}, ...overrides) =>
  runJob({ command: 'noc tdm', inputs: [...Object.keys(texts), ...overrides], texts, options });
const simulateOver = (table, ...overrides) =>
  runJob({
    command: 'noc sim',
    inputs: ['a.noc.yaml', ...overrides],
    options: { tdm: 't.json' },
    texts: { 'a.noc.yaml': MESH, 't.json': JSON.stringify(table) },
  });

test('a table goes around a faulty link, or says which pair is cut off', async () => {
  const { summary } = await tdm({ 'a.noc.yaml': `${MESH}faults: ["1,1<>2,1"]` }, { allToAll: true });
  expect(summary.packets).toHaveLength(72);
  for (const { slot, route } of summary.packets) {
    expect(route.join('>')).not.toMatch(/1,1>2,1|2,1>1,1/);
    expect(slot + route.length - 1).toBeLessThan(summary.period);
  }
  const cut = await tdm({ 'a.noc.yaml': `${MESH}faults: ["0,0>1,0", "0,0>0,1"]` }, { allToAll: true });
  expect([cut.status, cut.text]).toEqual([
    'fails',
    'fails: no table exists, since no working route leads from 0,0 to 1,0',
  ]);
});

test('slow links take one slot, with a warning, unless the table is pipelined', async () => {
  const texts = { 'a.noc.yaml': 'topology: { kind: ring, size: 2, link-delay: 3 }' };
  const rushed = await tdm(texts);
  expect([rushed.summary.period, rushed.diagnostics[0].hint]).toEqual([2, 'add --pipelined']);
  expect((await tdm(texts, { pipelined: true })).summary.period).toBe(4);
});

test('at its time limit the search hands back a checked table', async () => {
  const { status, summary } = await tdm(
    { 'a.noc.yaml': MESH },
    { allToAll: true, timeLimit: 0 },
    'topology.size=[7,7]',
  );
  expect([status, summary.optimal, summary.packets.length]).toEqual(['done', false, 49 * 48]);
});

test('a placement feeds the scheduler, and the table the simulator', () => {
  const folder = scratch();
  const [placement, table] = ['placement.json', 'table.json'].map((name) => join(folder, name));
  const net = ['examples/radar.noc.yaml', `traffic.placement=${placement}`];
  const mapped = weft('noc', 'map', 'examples/radar-flows.csv', '--net', net[0], '-o', placement, '--json');
  const { cost } = JSON.parse(mapped.stdout);
  const { channels } = JSON.parse(weft('noc', 'tdm', ...net, '-o', folder, '--json').stdout);
  expect(channels.reduce((sum, each) => sum + each.required * each.hops, 0)).toBe(cost);
  for (const { bandwidth, required } of channels) expect(bandwidth).toBeGreaterThanOrEqual(required);
  const run = JSON.parse(weft('noc', 'sim', ...net, '--tdm', table, '--json').stdout);
  expect(run.status).toBe('stable');
  expect(run.accepted).toBeCloseTo(run.offered, 1);
  const overload = weft('noc', 'tdm', ...net, 'traffic.link-bandwidth=700');
  expect([overload.status, overload.stdout]).toEqual([1, expect.stringMatching(/111.4% of the sink of/)]);
});

describe('simulation over a table', () => {
  test('saturates just where the slots run out', async () => {
    const { summary: table } = await tdm({ 'a.noc.yaml': MESH });
    const at = async (rate) =>
      (await simulateOver(table, `traffic.rate=${rate}`, 'traffic.self-traffic=false')).summary;
    expect(await at(0.75)).toMatchObject({ status: 'stable', accepted: expect.closeTo(0.75, 1) });
    expect(await at(0.9)).toMatchObject({
      status: 'saturated',
      accepted: expect.closeTo(8 / table.period, 2),
    });
  });

  test('times a trace to the cycle', async () => {
    const folder = scratch({ 'trace.csv': 'cycle,src,dst,flits\n2,0,2,2\n2,0,2,1\n0,3,4,1\n' });
    const route = [0, 1, 2].map((x) => [x, 0]);
    const { summary } = await simulateOver(
      { period: 5, packets: [{ slot: 1, route }] },
      `traffic.trace=${folder}/trace.csv`,
    );
    expect(summary.percentiles).toMatchObject({ min: 11 + 2 - 2, max: 16 + 2 - 2 });
    expect(summary.packets).toMatchObject({ delivered: 2, unroutable: 1 });
  });

  test('refuses a table with a collision, or for another network', async () => {
    const { summary: table } = await tdm({ 'a.noc.yaml': MESH });
    const doubled = { ...table, packets: [...table.packets, table.packets[0]] };
    expect((await simulateOver(doubled)).diagnostics[0].message).toContain('both use');
    expect((await simulateOver(table, 'topology.size=[2,2]')).diagnostics[0].message).toContain(
      'has no node',
    );
  });
});

test('the C header compiles, and its tables lead every flit to its destination', (context) => {
  needProgram(context, 'gcc');
  const folder = scratch({ 'a.noc.yaml': MESH });
  expect(weft('noc', 'tdm', join(folder, 'a.noc.yaml'), '--cyclic', '-o', folder).status).toBe(0);
  const program = `#include "table.h"
    int main(void) {
      int arrived = 0, step[] = {1, -1, 3, -3};
      for (int from = 0; from < TDM_NODES; from++) for (int slot = 0; slot < TDM_PERIOD; slot++) {
        if (tdm_send[from][slot] == TDM_IDLE) continue;
        for (int at = from, in = TDM_LOCAL, t = slot;; t = (t + 1) % TDM_PERIOD) {
          int out = 0;
          while (out < TDM_PORTS && tdm_switch[at][t][out] != in) out++;
          if (out < TDM_LOCAL) { at += step[out]; in = out ^ 1; continue; }
          arrived += out == TDM_LOCAL && at == tdm_send[from][slot] && tdm_receive[at][t] == from;
          break;
        }
      }
      return arrived;
    }`;
  writeFileSync(join(folder, 'main.c'), program);
  expect(spawnSync('gcc', ['-std=c99', '-Wall', '-Werror', 'main.c'], { cwd: folder }).status).toBe(0);
  expect(spawnSync(join(folder, 'a.out')).status).toBe(72);
  expect(readFileSync(join(folder, 'table.csv'), 'utf8').match(/,local,\w+,"/g)).toHaveLength(72);
});

describe('Poseidon files', () => {
  const platform = (inside, size = 'width="2" height="2"') => `<platform ${size}>${inside}</platform>\n`;

  test('are read with two roots and a broken declaration', async () => {
    const text = `<?xmlversion="1.0" encoding="UTF-8"?>\n${platform('<topology topoType="bitorus" routerDepth="2"/>')}<communication comType="all2all" phits="3"/>`;
    const { summary } = await tdm({ 'p.xml': text }, { iterations: 2000, exact: 'never' });
    expect(summary.pipelined).toBe(true);
    expect(summary.packets.map((packet) => packet.flits)).toEqual(Array(12).fill(3));
  });

  test('are read in the older form, and with channels in a file of their own', async () => {
    const channel = '<channel from="(0,0)" to="(1,1)" bandwidth="3"/>';
    const older = `<topology width="2" height="2"><graph type="mesh"/></topology><channels type="arbitrary">${channel}</channels>`;
    const split = {
      'p.xml': platform('<topology type="mesh"/>'),
      'c.xml': `<communication type="custom">${channel}</communication>`,
    };
    for (const texts of [{ 'p.xml': older }, split])
      expect((await tdm(texts)).summary).toMatchObject({ period: 5, channels: [{ slots: 3, hops: 2 }] });
  });

  test('give custom links with depths, and a limit on slots', async () => {
    const links = '<link source="(0,0)" sink="(2,0)" depth="2"/><link source="(2,0)" sink="(0,0)"/>';
    const text = (slots) =>
      platform(
        `<topology type="custom">${links}</topology><timeslots available="${slots}"/>`,
        'width="3" height="1"',
      );
    expect(await tdm({ 'p.xml': text(4) })).toMatchObject({ status: 'done', summary: { period: 4 } });
    expect((await tdm({ 'p.xml': text(3) })).status).toBe('fails');
  });

  test.each([
    [platform('<topology type="meshh"/>'), 1, "not 'meshh'"],
    [
      `${platform('<topology type="mesh"/>')}<communication>\n<channel from="(0,0)" to="(2,0)"/></communication>`,
      3,
      'no node (2,0)',
    ],
    [platform('<topology type="mesh"/>', 'width="2"'), 1, 'has no height'],
    ['<graphml/>', 1, 'holds no <platform>'],
  ])('%s is refused', async (text, line, message) => {
    const [{ location, message: said }] = (await tdm({ 'p.xml': text })).diagnostics;
    expect([location.line, said]).toEqual([line, expect.stringContaining(message)]);
  });
});
