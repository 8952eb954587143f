import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openWindow } from '../support/window.js';

test('the window shows a proof beside the Verilog, and a failure with its waveform', async (context) => {
  const folder = mkdtempSync(join(tmpdir(), 'weft-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const [specification, late] = [join(folder, 'uart.lotos'), join(folder, 'late.v')];
  copyFileSync('examples/uart.lotos', specification);
  writeFileSync(
    late,
    readFileSync('test/prove/rtl/uart-counters.v', 'utf8').replace('1; baud <= 7', '1; baud <= 6'),
  );
  const { page, run, tab } = await openWindow(context, specification);
  await page.getByRole('combobox', { name: 'Job' }).selectOption('prove');
  await run();
  await expect.poll(() => page.locator('.banner').innerText()).toContain('Uart implements uart.lotos');
  await page.getByText('It assumes').waitFor();
  await page.getByRole('tab', { name: 'Verilog', exact: true }).waitFor();

  await page.getByLabel('--rtl', { exact: true }).fill(late);
  await run();
  await expect.poll(() => page.locator('.banner').innerText()).toContain('1 cycle too early');
  await page.getByRole('tab', { name: 'Testbench', exact: true }).waitFor();
  await tab('Waveform');
  await expect.poll(() => page.locator('.panel').textContent()).toContain('data_valid');
});
