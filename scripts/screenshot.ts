// `npm run screenshot`: makes the README's picture of the window.
import { packagePath } from '../jobs/installation.js';
import { launchWindow, missingForWindow, openDisplay } from './drive-window.js';

const missing = missingForWindow();
if (missing) {
  console.error(`weft: ${missing}`);
  process.exit(2);
}

const display = await openDisplay();
const { app, page, close } = await launchWindow(display, packagePath('examples/fir.lotos'));
try {
  await app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].setSize(1560, 940));
  await page.getByText('No problems').waitFor();
  await page.getByRole('button', { name: 'Run', exact: true }).click();
  await page.getByRole('status').getByText('synth finished').waitFor();
  await page.getByRole('button', { name: 'Zoom in' }).click();
  await page.getByRole('tab', { name: 'Datapath' }).click();
  await page.getByRole('img', { name: 'Datapath schematic' }).waitFor();
  await page.mouse.move(0, 0);
  await page.screenshot({ path: packagePath('docs/window.png') });
  console.log('Wrote docs/window.png');
} finally {
  await close();
  display.close();
}
