// `npm run screenshot` makes the manual's picture of the window. With `-- DIR` it instead puts a picture of
// every view there, in both themes and at two sizes, for a small and a large design.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { LARGE_SPECIFICATIONS } from '../bench/large-specifications.js';
import { packagePath } from '../jobs/installation.js';
import { launchWindow, missingForWindow, openDisplay } from './drive-window.js';

const SIZES = [
  [1280, 800],
  [1920, 1080],
] as const;
/** A figure is drawn again this long after its pane has stopped changing. */
const SETTLE_MS = 450;

const missing = missingForWindow();
if (missing) {
  console.error(`weft: ${missing}`);
  process.exit(2);
}

const folder = process.argv[2] && resolve(process.env.INIT_CWD ?? '.', process.argv[2]);
const display = await openDisplay();
const { app, page, close, resize } = await launchWindow(display);

const press = (name: string | RegExp): Promise<void> =>
  page.getByRole('button', { name, exact: true }).click();
const ended = (): Promise<void> =>
  page
    .getByRole('status')
    .getByText(/ in [\d.]+ s/)
    .waitFor({ timeout: 600_000 });
const views = page.getByRole('tablist', { name: 'Views' }).getByRole('tab');

async function settled(): Promise<void> {
  await page.waitForTimeout(SETTLE_MS);
  await page.waitForFunction(() => !document.querySelector('[aria-busy=true], .packets > .empty'));
}

async function openExample(title: string): Promise<void> {
  await press('Weft');
  await press(new RegExp(title));
  await page.getByRole('region', { name: 'Result' }).waitFor();
  await settled();
  await ended();
}

function answerDialogs(...paths: string[]): Promise<void> {
  return app.evaluate(({ dialog }, filePaths) => {
    dialog.showOpenDialog = async () => ({ canceled: false, filePaths });
    dialog.showSaveDialog = async () => ({ canceled: false, filePath: filePaths[0] });
  }, paths);
}

async function withOptions(change: () => Promise<void>): Promise<void> {
  await press('Options');
  await change();
  await press('Options');
}

async function runFile(
  name: string,
  text: string,
  job?: string,
  fields: Record<string, string | true> = {},
): Promise<void> {
  writeFileSync(join(folder, name), text);
  await answerDialogs(join(folder, name));
  await press('Open…');
  await page.getByRole('tab', { name }).waitFor();
  if (job) await page.getByRole('combobox', { name: 'Job' }).selectOption(job);
  await settled();
  // Picking a job may have opened its options.
  if (!(await page.getByLabel('--time-limit').isVisible())) await press('Options');
  for (const [flag, value] of Object.entries(fields)) {
    const field = page.getByLabel(flag, { exact: true });
    const isChoice = await field.evaluate((element) => element.tagName === 'SELECT');
    await (value === true ? field.check() : isChoice ? field.selectOption(value) : field.fill(value));
  }
  await press('Options');
  await press('Run');
  await settled();
  await ended();
}

/** Takes the window as it is or, with `everyView`, once for each tab of its result. */
async function capture(scene: string, everyView = true): Promise<void> {
  for (const [width, height] of SIZES) {
    await resize(width, height);
    for (const title of everyView ? await views.allInnerTexts() : ['']) {
      if (title) await views.getByText(title, { exact: true }).click();
      await settled();
      for (const theme of ['light', 'dark'] as const) {
        await page.emulateMedia({ colorScheme: theme });
        const name = [width, theme, scene, title].filter(Boolean).join('-').replaceAll(' ', '-');
        await page.screenshot({ path: join(folder, `${name.toLowerCase()}.png`) });
      }
    }
  }
}

async function selectEvent(label: RegExp): Promise<void> {
  await views.getByText('Schedule').click();
  await page
    .getByRole('img', { name: 'Schedule' })
    .locator('[data-key]')
    .filter({ hasText: label })
    .first()
    .click();
}

