// Serves the window's page from Weft's own files, and shuts every other way in or out.
import { app, protocol, session } from 'electron';
import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { packagePath } from '../jobs/installation.js';

const SCHEME = 'weft';
const ORIGIN = `${SCHEME}://window/`;
export const PAGE_URL = `${ORIGIN}index.html`;

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
};

/** The nonce lets CodeMirror add its style sheet. No other inline style or script is allowed. */
function contentSecurityPolicy(nonce: string): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

async function serve(request: Request): Promise<Response> {
  const folder = packagePath('out/renderer');
  // The build is one flat folder, and a request can only pick from its listing.
  const name = readdirSync(folder).find((file) => request.url === ORIGIN + file);
  if (!name) return new Response(null, { status: 404 });
  const nonce = randomBytes(18).toString('base64');
  const text = await readFile(join(folder, name), 'utf8');
  return new Response(request.url === PAGE_URL ? text.replace('STYLE_NONCE', nonce) : text, {
    headers: {
      'Content-Type': TYPES[extname(name)] ?? 'text/plain',
      'Content-Security-Policy': contentSecurityPolicy(nonce),
    },
  });
}

/** Must be called before the app is ready. */
export function confinePages(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
  app.commandLine.appendSwitch('disable-background-networking');
  app.commandLine.appendSwitch('disable-component-update');
  app.on('web-contents-created', (_, contents) => {
    contents.on('will-navigate', (event) => event.preventDefault());
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  });
  app.once('ready', () => {
    const { defaultSession } = session;
    protocol.handle(SCHEME, serve);
    defaultSession.webRequest.onBeforeRequest(({ url }, answer) =>
      answer({ cancel: !url.startsWith(ORIGIN) }),
    );
    defaultSession.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
    defaultSession.setPermissionCheckHandler(() => false);
    // The spell checker downloads dictionaries.
    defaultSession.setSpellCheckerEnabled(false);
    defaultSession.setSpellCheckerLanguages([]);
  });
}
