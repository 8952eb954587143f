import { expect, onTestFinished } from 'vitest';
import { launchWindow, missingForWindow, openDisplay } from '../../scripts/drive-window.js';
import { need } from './judges.js';

/** Opens the real app for one test, which fails if the page logs an error, such as a breach of its policy. */
export async function openWindow(context, ...args) {
  const missing = missingForWindow();
  need(context, !missing, missing);
  const display = await openDisplay();
  onTestFinished(display.close);
  const { app, page, close } = await launchWindow(display, ...args);
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  onTestFinished(async () => {
    await close();
    expect(errors).toEqual([]);
  });

  const source = page.getByRole('textbox', { name: 'Source text' });
  await source.waitFor();
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  return {
    app,
    page,
    errors,
    source,
    press,
    /** Waits until the part with this role and name holds a text. */
    shows: (role, name, text) =>
      expect.poll(() => page.getByRole(role, { name }).allInnerTexts().then(String)).toContain(text),
    /** Presses Run, and returns the status line once the job has ended. */
    async run() {
      await press('Run');
      const status = page.getByRole('status').filter({ hasText: / in [\d.]+ s|crashed/ });
      return status.innerText();
    },
    async retype(text) {
      await source.press('ControlOrMeta+a');
      await page.keyboard.insertText(text);
    },
    /** Playwright cannot press the system's dialogs, so they are given their answers: a button's name or a path. */
    answerDialogs: (...answers) =>
      app.evaluate(({ dialog }, queue) => {
        globalThis.asked = [];
        dialog.showOpenDialog = async () => ({ filePaths: [queue.shift()] });
        dialog.showSaveDialog = async () => ({ filePath: queue.shift() });
        dialog.showMessageBox = async (_, { message, buttons }) => {
          globalThis.asked.push(message);
          return { response: buttons?.indexOf(queue.shift()) ?? 0 };
        };
      }, answers),
    /** Waits until the message boxes since `answerDialogs` have been these. */
    asked: (...messages) => expect.poll(() => app.evaluate(() => globalThis.asked)).toEqual(messages),
  };
}
