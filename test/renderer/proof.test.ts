import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/command.js';
import { openWindow } from '../support/window.js';

const MESH = 'topology:\n  size: [3, 3]\nrouting: fault-tolerant\n';

test('links are broken until the verdict changes, and witnesses are played', async (context) => {
  const window = await openWindow(context, join(scratch({ 'a.noc.yaml': MESH }), 'a.noc.yaml'));
  const { page, run, runBy, press, tab, shows, retype } = window;
  const link = (name) => page.locator('[data-link]').filter({ hasText: name });
  const tells = (text) => shows('log', 'What happens', text);
  const job = page.getByRole('combobox', { name: 'Job' });
  await job.selectOption('noc verify');
  await run();
  await shows('region', 'Result', 'holds: every packet arrives');

  await runBy(() => link('0,0>0,1').click());
  await shows('note', undefined, 'pairs that can be dropped 0 → ');
  await tab('Critical links');
  await expect.poll(() => link('1,0>1,1').textContent()).toBe('1,0>1,1: 12 pairs lost');
  await runBy(() => link('1,0>1,1').click());
  await shows('note', undefined, 'verdict holds → fails, pairs lost 0 → 12');

  await tab('Witness');
  await tells('goes round this loop for ever');
  await press('First step');
  await tells('A packet for 1,2 enters at 0,0.');
  const token = () => page.locator('.witness .token').getAttribute('cx');
  await expect.poll(async () => Number(await token())).toBeLessThan(40);
  await press('Next step');
  await tells('It takes 0,0>1,0');
  await expect.poll(async () => Number(await token())).toBeGreaterThan(60);
  await page.getByRole('combobox', { name: 'Kind of witness' }).selectOption('unroutable');
  await tells('offered no working link');

  await page.getByLabel('OVERRIDE').fill('');
  await page.getByLabel('--faults').fill('2');
  await run();
  await tab('Cases');
  await runBy(() =>
    page
      .getByRole('row', { name: /livelock/ })
      .first()
      .click(),
  );
  await shows('region', 'Result', '3 pairs can circle for ever');

  await page.getByLabel('OVERRIDE').fill('');
  await retype('topology:\n  size: [2, 2]\nrouting: minimal-adaptive\nrouter:\n  vcs: 1\n');
  await run();
  await tab('Witness');
  await tells('Deadlock');
  await press('First step');
  await tells('Cycle 0. Packet 0 enters');
  await press('Play');
  await tells('Deadlock');

  await job.selectOption('noc repair');
  await page.getByLabel('--no-simulation').check();
  await run();
  await tab('Other remedies');
  await shows('tabpanel', 'Other remedies', 'Forbid 2 turns');
});
