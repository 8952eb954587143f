// The entry point of Electron's main process.
import { app, BrowserWindow, nativeTheme } from 'electron';
import { join, resolve } from 'node:path';
import { packagePath } from '../jobs/installation.js';
import { channelOf, type Requests } from './bridge.js';
import { isWellFormed } from './messages.js';
import { confinePages, PAGE_URL } from './page.js';
import { Settings } from './settings.js';
import { Workbench } from './workbench.js';

function answerRequests({ webContents }: BrowserWindow, requests: Requests): void {
  for (const name of Object.keys(requests) as (keyof Requests)[]) {
    webContents.ipc.handle(channelOf(name), (event, ...args: unknown[]) => {
      if (event.senderFrame?.url !== PAGE_URL || !isWellFormed(name, args))
        throw new Error(`refused a malformed '${name}' request`);
      return (requests[name] as (...args: unknown[]) => unknown)(...args);
    });
  }
}

const MAX_RELOADS = 5;

/** The page holds no text of its own, so it is only loaded again; but not for ever, in case loading crashes it. */
function reloadAfterCrashes(window: BrowserWindow): void {
  let reloads = 0;
  window.webContents.on('render-process-gone', (_, { reason }) => {
    if (reason !== 'clean-exit' && reloads++ < MAX_RELOADS)
      setImmediate(() => window.isDestroyed() || window.reload());
  });
}

/** When Electron runs a folder, the folder is its first argument. */
function fileArguments(): string[] {
  const words = process.argv.slice(1).filter((argument) => !argument.startsWith('-'));
  return words.slice(process.defaultApp ? 1 : 0).map((path) => resolve(path));
}

/** macOS names a file by an event, not an argument. The one that starts the app comes before there is a window. */
const earlyFiles: string[] = [];
let openFile = (path: string): void => void earlyFiles.push(path);

async function openWindow(): Promise<void> {
  const settings = new Settings(join(app.getPath('userData'), 'settings.json'));
  nativeTheme.themeSource = settings.values.theme;
  const window = new BrowserWindow({
    width: 1440,
    height: 900,
    minWidth: 900,
    minHeight: 560,
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#16191e' : '#ffffff',
    webPreferences: {
      preload: packagePath('out/preload/preload.cjs'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  const workbench = new Workbench(window, settings, [...fileArguments(), ...earlyFiles]);
  answerRequests(window, workbench.requests);
  reloadAfterCrashes(window);
  openFile = (path) => void workbench.open([path]);
  await window.loadURL(PAGE_URL);
}

confinePages();
app.on('open-file', (event, path) => {
  event.preventDefault();
  openFile(path);
});
app.on('window-all-closed', () => app.quit());
// Awaiting this at the top level would never end: Electron is ready only after its main module has run.
void app.whenReady().then(openWindow);
