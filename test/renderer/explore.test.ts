import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/command.js';
import { openWindow } from '../support/window.js';

test('a click on a point synthesises that circuit, and a graph shows its schedule', async (context) => {
  const folder = scratch({
    'a.lotos': 'P [x, y] := x ?a:uint4 ?b:uint4 ?c:uint4; y !a * b + b * c; P [x, y]',
  });
  const { page, press, run, runBy, shows } = await openWindow(context, join(folder, 'a.lotos'));
  await page.getByRole('combobox', { name: 'Job' }).selectOption('explore');
  await page.getByLabel('--unit-range').fill('mul=1..2');
  await page.getByLabel('--clocks').fill('30');
  await run();
  expect(await runBy(() => page.locator('[data-point="0"] circle').first().click())).toContain(
    'synth finished',
  );
  await shows('region', 'Result', '--clock 30');
  expect(await page.getByLabel('--units').inputValue()).toMatch(/^mul=[12]$/);

  await press('Weft');
  await runBy(() => page.getByRole('button', { name: 'butterflies.dot' }).click());
  await shows('tabpanel', 'Schedule', 'mul1');
});
