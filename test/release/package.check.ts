// The unpacked Linux app, moved away from the checkout so that it can borrow nothing from it.
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/command.js';
import { succeed } from '../support/installed.js';
import { openWindowWith } from '../support/window.js';

test('the packaged app synthesises through Yosys, saves a project, and opens it again', async (context) => {
  const folder = join(scratch(), 'Weft für Linux');
  cpSync('build/release/linux-unpacked', folder, { recursive: true, verbatimSymlinks: true });
  const packaged = join(folder, 'weft');
  const project = join(scratch(), 'chip.weft');
  for (const file of [
    'LICENSES.chromium.html',
    'resources/yosys-licence.txt',
    'resources/app/dist/licences.txt',
  ])
    expect(existsSync(join(folder, file)), file).toBe(true);

  const first = await openWindowWith(context, { packaged });
  expect(await first.app.evaluate(({ app }) => app.isPackaged)).toBe(true);
  await first.answerDialogs(project);
  await first.press('New project…');
  await first.shows('navigation', 'Project', 'chip.weft');
  await first.command('New File', 'sum.lotos');
  await first.page.getByRole('tab', { name: 'sum.lotos', selected: true }).waitFor();
  await first.retype(
    'Sum (total:int16) :=\n  a ?x:int16; b ?y:int16;\n  c !total + x * y;\n  Sum (total + x * y)\n',
  );
  await first.page.keyboard.press('ControlOrMeta+s');
  await first.command('Save Job', 'build');
  await first.shows('tree', 'Saved jobs', 'build');
  expect(await first.run()).toContain('synth finished');
  await first.tab('Datapath');
  await first.page.getByRole('tabpanel', { name: 'Datapath' }).locator('g[data-key]').first().waitFor();
  await first.page.screenshot({ path: 'build/release/window.png' });
  expect(await first.quit()).toBe(0);

  // A file manager names the project as an argument, and macOS by an event.
  const second = await openWindowWith(context, { packaged, args: [project] });
  await second.shows('navigation', 'Project', 'sum.lotos');
  await second.shows('listbox', 'Runs', 'build');
  const third = await openWindowWith(context, { packaged });
  await third.app.evaluate(({ app }, path) => app.emit('open-file', { preventDefault() {} }, path), project);
  await third.shows('navigation', 'Project', 'sum.lotos');

  const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1' };
  const weft = (...args) =>
    JSON.parse(
      succeed(packaged, [join(folder, 'resources/app/dist/weft.js'), ...args, '--json'], {
        env,
        cwd: folder,
      }),
    );
  expect(weft('project', 'list', project).results).toMatchObject([{ status: 'done', stale: null }]);
  expect(weft('project', 'run', project).jobs[0].summary.cells).toBeGreaterThan(500);
});
