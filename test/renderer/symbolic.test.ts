import { join } from 'node:path';
import { test } from 'vitest';
import { example } from '../support/circuits.js';
import { scratch } from '../support/command.js';
import { openWindow } from '../support/window.js';

test('symbolic results show in the property list, and as a quotient', async (context) => {
  const { page, press, run, runBy, shows } = await openWindow(context);
  await runBy(() => page.getByRole('button', { name: /Watch two clock domains/ }).click());
  await shows('tabpanel', 'Properties', 'never overrun');
  await press('Weft');
  await runBy(() => page.getByRole('button', { name: /Check 10²⁰ states/ }).click());
  await shows('tabpanel', 'Properties', '138,350,580,552,821,637,120');
  await page.getByRole('combobox', { name: 'Job' }).selectOption('lts');
  await page.getByLabel('--param').fill('n=60');
  await page.getByLabel('--symbolic', { exact: true }).check();
  await page.getByLabel('--reduce').selectOption('branching');
  await run();
  await shows('region', 'Result', 'release');
});

test('two programs are told apart instant by instant, and mistakes show while typing', async (context) => {
  const folder = scratch({ 'a.sig': example('handshake.sig') });
  const { page, run, retype, shows } = await openWindow(context, join(folder, 'a.sig'));
  await page.getByRole('combobox', { name: 'Job' }).selectOption('compare');
  await page.getByRole('combobox', { name: 'B', exact: true }).fill('a.sig');
  await page.getByLabel('--second-top').fill('Shallow');
  await run();
  await shows('region', 'Result', 'pulse=true');
  await retype('a := b | a := c');
  await shows('region', 'Problems', "'a' is defined twice");
});
