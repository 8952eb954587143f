import { expect, test } from 'vitest';
import { formatDiagnostic } from '../../spec/diagnostics.js';
import { done, job } from '../support/circuits.js';

const DOT = 'Dot [x, y] := x ?a:uint4 ?b:uint4 ?c:uint4 ?d:uint4; y !a * b + c * d; Dot [x, y]';

test('each point is what weft synth and weft sim give for its setting, and the unbeaten ones are marked', async () => {
  const { summary, files } = await done('explore', DOT, { clocks: ['none,40,0.5'], output: 'out' });
  const { points, refused } = summary;
  expect(new Set(points.map(({ cycles }) => cycles)).size).toBeGreaterThan(2);
  expect(new Set(refused.map(({ clock }) => clock))).toEqual(new Set([0.5]));
  for (const { units, clock, cells, interval } of [points[0], points.at(-1)]) {
    expect((await done('synth', DOT, { units, clock })).summary.cells).toBe(cells);
    const cycles = async (values) =>
      (await done('sim', DOT, { units, clock, input: [`x=${values}`] })).summary.cycles;
    expect((await cycles('1:2:3:4,1:2:3:4')) - (await cycles('1:2:3:4'))).toBe(interval);
  }
  const costs = ({ cells, latency, throughput }) => [cells, latency, -throughput];
  const beats = (a, b) => `${costs(a)}` !== `${costs(b)}` && costs(a).every((cost, i) => cost <= costs(b)[i]);
  expect(points.map(({ pareto }) => pareto)).toEqual(
    points.map((point) => !points.some((other) => beats(other, point))),
  );
  expect(files[0].text.trim().split('\n')).toHaveLength(points.length + 1);
});

test.each([
  [DOT, { unitRange: ['mul=3..1'] }, "cannot read 'mul=3..1'"],
  [DOT, { unitRange: ['fpu=1'] }, "no class of units 'fpu'"],
  [DOT, { unitRange: ['mul=1..40,alu=1..40'] }, 'over 500 settings'],
  [DOT, { clocks: ['fast'] }, "--clocks cannot read 'fast'"],
  [DOT, { clocks: ['0.5'] }, 'no setting can be met'],
  ['P [a, b] := a ?x:uint8; ([x = 200] -> b; stop [] [x <> 200] -> stop)', {}, 'nothing to time'],
])('a request that cannot be explored says why: %#', async (text, options, message) => {
  expect((await job('explore', text, options)).diagnostics.map(formatDiagnostic).join()).toContain(message);
});
