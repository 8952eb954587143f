import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { scratch } from '../support/command.js';
import { openWindow } from '../support/window.js';

const DOUBLE = 'Double := a ?x:uint8;\n  b !(x + x); Double\n';

const fileWith = (text, name = 'double.lotos') => join(scratch({ [name]: text }), name);
const tab = (page, name) => page.getByRole('tab', { name, exact: true }).click();

test('an example goes through Yosys to its Verilog, figures and exported files', async (context) => {
  const { page, press, run, shows, answerDialogs, asked } = await openWindow(context);
  await page.getByRole('combobox', { name: 'Examples' }).selectOption('uart.lotos');
  await shows('region', 'Source', 'uart.lotos');
  expect(await run()).toContain('synth finished');
  await shows('textbox', 'Verilog', 'module Uart');
  await tab(page, 'Netlist');
  await shows('textbox', 'Netlist', 'module Uart');
  for (const name of ['Schedule', 'Lifetimes', 'Controller', 'Datapath', 'Waveform', 'Cells']) {
    await tab(page, name);
    expect(await page.getByRole('tabpanel', { name }).getByRole('img', { name }).textContent()).not.toBe('');
  }

  await tab(page, 'Schedule');
  const bar = page.locator('[data-line]').first();
  const { height } = await bar.boundingBox();
  await press('Zoom out');
  await expect.poll(async () => (await bar.boundingBox())?.height).toBeLessThan(height);
  await bar.click();
  expect(await page.locator('.cm-activeLine').innerText()).toContain('data ?octet');

  const folder = scratch({ 'Uart.v': 'mine' });
  await answerDialogs(folder, 'Cancel');
  await press('Export…');
  await asked(`Replace 1 file in ${folder}?`);
  expect(readFileSync(join(folder, 'Uart.v'), 'utf8')).toBe('mine');
  await answerDialogs(folder, 'Replace');
  await press('Export…');
  await shows('status', undefined, 'Wrote 5 files');
  expect(readdirSync(folder).sort()).toEqual([
    'Uart.netlist.v',
    'Uart.scheduled.lotos',
    'Uart.v',
    'Uart_tb.v',
    'report.html',
  ]);
  expect(readFileSync(join(folder, 'Uart.v'), 'utf8')).toContain('module Uart');
});

test('an error in the file on the command line is shown, mended and saved', async (context) => {
  const path = fileWith(DOUBLE.replace('x + x', 'x + y').replaceAll('\n', '\r\n'));
  const { page, press, run, shows } = await openWindow(context, path);
  await shows('region', 'Problems', '1 error');
  expect(await page.locator('.cm-lintRange-error').innerText()).toBe('y');
  expect(await run()).toContain('stopped at an error');

  await page.getByRole('button', { name: /error 2:11/ }).click();
  await page.keyboard.press('Delete');
  await page.keyboard.type('x');
  await shows('region', 'Problems', 'No problems');
  await press('Options');
  await page.getByRole('checkbox', { name: '--no-yosys' }).check();
  await page.getByRole('combobox', { name: '--reset-active' }).selectOption('low');
  expect(await run()).toContain('synth finished');
  await shows('textbox', 'Verilog', 'rst_n');
  expect(await page.getByRole('tab', { name: 'Netlist' }).count()).toBe(0);

  expect(readFileSync(path, 'utf8')).toContain('x + y');
  await press('Save');
  await shows('status', undefined, 'Saved');
  expect(readFileSync(path, 'utf8')).toBe(DOUBLE.replaceAll('\n', '\r\n'));
});

test('a simulation takes its inputs from the form, and an endless one is cancelled', async (context) => {
  const { page, press, run, shows, retype, answerDialogs } = await openWindow(context, fileWith(DOUBLE));
  await page.getByRole('combobox', { name: 'Job' }).selectOption('sim');
  await page.getByRole('textbox', { name: '--cycles' }).fill('many');
  await run();
  await shows('region', 'Problems', '--cycles takes a whole number');

  await page.getByRole('textbox', { name: '--cycles' }).fill('1000000000000');
  await retype('Slow := wait 1000000000; tick; Slow');
  await press('Run');
  await retype('Broken := ;');
  await shows('region', 'Problems', '1:11');
  await press('Cancel');
  await shows('status', undefined, 'sim was cancelled');

  await retype(DOUBLE);
  await page.getByRole('checkbox', { name: '--vcd' }).check();
  await page.getByRole('textbox', { name: '--input' }).fill('a = 21, 100');
  expect(await run()).toContain('sim finished');
  await shows('textbox', 'Output', '200');
  expect(await page.getByRole('img', { name: 'Waveform' }).textContent()).toContain('200');
  const folder = scratch();
  await answerDialogs(folder);
  await press('Export…');
  await shows('status', undefined, 'Wrote 1 file');
  expect(readFileSync(join(folder, 'double.vcd'), 'utf8')).toContain('b11001000 ');
});

