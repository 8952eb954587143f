import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/command.js';
import { needProgram } from '../support/judges.js';
import { needSqlite, project } from '../support/sqlite.js';
import { openWindowWith } from '../support/window.js';

const SQUARES = `Squares := a ?x:uint8; b ?y:uint8;
  let xx = x * x, yy = y * y in
  c !xx + yy; Squares`;
const MESH = 'topology:\n  size: [4, 4]\nrouting: xy\n';

test('a project goes from an error to Verilog and a broken network, and is all there when reopened', async (context) => {
  needProgram(context, 'iverilog');
  const [folder, profile, exported] = [scratch(), scratch(), scratch()];
  const path = join(folder, 'chip.weft');
  const window = await openWindowWith(context, { profile });
  const { page, press, shows, run, runBy, tab, retype, command, answerDialogs } = window;
  const newFile = async (name, text) => {
    await command('New File', name);
    await page.getByRole('tab', { name, selected: true }).waitFor();
    await retype(text);
  };
  await answerDialogs(path);
  await press('New project…');
  await shows('navigation', 'Project', 'chip.weft');

  // An error is mended.
  await newFile('squares.lotos', SQUARES.replace('+ yy', '+ yz'));
  await shows('region', 'Problems', "did you mean 'yy'?");
  await page.getByRole('option', { name: /error 3:11/ }).click();
  await page.keyboard.press('Delete');
  await page.keyboard.press('Delete');
  await page.keyboard.type('yy');
  await page.keyboard.press('ControlOrMeta+s');
  await shows('region', 'Problems', 'No problems');

  await press('Options');
  await page.getByRole('textbox', { name: '--latency' }).fill('mul=2');
  await page.getByRole('textbox', { name: '--units' }).fill('mul=1');
  await command('Save Job', 'one multiplier');
  await shows('tree', 'Saved jobs', 'one multiplier');
  await press('Options');
  expect(await run()).toContain('synth finished');
  expect(await page.getByLabel('Command', { exact: true }).innerText()).toBe(
    'weft synth squares.lotos --units mul=1 --latency mul=2 -o out',
  );

  // One selection is followed across the views.
  const selected = (name) => page.getByRole('tabpanel', { name }).locator('g.selected:not(.wire)');
  const names = async (name) => {
    await tab(name);
    await selected(name).first().waitFor();
    return (await selected(name).locator('> title').allTextContents()).map((text) => text.split('\n')[0]);
  };
  await tab('Schedule');
  await page.locator('g[data-key]', { hasText: 'yy = y * y' }).click();
  await shows('region', 'Selection', 'Why is yy = y * y at step 4?');
  await shows('region', 'Selection', 'the only mul unit is busy through step 3 with ‘xx = x * x’');
  await expect.poll(() => page.locator('.selected-text').allInnerTexts()).toEqual(['y * y']);
  await expect
    .poll(() => page.locator('.selected-line').allInnerTexts().then(String))
    .toContain('yy = y * y');
  expect(await names('Lifetimes')).toEqual(['yy']);
  await names('Controller');
  expect(await selected('Controller').locator('text[font-weight]').allTextContents()).toEqual(['S4', 'S5']);
  expect(await names('Datapath')).toContain('mul0');
  await tab('Waveform');
  await page.locator('.selected-cycles').waitFor();
  await expect.poll(() => page.locator('.wave-value text').first().textContent()).toBe('S4');
  await page.getByRole('textbox', { name: 'Source text' }).getByText('?').first().click();
  await shows('region', 'Selection', 'Why is a ?x at step 1?');

  await answerDialogs(exported);
  await press('Export Verilog');
  await shows('status', undefined, 'Wrote 5 files');
  expect(readdirSync(exported)).toContain('report.html');
  for (const design of ['Squares.v', 'Squares.netlist.v']) {
    expect(spawnSync('iverilog', ['-o', 'bench', design, 'Squares_tb.v'], { cwd: exported }).status).toBe(0);
    expect(spawnSync('vvp', ['bench'], { cwd: exported, encoding: 'utf8' }).stdout).toContain('PASS');
  }

  // A link is broken, and a long job is cancelled.
  await newFile('mesh.noc.yaml', MESH);
  expect(await run()).toContain('noc sim finished');
  await tab('Load');
  const link = page.locator('[data-link]', { hasText: '1,1>2,1' });
  expect(await runBy(() => link.click())).toContain('noc sim finished');
  await shows('note', undefined, 'packets lost 0 →');
  await expect.poll(() => link.textContent()).toBe('1,1>2,1: 0 flits per cycle, faulty');
  await press('Options');
  await page.getByRole('textbox', { name: 'OVERRIDE' }).fill('run.cycles=400000000');
  await press('Run');
  await window.runs.first().locator('progress[value]').waitFor();
  await press('Cancel noc sim');
  await shows('status', undefined, 'noc sim was cancelled');

  await answerDialogs('Save');
  expect(await window.quit()).toBe(0);
  expect(readdirSync(folder)).toEqual(['chip.weft']);

  const again = await openWindowWith(context, { profile });
  await again.shows('textbox', 'Source text', 'routing: xy');
  await expect
    .poll(() => again.page.locator('[data-link]', { hasText: 'faulty' }).allTextContents())
    .toEqual(['1,1>2,1: 0 flits per cycle, faulty']);
  expect(await again.runs.count()).toBe(3);
  await again.page.getByRole('treeitem', { name: 'one multiplier' }).click();
  await again.shows('textbox', 'Source text', 'c !xx + yy');
  await again.shows('textbox', 'Verilog', 'module Squares');
  await again.tab('Waveform');
  await again.page.getByRole('img', { name: 'Waveform' }).waitFor();
  expect(await again.page.getByText('stale').count()).toBe(0);
  await again.retype(`${SQUARES} -- changed`);
  await again.shows('region', 'Result', 'This result is stale: squares.lotos has changed.');

  await again.command('Rename Source', 'sum.lotos');
  await again.page.getByRole('tab', { name: 'sum.lotos', selected: true }).waitFor();
  await again.shows('textbox', 'Source text', '-- changed');
  await again.press('Options');
  expect(await again.page.getByRole('textbox', { name: '--units' }).inputValue()).toBe('mul=1');
  await again.page
    .getByRole('treeitem', { name: 'one multiplier' })
    .and(again.page.getByTitle('synth sum.lotos'))
    .waitFor();
});

