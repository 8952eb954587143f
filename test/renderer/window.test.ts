import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { scratch } from '../support/command.js';
import { openWindow, openWindowWith } from '../support/window.js';

const DOUBLE = 'Double := a ?x:uint8;\n  b !(x + x); Double\n';

const fileWith = (text, name = 'double.lotos') => join(scratch({ [name]: text }), name);

test('the editor completes, explains and finds names, and follows its file on disk', async (context) => {
  const path = fileWith(DOUBLE);
  const { app, page, source, press, shows, retype, answerDialogs, asked, quit } = await openWindow(
    context,
    path,
  );
  writeFileSync(path, 'Sum := inlet ?octet:uint8;\r\n let wide = uint16(octet) in\r\n outlet !wide; Sum');
  await shows('textbox', 'Source text', 'outlet');
  await source.press('ControlOrMeta+End');
  for (let left = 0; left < 6; left++) await page.keyboard.press('ArrowLeft');
  await expect
    .poll(() => page.keyboard.press('F12').then(() => page.locator('.cm-activeLine').innerText()))
    .toContain('let wide');
  const { x, y } = await page.locator('.cm-cursor').boundingBox();
  await page.mouse.move(x + 12, y + 8);
  await shows('tooltip', undefined, 'wide : uint16 = uint16(octet)');

  await source.press('ControlOrMeta+End');
  for (let left = 0; left < 5; left++) await page.keyboard.press('ArrowLeft');
  await page.keyboard.type(' + oc');
  await page.getByRole('option', { name: /^octet.*uint8/ }).click();
  await shows('region', 'Problems', '1 error');
  await press('Save');
  await shows('status', undefined, 'Saved');
  expect(readFileSync(path, 'utf8')).toContain('in\r\n outlet !wide + octet; Sum');

  // A dropped file opens, and the native menu reaches the same commands as the keys.
  const other = fileWith(DOUBLE, 'dropped.lotos');
  const devtools = await page.context().newCDPSession(page);
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await devtools.send('Input.dispatchDragEvent', {
      type,
      x,
      y,
      data: { items: [], files: [other], dragOperationsMask: 1 },
    });
  await shows('textbox', 'Source text', 'Double');
  const menu = (id) =>
    app.evaluate(({ Menu }, item) => Menu.getApplicationMenu().getMenuItemById(item).click(), id);
  await menu('darkTheme');
  await page.waitForFunction(() => matchMedia('(prefers-color-scheme: dark)').matches);

  // No text is lost without a question.
  await retype('Mine := stop');
  await answerDialogs('Cancel');
  await page.keyboard.press('ControlOrMeta+w');
  await asked('Save the changes to dropped.lotos?');
  writeFileSync(other, 'Theirs := stop');
  await answerDialogs('Save', 'Keep Both', join(dirname(other), 'copy.lotos'));
  expect(await quit()).toBe(0);
  expect([other, join(dirname(other), 'copy.lotos')].map((file) => readFileSync(file, 'utf8'))).toEqual([
    'Theirs := stop',
    'Mine := stop',
  ]);
});

test('an example opens on its waveform, whose stimuli, radix and zoom change', async (context) => {
  const { page, press, runBy, shows, retype } = await openWindow(context);
  await runBy(() => page.getByRole('button', { name: 'Watch a UART' }).click());
  const value = (name) => page.locator(`[data-radix-of="${name}"] text`).textContent();
  await expect.poll(() => value('data_data')).toBe('85');
  await page.getByRole('textbox', { name: 'Values on data' }).fill('200, 3');
  await runBy(() => page.keyboard.press('Enter'));
  await page.getByRole('combobox', { name: 'Radix' }).selectOption('hex');
  await expect.poll(() => value('data_data')).toBe('0xC8');
  await page.getByRole('combobox', { name: 'Radix' }).selectOption('type');

  // With Live, an edit is enough.
  await page.getByRole('textbox', { name: 'Values on data' }).fill('');
  await runBy(() => page.keyboard.press('Enter'));
  await page.getByRole('checkbox', { name: 'Live' }).check();
  await retype('Count (n:uint32) := tick !n; Count (n + 1)');
  await shows('region', 'Result', 'of 100,000 cycles');
  await page.getByRole('tabpanel', { name: 'Waveform' }).press('End');
  await expect.poll(() => value('tick_data')).toBe('99999');
  expect(await page.locator('.waves-sheet .brick-s1').count()).toBeGreaterThan(0);
  await press('Fit');
  await expect.poll(() => page.locator('.waves-sheet .brick-s1').count()).toBe(0);
  expect(await page.locator('.waves-sheet *').count()).toBeLessThan(200);
});