test('no text is lost without a question', async (context) => {
  const path = fileWith(DOUBLE);
  const { app, page, source, press, retype, answerDialogs, asked } = await openWindow(context, path);
  await retype('Mine := stop');
  await answerDialogs('Cancel');
  await page.getByRole('combobox', { name: 'Examples' }).selectOption('uart.lotos');
  await asked('Save the changes to double.lotos?');

  await answerDialogs(`${path}.absent`, "Don't Save");
  await press('Open…');
  await asked('Save the changes to double.lotos?', `Cannot read ${path}.absent: there is no such file`);
  expect(await source.innerText()).toBe('Mine := stop');

  writeFileSync(path, 'Theirs := stop');
  await answerDialogs('Save', 'Save As', `${path}.copy`);
  const closed = once(app.process(), 'exit');
  await app.evaluate(
    ({ BrowserWindow }) => void setImmediate(() => BrowserWindow.getAllWindows()[0].close()),
  );
  expect(await closed).toEqual([0, null]);
  expect([path, `${path}.copy`].map((file) => readFileSync(file, 'utf8'))).toEqual([
    'Theirs := stop',
    'Mine := stop',
  ]);
});

test('unsaved text outlives a crash of the page', async (context) => {
  const { app, retype } = await openWindow(context, fileWith(DOUBLE));
  await retype('Kept := stop');
  const title = () => app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getTitle());
  await expect.poll(title).toContain('●');
  await app.evaluate(({ BrowserWindow }) => {
    const { webContents } = BrowserWindow.getAllWindows()[0];
    const reloaded = new Promise((resolve) => webContents.once('did-finish-load', () => resolve(true)));
    process.kill(webContents.getOSProcessId(), 'SIGKILL');
    return reloaded;
  });
  const text = () =>
    app.evaluate(({ webContents }) =>
      webContents.getAllWebContents()[0].executeJavaScript('document.body.innerText'),
    );
  await expect.poll(text).toContain('Kept := stop');
});

test('markup in a source stays text, and the page reaches neither Node nor a server', async (context) => {
  const name = `<b>&"'.lotos`;
  const path = fileWith('(* <script>"&amp; *) P := a ?x:uint8 ?b:uint8; c !(x <b); P', name);
  const { app, page, press, errors, run, shows } = await openWindow(context, path);
  await shows('region', 'Source', name);
  await shows('textbox', 'Source text', '<script>"&amp;');
  await press('Options');
  await page.getByRole('checkbox', { name: '--no-yosys' }).check();
  await run();
  await tab(page, 'Schedule');
  expect(await page.getByRole('img', { name: 'Schedule' }).textContent()).toMatch(/x < ?b/);
  expect(await page.locator('body :is(script, b)').count()).toBe(0);
  expect(errors).toEqual([]);

  let connections = 0;
  const server = createServer((_, response) => response.end()).on('connection', () => connections++);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${server.address().port}/`;
  expect(await page.evaluate('[typeof require, typeof process]')).toEqual(['undefined', 'undefined']);
  await expect(page.evaluate(`fetch('${url}')`)).rejects.toThrow('Failed to fetch');
  await expect(page.evaluate("weft.file('save', 'elsewhere')")).rejects.toThrow('malformed');
  expect(await page.evaluate(`window.open('${url}')`)).toBe(null);
  await app.evaluate(({ webContents }, target) => {
    const [contents] = webContents.getAllWebContents();
    void contents.executeJavaScript(`location.href = '${target}'`);
    return new Promise((resolve) => contents.once('will-navigate', () => resolve(true)));
  }, url);
  expect([await page.evaluate('location.protocol'), connections]).toEqual(['weft:', 0]);
  expect(errors.splice(0).join()).toContain("default-src 'none'");
});
