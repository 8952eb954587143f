import { test } from 'vitest';
import { openWindow } from '../support/window.js';

test('a sync-program lists the components of its proofs, marks mistakes, and draws a counterexample', async (context) => {
  const { page, runBy, run, retype, shows, tab } = await openWindow(context);
  await runBy(() => page.getByRole('button', { name: /Prove a ring of fifty/ }).click());
  await shows('region', 'Result', 'served[0] on Station[0], with Station[49] added');
  await page.locator('.tok-keyword', { hasText: 'automaton' }).first().waitFor();

  await retype('automaton P states a, b initial a a -> b b -> b end property p: AX a');
  await page
    .getByText(/AX is not allowed/)
    .first()
    .waitFor();

  await retype('automaton P states a, b initial a a -> b b -> b end property p: AG a');
  await run();
  await tab('Traces');
  await page.getByRole('img', { name: 'Timeline of the counterexample' }).waitFor();
  await tab('Graph');
  await shows('region', 'Result', '2 states and 2 transitions');
});
