import { expect, onTestFinished } from 'vitest';
import { launchWindow, missingForWindow, openDisplay } from '../../scripts/drive-window.js';
import { need } from './judges.js';

/** Opens the real app for one test, which fails if the page logs an error, such as a breach of its policy. */
export const openWindow = (context, ...args) => openWindowWith(context, { args });

/** With `profile`, a later window finds the settings and the drafts of an earlier one. */
export async function openWindowWith(
  context,
  { args = [], profile = undefined, env = {}, packaged = undefined },
) {
  const missing = missingForWindow();
  need(context, !missing, missing);
  const display = await openDisplay();
  onTestFinished(display.close);
  const { app, page, close } = await launchWindow(
    { ...display, env: { ...display.env, ...env } },
    args,
    profile,
    packaged,
  );
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  onTestFinished(async () => {
    await close();
    expect(errors).toEqual([]);
  });

  const source = page.getByRole('textbox', { name: 'Source text' });
  const status = page.getByRole('status');
  await (args.length > 0 ? source.or(page.getByRole('region', { name: 'Welcome' })) : status).waitFor();
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  const shows = (role, name, text) =>
    expect
      .poll(() => page.getByRole(role, { name, exact: true }).allInnerTexts().then(String))
      .toContain(text);
  const runs = page.getByRole('listbox', { name: 'Runs' }).getByRole('option');

  /** Does something that starts a run, and returns the status line once that has ended. */
  async function runBy(action) {
    const before = await runs.count();
    await action();
    await runs.nth(before).waitFor();
    await runs.first().and(page.locator('[aria-selected=true]')).waitFor();
    return status.filter({ hasText: / in [\d.]+ s|crashed/ }).innerText();
  }

  return {
    app,
    page,
    errors,
    source,
    runs,
    press,
    /** Waits until the part with this role and name holds a text. */
    shows,
    runBy,
    run: () => runBy(() => press('Run')),
    tab: (name) => page.getByRole('tab', { name, exact: true }).click(),
    async retype(text) {
      await source.press('ControlOrMeta+a');
      await page.keyboard.press('Delete');
      await page.keyboard.insertText(text);
    },
    /** Picks a command from the palette. Any further texts answer the questions that follow. */
    async command(...texts) {
      await page.keyboard.press('ControlOrMeta+Shift+P');
      for (const text of texts) {
        await page.getByRole('dialog').getByRole('textbox').fill(text);
        await page.keyboard.press('Enter');
      }
    },
    /** Playwright cannot press the system's dialogs, so they are given their answers: a button's name or a path. */
    answerDialogs: (...answers) =>
      app.evaluate(({ dialog }, queue) => {
        globalThis.asked = [];
        dialog.showOpenDialog = async () => ({ filePaths: [queue.shift()].flat() });
        dialog.showSaveDialog = async () => ({ filePath: queue.shift() });
        dialog.showMessageBox = async (_, { message, buttons }) => {
          globalThis.asked.push(message);
          return { response: buttons?.indexOf(queue.shift()) ?? 0 };
        };
      }, answers),
    /** Waits until the message boxes since `answerDialogs` have been these. */
    asked: (...messages) => expect.poll(() => app.evaluate(() => globalThis.asked)).toEqual(messages),
    /** Closes the window as its button does, and returns the exit status. */
    async quit() {
      const child = app.process();
      const exited = new Promise((resolve) => child.once('exit', resolve));
      await app.evaluate(
        ({ BrowserWindow }) => void setImmediate(() => BrowserWindow.getAllWindows()[0].close()),
      );
      return exited;
    },
  };
}
