import { dialog, type BrowserWindow, type FileFilter } from 'electron';
import { extname } from 'node:path';
import { JOB_SCHEMAS } from '../jobs/catalogue.js';
import { InputError } from '../spec/diagnostics.js';
import { capitalised } from '../spec/words.js';

const ALL_FILES: FileFilter = { name: 'All files', extensions: ['*'] };

/** A filter knows only what follows a name's last dot. */
const lastPart = (name: string): string => extname(`name${name}`).slice(1);

function openFilters(): FileFilter[] {
  const known = JOB_SCHEMAS.flatMap(({ inputs }) => inputs.flatMap(({ extensions = [] }) => extensions));
  return [
    { name: 'Projects and sources', extensions: [...new Set(['.weft', ...known].map(lastPart))] },
    ALL_FILES,
  ];
}

const sentence = (text: string): string => text.replace(/^[a-z]+ /, capitalised);

export function describeError(error: unknown): { message: string; detail?: string } {
  if (!(error instanceof InputError)) return { message: `Internal error: ${error}` };
  const [{ message, hint }] = error.diagnostics;
  return { message: sentence(message), detail: hint && `${sentence(hint)}.` };
}

/** The system's own dialogs. A choice of path is `undefined` if the user cancels. */
export class Dialogs {
  constructor(private readonly window: BrowserWindow) {}

  async filesToOpen(defaultPath: string, kind: 'known' | 'any'): Promise<string[]> {
    const { filePaths } = await dialog.showOpenDialog(this.window, {
      defaultPath,
      filters: kind === 'known' ? openFilters() : [ALL_FILES],
      properties: ['openFile', 'multiSelections'],
    });
    return filePaths;
  }

  async fileToSave(defaultPath: string, mayOverwrite = true): Promise<string | undefined> {
    const extension = lastPart(extname(defaultPath));
    const { canceled, filePath } = await dialog.showSaveDialog(this.window, {
      defaultPath,
      filters: extension ? [{ name: `.${extension} files`, extensions: [extension] }, ALL_FILES] : [],
      properties: mayOverwrite ? ['showOverwriteConfirmation'] : [],
    });
    return canceled ? undefined : filePath;
  }

  async exportFolder(defaultPath: string): Promise<string | undefined> {
    const { filePaths } = await dialog.showOpenDialog(this.window, {
      defaultPath,
      title: 'Export to a folder',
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
    await dialog.showMessageBox(this.window, { type: 'error', ...describeError(error) });
  }
}
