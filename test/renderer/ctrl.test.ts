import { expect, test } from 'vitest';
import { join } from 'node:path';
import { scratch } from '../support/command.js';
import { openWindow } from '../support/window.js';

test('a counterexample on Verilog opens as a waveform', async (context) => {
  const { page, runBy, shows, tab } = await openWindow(context);
  await runBy(() => page.getByRole('button', { name: /Lose a word between two clocks/ }).click());
  await page.getByRole('combobox', { name: 'Trace' }).selectOption('no word is lost');
  await shows('tabpanel', 'Waveform', 'accept');
  await shows('tabpanel', 'Waveform', 'at cycle 9');
  await page.getByRole('combobox', { name: 'Trace' }).selectOption('every word arrives, if both clocks run');
  await page.locator('.waves-sheet .loop').waitFor();

  await tab('Properties');
  const verdicts = page.getByRole('region', { name: 'Result' }).getByRole('row').getByRole('img');
  await expect.poll(() => verdicts.count()).toBe(7);
});

test('a file of formulas is coloured, and checked while typing', async (context) => {
  const folder = scratch({ 'a.ctrl': 'AG{true* . req} AF grant -- liveness' });
  const { page, source, retype } = await openWindow(context, join(folder, 'a.ctrl'));
  await expect.poll(() => source.locator('.tok-keyword').allInnerTexts()).toEqual(['AG', 'true', 'AF']);
  await retype('AG{true* . } grant');
  await page.getByText("expected a formula, but found '}'").first().waitFor();
});
