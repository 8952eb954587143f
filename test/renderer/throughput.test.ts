import { test } from 'vitest';
import { openWindow } from '../support/window.js';

test('each module of a network has its own schedule, whose entries can be asked about', async (context) => {
  const { page, press, run, shows, tab } = await openWindow(context, 'examples/queue.lotos');
  await press('Options');
  await page.getByLabel('--control').selectOption('concurrent');
  await page.getByLabel('--ii').fill('1');
  await page.getByLabel('--no-yosys').check();
  await run();
  await shows('region', 'Result', 'pipeline, II 1');
  await tab('Schedule');
  await page.locator('svg [data-key="part 0 event 1"]').click();
  await shows('region', 'Result', 'Why is get !word at step 2?');
  await tab('Waveform');
  await shows('tabpanel', 'Waveform', 'u_cell.at_2');
});