test("unsaved edits outlive a crash, and another program's save is not overwritten", async (context) => {
  needSqlite(context);
  const [folder, profile] = [scratch({ 'a.lotos': 'First := stop', 'text.weft': 'some text' }), scratch()];
  const path = join(folder, 'p.weft');
  const theirs = (text) => {
    writeFileSync(join(folder, 'a.lotos'), text);
    expect(project(folder, 'add', path, 'a.lotos').status).toBe(0);
  };
  project(folder, 'new', path);
  theirs('First := stop');
  const first = await openWindowWith(context, { profile, args: [path] });
  theirs('Second := stop');
  await first.shows('textbox', 'Source text', 'Second');
  await first.retype('Mine := stop');
  const drafts = join(profile, 'drafts');
  await expect
    .poll(() => existsSync(drafts) && readdirSync(drafts).some((name) => name.endsWith('.json')))
    .toBe(true);
  const child = first.app.process();
  child.kill('SIGKILL');
  await once(child, 'exit');

  theirs('Third := stop');
  const { page, press, shows, answerDialogs, asked } = await openWindowWith(context, {
    profile,
    args: [path],
  });
  await shows('textbox', 'Source text', 'Mine');
  await shows('status', undefined, 'Recovered unsaved edits to a.lotos');
  await shows('alert', undefined, 'Another program has changed a.lotos');
  await answerDialogs('Keep Both');
  await press('Save');
  await shows('status', undefined, 'Saved your text as a-2.lotos');
  project(folder, 'export', path, 'out');
  expect(['a.lotos', 'a-2.lotos'].map((name) => readFileSync(join(folder, 'out', name), 'utf8'))).toEqual([
    'Third := stop',
    'Mine := stop',
  ]);
  await expect.poll(() => readdirSync(drafts)).toEqual([]);

  await answerDialogs(join(folder, 'text.weft'));
  await press('Open…');
  await asked(`${join(folder, 'text.weft')} is not a Weft project: it is not an SQLite database`);
  expect(await page.getByRole('tree', { name: 'Sources' }).getByRole('treeitem').count()).toBe(2);
});