async function throughputAndProofs(): Promise<void> {
  const late = join(folder, 'late.v');
  writeFileSync(late, readFileSync(packagePath('bench/plain/uart.v'), 'utf8').replace('&tick', 'tick == 6'));
  const scenes: readonly [scene: string, file: string, job: string, fields: Record<string, string>][] = [
    ['graph', 'butterflies.dot', 'schedule', { '--units': 'alu=1,mul=2', '--latency': 'mul=2' }],
    ['explore', 'distance.lotos', 'explore', {}],
    ['pipeline', 'fir16.lotos', 'synth', { '--ii': '1' }],
    ['concurrent', 'queue.lotos', 'synth', { '--control': 'concurrent' }],
    ['holds', 'gcd.lotos', 'prove', {}],
    ['fails', 'uart.lotos', 'prove', { '--rtl': late }],
    ['unknown', 'echo.lotos', 'prove', { '--time-limit': '0.1' }],
  ];
  for (const [scene, file, job, fields] of scenes) {
    await runFile(`my-${file}`, readFileSync(packagePath(`examples/${file}`), 'utf8'), job, fields);
    await capture(scene);
  }
}

async function gallery(): Promise<void> {
  mkdirSync(folder, { recursive: true });
  await capture('welcome', false);
  await openExample('Share one multiplier');
  await selectEvent(/far = /);
  await capture('small-circuit');
  await press('Options');
  await page.keyboard.press('ControlOrMeta+Shift+P');
  await capture('options-and-palette', false);
  await page.keyboard.press('Escape');
  await press('Options');
  await openExample('Watch a UART');
  await capture('simulation', false);
  await openExample('Step through a DMA');
  await page.getByRole('button', { name: /^command/ }).click();
  await capture('stepper', false);
  await openExample('Replay a counterexample');
  await press('Replay the trace');
  await press('To the end');
  await capture('check');
  await runFile('large.lotos', LARGE_SPECIFICATIONS['100 parallel threads'], 'synth', { '--no-yosys': true });
  await selectEvent(/^v9 = /);
  await capture('large-circuit');

  await throughputAndProofs();

  await openExample('Break a link');
  await page.locator('[data-link="30"]').click();
  await page.getByRole('note').waitFor();
  await capture('small-network');
  await press('Side by side');
  await capture('comparison');
  await press('Stop comparing');
  await openExample('See a deadlock');
  await capture('deadlock', false);
  await openExample('Play a proof');
  await capture('witness');
  await page.getByRole('combobox', { name: 'Job' }).selectOption('noc repair');
  await press('Options');
  await press('Run');
  await page.getByRole('tab', { name: 'New table' }).waitFor();
  await capture('repair');
  await openExample('Try every pair of faults');
  await capture('campaign');
  await openExample('Find the saturation');
  await capture('sweep');
  await runFile(
    'large.noc.yaml',
    'topology:\n  size: [32, 32]\ntraffic:\n  rate: 0.05\nrun:\n  warmup: 500\n  cycles: 1000\n',
  );
  await capture('large-network');
}

/** It shows a project, since a plain file's command would show where it lies. */
async function picture(): Promise<void> {
  const scratch = mkdtempSync(join(tmpdir(), 'weft-'));
  await resize(1560, 940);
  await answerDialogs(join(scratch, 'radar.weft'));
  await press('New project…');
  await answerDialogs(
    ...['radar.noc.yaml', 'radar-flows.csv', 'uart.lotos', 'fir.lotos'].map((name) =>
      packagePath(`examples/${name}`),
    ),
  );
  await press('Add files');
  for (const [source, name] of [
    ['radar.noc.yaml', 'radar traffic'],
    ['fir.lotos', 'one multiplier'],
  ]) {
    await page.getByRole('treeitem', { name: source }).click();
    if (source === 'fir.lotos') await withOptions(() => page.getByLabel('--units').fill('mul=1'));
    await press('Keep this job in the project');
    await page.getByRole('dialog').getByRole('textbox').fill(name);
    await page.keyboard.press('Enter');
    await page.getByRole('treeitem', { name }).waitFor();
    await press('Run');
    await ended();
  }
  await selectEvent(/far = /);
  await page.mouse.move(0, 0);
  await settled();
  await page.screenshot({ path: packagePath('docs/window.png') });
  rmSync(scratch, { recursive: true });
}

try {
  await (folder ? gallery() : picture());
  console.log(`Wrote ${folder ?? 'docs/window.png'}`);
} finally {
  await close();
  display.close();
}
