import { expect, test } from 'vitest';
import { openWindow } from '../support/window.js';

test('properties are listed with their verdicts, and a counterexample steps through the source', async (context) => {
  const { page, runBy, shows, tab } = await openWindow(context);
  await runBy(() => page.getByRole('button', { name: /Catch a starving client/ }).click());
  const verdicts = page.getByRole('region', { name: 'Result' }).getByRole('row').getByRole('img');
  await expect.poll(() => verdicts.allTextContents()).toEqual(['✓ holds', '✓ holds', '✗ fails', '✗ fails']);

  await tab('Traces');
  await page.locator('[data-trace="2"][data-trace-step="3"]').click();
  await shows('region', 'Stepper', '4 of 7');
  await shows('group', 'Enabled events', 'release !0');

  await tab('Graph');
  await page.getByRole('img', { name: 'The state graph' }).waitFor();
});
