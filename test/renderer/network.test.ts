import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/command.js';
import { openWindow } from '../support/window.js';

const MESH = 'topology:\n  size: [4, 4]\n';

test('a network is checked while it is typed, drawn with its load, and swept point by point', async (context) => {
  const path = join(scratch({ 'a.noc.yaml': MESH }), 'a.noc.yaml');
  const { app, page, source, run } = await openWindow(context, path);
  const paste = async (text) => {
    await app.evaluate(({ clipboard }, copied) => clipboard.writeText(copied), text);
    await source.press('ControlOrMeta+a');
    await source.press('ControlOrMeta+v');
  };
  await paste(`${MESH}router:\n  bufer: 8\n`);
  await page.getByText("did you mean 'buffer'?").waitFor();
  expect(await page.locator('.cm-lintRange-error').innerText()).toBe('bufer');

  await paste(`${MESH}faults: ["1,1>2,1"]\nrouting: fault-tolerant\n`);
  expect(await run()).toContain('noc sim finished');
  const heatMap = page.getByRole('img', { name: 'The topology, coloured by flits per cycle' });
  await heatMap.waitFor();
  const tooltips = await heatMap.locator('title').allTextContents();
  expect(tooltips.filter((text) => text.includes('>'))).toHaveLength(48);
  expect(tooltips).toContain('1,1>2,1: 0 flits per cycle, faulty');

  await paste(MESH);
  await page.getByRole('combobox', { name: 'Job' }).selectOption('noc sweep');
  expect(await page.getByLabel('--shard').count()).toBe(0);
  // The page itself notes each size of the curve, so that nothing depends on when the test looks.
  await page.evaluate(() => {
    globalThis.sizes = new Set();
    const count = () => document.querySelectorAll('svg[aria-label^="mean latency"] circle').length;
    new MutationObserver(() => globalThis.sizes.add(count())).observe(document.body, {
      childList: true,
      subtree: true,
    });
  });
  await page.getByRole('button', { name: 'Run', exact: true }).click();
  await page
    .getByRole('img', { name: 'mean latency' })
    .getByText(/saturates at 0\.\d+/)
    .waitFor();
  expect(await page.evaluate(() => globalThis.sizes.size)).toBeGreaterThan(3);
});
