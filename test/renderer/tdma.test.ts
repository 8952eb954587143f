import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/command.js';
import { openWindow } from '../support/window.js';

test('a TDMA system is checked while typed, fails with a chart, and is mended by the optimiser', async (context) => {
  const camera = readFileSync('examples/camera.tdma.yaml', 'utf8');
  const folder = scratch({ 'a.tdma.yaml': camera });
  const { page, run, tab, retype, shows } = await openWindow(context, join(folder, 'a.tdma.yaml'));
  await retype(camera.replace('next: poll', 'next: pol'));
  await page.getByText("did you mean 'poll'?").waitFor();

  await retype(camera.replace('latency: 30', 'latency: 11'));
  await run();
  await page.getByRole('img', { name: 'worst latency' }).getByText('12, limit 11: fails latency').waitFor();
  await tab('Gantt');
  await shows('tabpanel', 'Gantt', 'arrives after 11.99');

  await page.getByRole('combobox', { name: 'Job' }).selectOption('tdma optimise');
  expect(await run()).toContain('tdma optimise finished');
  await tab('Slots');
  await page.getByRole('img', { name: 'The slots of each link' }).getByText('R1>R2').first().waitFor();
});
