// `npm run bench:window`: how soon the real app answers. Every time is taken by the page's own clock.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { launchWindow, missingForWindow, openDisplay } from '../scripts/drive-window.js';

const SAMPLES = 40;
const PROCESSES = 100;

/** A thousand lines, in processes that read, compute, branch and call each other. */
const LARGE = Array.from(
  { length: PROCESSES },
  (_, i) => `process P${i} [a, b, az] (n:int16) : noexit :=
  a ?x:int16;
  a ?y:int16;
  let sum = x + y, product = x * n in
  b !sum - product;
  (   [sum < n]  -> az !(sum xor ${i});
                    P${(i + 1) % PROCESSES} [a, b, az] (n - x)
   [] [sum >= n] -> az !product + 1;
                    P${(7 * i) % PROCESSES} [a, b, az] (y))
endproc`,
).join('\n');

const FILES = {
  'large.lotos': LARGE,
  'long.noc.yaml': 'topology:\n  size: [16, 16]\ntraffic:\n  rate: 0.1\nrun:\n  cycles: 400000000\n',
  'busy.lotos': 'Busy (n, m : uint16) := even !n; odd !m xor n; Busy (n + 1, m * 5 + 1)',
};

const missing = missingForWindow();
if (missing) {
  console.error(`weft: ${missing}`);
  process.exit(2);
}

const folder = mkdtempSync(join(tmpdir(), 'weft-bench-'));
const paths = Object.entries(FILES).map(
  ([name, text]) => (writeFileSync(join(folder, name), text), join(folder, name)),
);
const display = await openDisplay();
const { page, close, resize } = await launchWindow(display, paths);

/** From a key's press until the frame after the first in which an element's content has changed. */
async function timeKey(key: string, selector: string): Promise<number> {
  await page.evaluate(`{
    const content = () => document.querySelector(${JSON.stringify(selector)}).innerHTML;
    const before = content();
    globalThis.answered = new Promise((resolve) => addEventListener('keydown', ({ timeStamp }) => {
      const poll = () => content() === before
        ? requestAnimationFrame(poll)
        : setTimeout(() => resolve(performance.now() - timeStamp));
      requestAnimationFrame(poll);
    }, { once: true, capture: true }));
    undefined;
  }`);
  await page.keyboard.press(key);
  return page.evaluate<number>('answered');
}

/** Presses the keys in turn, with a pause such as lies between a user's edits. */
async function measure(
  name: string,
  keys: readonly string[],
  selector: string,
  pause: number,
): Promise<void> {
  const times: number[] = [];
  for (let i = 0; i < SAMPLES; i++) {
    times.push(await timeKey(keys[i % keys.length], selector));
    await page.waitForTimeout(pause);
  }
  times.sort((a, b) => a - b);
  const figures = [0.5, 0.95, 1].map((share) => times[Math.ceil(share * SAMPLES) - 1].toFixed(0));
  console.log(`| ${name} | ${figures.join(' | ')} |`);
}

const press = (name: string): Promise<void> => page.getByRole('button', { name, exact: true }).click();
const open = (name: string): Promise<void> => page.getByRole('treeitem', { name }).click();

/** Puts the cursor after the last process's last `y`. */
async function editLarge(): Promise<void> {
  await open('large.lotos');
  await page.getByText('No problems').waitFor();
  await page.getByRole('textbox', { name: 'Source text' }).press('ControlOrMeta+End');
  for (const key of ['ArrowUp', 'End', 'ArrowLeft', 'ArrowLeft']) await page.keyboard.press(key);
  await page.waitForTimeout(1000);
}

const PROBLEMS = '.problems header';
const EDITOR = '.editor:not([hidden]) .cm-activeLine';
const WAVES = '.waves-sheet';

try {
  await resize(1920, 1080);
  console.log(
    `${cpus().length} × ${cpus()[0].model}, without a GPU. ${LARGE.split('\n').length} lines, ${SAMPLES} samples, in ms.\n`,
  );
  console.log('| From a key to | Median | 95% | Longest |\n|---|---|---|---|');
  await editLarge();
  await measure('the character', ['z', 'Backspace'], EDITOR, 300);
  await measure('a syntax or type error, shown or cleared', ['z', 'Backspace'], PROBLEMS, 300);

  // This makes the output gate `az` into the input gate `a`.
  for (const key of ['ArrowUp', 'Home', ...Array<string>('[] [sum >= n] -> az'.length).fill('ArrowRight')])
    await page.keyboard.press(key);
  await measure('what only synthesis minds, shown or cleared', ['Backspace', 'z'], PROBLEMS, 300);

  await open('long.noc.yaml');
  await press('Run');
  await page.locator('.side progress[value]').waitFor();
  await editLarge();
  await measure('the character, during a job', ['z', 'Backspace'], EDITOR, 300);
  await measure('a syntax or type error, during a job', ['z', 'Backspace'], PROBLEMS, 300);
  await press('Cancel');

  await open('busy.lotos');
  await page.getByRole('combobox', { name: 'Job' }).selectOption('sim');
  await press('Options');
  await press('Run');
  await page.getByText('of 100,000 cycles').waitFor();
  await page.getByRole('tabpanel', { name: 'Waveform' }).focus();
  await measure('the next page of a 100,000-cycle waveform', ['PageDown'], WAVES, 30);
  await page.keyboard.press('0');
  await measure('its cursor, with all cycles in sight', ['End', 'Home'], WAVES, 30);
  const steps = (key: string): string[] => Array<string>(SAMPLES / 4).fill(key);
  await measure('its next zoom level', [...steps('+'), ...steps('-')], WAVES, 30);
} finally {
  await close();
  display.close();
  rmSync(folder, { recursive: true });
}
