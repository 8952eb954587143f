// Starts the real app under Playwright, for the tests and the screenshot.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { _electron, type ElectronApplication, type Page } from 'playwright-core';
import { findRuntime, HOW_TO_GET_RUNTIME, runtimeFlags } from '../cli/runtime.js';
import { packagePath } from '../jobs/installation.js';

const QUIET_FLAGS = ['--disable-gpu', '--disable-quic', '--no-first-run', '--disable-sync'];

const lacksDisplay = (): boolean => process.platform === 'linux' && !process.env.DISPLAY;

/** What keeps the window from opening on this machine, and the way out. */
export function missingForWindow(): string | undefined {
  if (!findRuntime()) return `the Electron runtime is missing; ${HOW_TO_GET_RUNTIME}`;
  if (lacksDisplay() && spawnSync('Xvfb', ['-help']).error)
    return "there is no display; get one with 'apt-get install xvfb'";
  return undefined;
}

export interface Display {
  readonly env: Record<string, string>;
  close(): void;
}

/** The desktop, or a virtual screen where there is none. */
export async function openDisplay(): Promise<Display> {
  const env = { ...process.env } as Record<string, string>;
  delete env.ELECTRON_RUN_AS_NODE;
  if (!lacksDisplay()) return { env, close: () => undefined };
  const server = spawn('Xvfb', ['-displayfd', '1', '-nolisten', 'tcp', '-screen', '0', '1920x1200x24'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [number] = await once(server.stdout, 'data', { signal: AbortSignal.timeout(60_000) });
  return { env: { ...env, DISPLAY: `:${String(number).trim()}` }, close: () => void server.kill() };
}

export interface DrivenWindow {
  readonly app: ElectronApplication;
  readonly page: Page;
  /** Ends the app without asking about unsaved text. */
  close(): Promise<void>;
  /** Sets the size of the whole window, its menu bar included. */
  resize(width: number, height: number): Promise<void>;
}

/**
 * Without `kept`, the folder of the user's settings, it has a new one that goes when it closes.
 * Without `packaged`, the executable of a desktop package, it runs this checkout.
 */
export async function launchWindow(
  display: Display,
  args: readonly string[] = [],
  kept?: string,
  packaged?: string,
): Promise<DrivenWindow> {
  const profile = kept ?? mkdtempSync(join(tmpdir(), 'weft-profile-'));
  const app = await _electron.launch({
    executablePath: packaged ?? findRuntime(),
    args: [
      ...(packaged ? [] : [packagePath('.')]),
      ...runtimeFlags(),
      ...QUIET_FLAGS,
      `--user-data-dir=${profile}`,
      ...args,
    ],
    env: display.env,
    timeout: 90_000,
    // Playwright would otherwise force the light theme.
    colorScheme: null,
  });
  const closed = once(app.process(), 'exit');
  const page = await app.firstWindow();
  page.setDefaultTimeout(60_000);
  const close = async (): Promise<void> => {
    // The app may have ended already, or may end before it answers.
    await app.evaluate((electron) => electron.app.exit()).catch(() => undefined);
    await closed;
    if (!kept) rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  };
  const resize = async (width: number, height: number): Promise<void> => {
    await app.evaluate(({ BrowserWindow }, bounds) => BrowserWindow.getAllWindows()[0].setBounds(bounds), {
      x: 0,
      y: 0,
      width,
      height,
    });
    await page.waitForFunction((wanted) => Math.abs(innerWidth - wanted) < 20, width);
  };
  return { app, page, close, resize };
}
