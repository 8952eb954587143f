import { dialog, type BrowserWindow, type FileFilter } from 'electron';
import { extname } from 'node:path';
import { JOB_SCHEMAS } from '../jobs/catalogue.js';
import { InputError } from '../spec/diagnostics.js';

function sourceFilters(): FileFilter[] {
  const known = JOB_SCHEMAS.flatMap(({ inputs }) => inputs[0]?.extensions ?? []);
  // A filter knows only what follows a name's last dot.
  const extensions = [...new Set(known.map((extension) => extname(`name${extension}`).slice(1)))];
  return [
    { name: 'Weft sources', extensions },
    { name: 'All files', extensions: ['*'] },
  ];
}

/** The system's own dialogs. A choice of path is `undefined` if the user cancels. */
export class Dialogs {
  constructor(private readonly window: BrowserWindow) {}

  async fileToOpen(defaultPath?: string): Promise<string | undefined> {
    const options = { defaultPath, filters: sourceFilters(), properties: ['openFile' as const] };
    return (await dialog.showOpenDialog(this.window, options)).filePaths[0];
  }

  async fileToSave(defaultPath: string): Promise<string | undefined> {
    const { canceled, filePath } = await dialog.showSaveDialog(this.window, {
      defaultPath,
      filters: sourceFilters(),
      properties: ['showOverwriteConfirmation'],
    });
    return canceled ? undefined : filePath;
  }

  async exportFolder(defaultPath?: string): Promise<string | undefined> {
    const { filePaths } = await dialog.showOpenDialog(this.window, {
      defaultPath,
      title: "Export the result's files",
      buttonLabel: 'Export',
      properties: ['openDirectory', 'createDirectory'],
    });
    return filePaths[0];
  }

  /** Cancel is always offered too. */
  async ask<Answer extends string>(
    message: string,
    detail: string,
    ...answers: Answer[]
  ): Promise<Answer | undefined> {
    const { response } = await dialog.showMessageBox(this.window, {
      type: 'warning',
      message,
      detail,
      buttons: [...answers, 'Cancel'],
      cancelId: answers.length,
      noLink: true,
    });
    return answers[response];
  }

  async showError(error: unknown): Promise<void> {
    const message = error instanceof InputError ? error.diagnostics[0].message : `Internal error: ${error}`;
    await dialog.showMessageBox(this.window, {
      type: 'error',
      message: message[0].toUpperCase() + message.slice(1),
    });
  }
}
