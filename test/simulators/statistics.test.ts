import { expect, test } from 'vitest';
import { BatchMeans } from '../../simulators/statistics/batch-means.js';
import { FlowTable, MAX_FLOWS } from '../../simulators/statistics/flows.js';
import { Histogram } from '../../simulators/statistics/histogram.js';
import { Random } from '../../spec/random.js';

test('quantiles are exact for small values and within 0.2% for large ones', () => {
  const histogram = new Histogram();
  for (let value = 1; value <= 100; value++) histogram.add(value === 100 ? 5_000_000 : value);
  expect([0, 0.5, 0.99].map((share) => histogram.quantile(share))).toEqual([1, 50, 99]);
  expect(Math.abs(histogram.quantile(1) / 5_000_000 - 1)).toBeLessThan(0.002);
});

test('the interval covers the true mean of a correlated series about 95 times in 100', () => {
  const random = new Random(1);
  let covered = 0;
  for (let trial = 0; trial < 400; trial++) {
    const batches = new BatchMeans();
    let [value, sum] = [0, 0];
    for (let time = 0; time < 6000; time++) {
      value = 0.95 * value + random.fraction() - 0.5;
      batches.add(time, value);
      sum += value;
    }
    covered += Number(Math.abs(sum / 6000) <= batches.margin());
  }
  expect(covered / 400).toBeGreaterThan(0.91);
  expect(covered / 400).toBeLessThan(0.98);
});

test('flows are kept apart and ranked, and a full table says so', () => {
  const flows = new FlowTable(4096);
  flows.add(1, 2, 4, 10);
  flows.add(1, 2, 2, 30);
  flows.add(2, 1, 1, 15);
  expect(flows.slowest(1)).toEqual([
    { source: 1, destination: 2, packets: 2, flits: 6, latency: 20, maxLatency: 30 },
  ]);
  expect([flows.slowest(0), flows.isComplete]).toEqual([[], true]);
  for (let pair = 0; pair <= MAX_FLOWS; pair++) flows.add(pair >> 12, pair & 4095, 1, 1);
  expect(flows.isComplete).toBe(false);
});
