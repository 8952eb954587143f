import { expect, test } from 'vitest';
import { openWindow } from '../support/window.js';

test('a process model shows its verdicts, its trace on the topology, and its text', async (context) => {
  const { page, runBy, tab } = await openWindow(context);
  await runBy(() => page.getByRole('button', { name: /repeated-diversion/ }).click());
  const verdicts = page.getByRole('region', { name: 'Result' }).getByRole('row').getByRole('img');
  await expect
    .poll(() => verdicts.allTextContents())
    .toEqual(['✓ holds', '✗ fails', '✓ holds', '✓ holds', '✗ fails']);

  await tab('Traces');
  await page.getByRole('img', { name: 'The links of the trace' }).first().waitFor();
  await page.getByText('repeats for ever').waitFor();
  await tab('Model');
  await page.getByText('-- A 2×2 mesh with concrete packets. Faulty links: 1,0>0,0 1,1>0,1').waitFor();
});
