import { join } from 'node:path';
import { test } from 'vitest';
import { example } from '../support/circuits.js';
import { scratch } from '../support/command.js';
import { openWindow } from '../support/window.js';

test('a click on the safe region checks that point, and a failure has its trace', async (context) => {
  const folder = scratch({ 'link.ptia': example('link.ptia'), 'late.ptia': example('late.ptia') });
  const { page, run, runBy, tab, shows, press } = await openWindow(context, join(folder, 'link.ptia'));
  await press('Options');
  await page.getByRole('combobox', { name: '--never' }).fill('late.ptia');
  await press('Options');
  await run();
  await shows('tabpanel', 'Condition', 'a > b or c > e or b + e <= 10');
  await runBy(() => page.locator('[data-at="b=4,e=6"]').click());
  await shows('tabpanel', 'Condition', 'holds: safe at');
  await runBy(() => page.locator('[data-at="b=5,e=6"]').click());
  await shows('tabpanel', 'Condition', 'fails: unsafe at');
  await tab('Trace');
  await shows('tabpanel', 'Trace', 'reply');
  await tab('Automata');
  await shows('tabpanel', 'Automata', 'Late');
});