test('a specification is stepped through, with undo', async (context) => {
  const path = fileWith('P := a ?x:uint8 [x > 1]; (b !x * 2; stop [] c; P)');
  const { page, press, shows, retype } = await openWindow(context, path);
  await press('Step through');
  await page.getByRole('textbox', { name: 'Value 1 of a ?uint8' }).fill('1');
  await page.keyboard.press('Enter');
  await shows('alert', undefined, 'predicate does not hold');
  await page.getByRole('textbox', { name: 'Value 1 of a ?uint8' }).fill('21');
  await page.keyboard.press('Enter');
  await press('b !42');
  await shows('group', 'Enabled events', 'Deadlock');
  expect(await page.locator('.stepped-text').allInnerTexts()).toEqual(['b !x * 2']);
  await press('Back');
  await shows('group', 'Enabled events', 'x = 21');
  await retype('P := a ?x:uint8; (b !x; stop [] c; P)');
  await shows('alert', undefined, 'b !42 is not possible');
  await press('c');
  await shows('listbox', 'Events so far', '2\nc');
});

test('a job that runs out of memory is reported, and the window goes on', async (context) => {
  const path = fileWith('Count (n:uint128) := tick !n; Count (n + 0x10000000000000000000001)');
  const { page, press, run, shows } = await openWindowWith(context, {
    args: [path],
    env: { WEFT_JOB_MEMORY: '64' },
  });
  await page.getByRole('combobox', { name: 'Job' }).selectOption('sim');
  await page.getByRole('textbox', { name: '--cycles' }).fill('many');
  await run();
  await shows('region', 'Problems', '--cycles takes a whole number');
  await page.getByRole('textbox', { name: '--cycles' }).fill('100000000');
  expect(await run()).toContain('sim crashed: it ran out of memory');
  await page.getByRole('textbox', { name: '--cycles' }).fill('2');
  expect(await run()).toContain('sim finished');
  await press('Options');
  await page.getByRole('img', { name: 'Waveform' }).waitFor();
});

test('unsaved text outlives a crash of the page', async (context) => {
  const { app, page, source } = await openWindow(context, fileWith(DOUBLE));
  // One edit, so that the title's mark shows that all of it has arrived.
  await source.press('ControlOrMeta+a');
  await page.keyboard.insertText('Kept := stop');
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
  const { app, page, press, errors, run, shows, tab } = await openWindow(context, path);
  await shows('region', 'Source', name);
  await shows('textbox', 'Source text', '<script>"&amp;');
  await press('Options');
  await page.getByRole('checkbox', { name: '--no-yosys' }).check();
  await run();
  await tab('Schedule');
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
  await expect(page.evaluate("weft.file('open', 'elsewhere')")).rejects.toThrow('malformed');
  expect(await page.evaluate(`window.open('${url}')`)).toBe(null);
  await app.evaluate(({ webContents }, target) => {
    const [contents] = webContents.getAllWebContents();
    void contents.executeJavaScript(`location.href = '${target}'`);
    return new Promise((resolve) => contents.once('will-navigate', () => resolve(true)));
  }, url);
  expect([await page.evaluate('location.protocol'), connections]).toEqual(['weft:', 0]);
  expect(errors.splice(0).join()).toContain("default-src 'none'");
});

test('a formula and a second model are found beside the source, and a lasso replays', async (context) => {
  const folder = scratch({
    'a.lotos': 'P := a; Q\nQ := b ?x:bool; (c; stop [] d; Q)',
    'b.lotos': 'P := a; b !true; c; stop',
    'ends.mcl': 'mu X . (<true> true and [not "c"] X)',
  });
  const { page, press, run, shows } = await openWindow(context, join(folder, 'a.lotos'));
  await page.getByRole('combobox', { name: 'Job' }).selectOption('check');
  await page.getByRole('combobox', { name: '--formula' }).fill('ends.mcl');
  expect(await run()).toContain('check found a failure');
  await shows('region', 'Problems', 'No problems');
  await press('Replay the trace');
  await shows('listbox', 'Events so far', 'loop');
  await press('To the end');
  await shows('region', 'Stepper', '3 of 3');
  await press('Next');
  await expect.poll(() => page.locator('.stepped-text').allInnerTexts()).toEqual(['b ?x:bool']);

  await page.getByRole('combobox', { name: 'Job' }).selectOption('compare');
  await press('Run');
  await shows('status', undefined, 'Choose B among the options');
  await page.getByRole('combobox', { name: 'B', exact: true }).fill('b.lotos');
  expect(await run()).toContain('compare found a failure');
  writeFileSync(join(folder, 'b.lotos'), 'P := stop');
  await shows('region', 'Result', 'This result is stale: b.lotos has changed.');
});
