import { Menu, type MenuItemConstructorOptions } from 'electron';
import type { FileCommand } from './bridge.js';
import type { Workbench } from './workbench.js';

export function createMenu(workbench: Workbench): Menu {
  const file = (label: string, accelerator: string, command: FileCommand): MenuItemConstructorOptions => ({
    label,
    accelerator,
    click: () => void workbench.requests.file(command),
  });
  const job = (label: string, accelerator: string, item: 'run' | 'cancel'): MenuItemConstructorOptions => ({
    label,
    accelerator,
    click: () => workbench.send({ kind: 'menu', item }),
  });
  return Menu.buildFromTemplate([
    ...(process.platform === 'darwin' ? [{ role: 'appMenu' as const }] : []),
    {
      label: '&File',
      submenu: [
        file('New', 'CmdOrCtrl+N', 'new'),
        file('Open…', 'CmdOrCtrl+O', 'open'),
        file('Save', 'CmdOrCtrl+S', 'save'),
        file('Save As…', 'CmdOrCtrl+Shift+S', 'saveAs'),
        file('Export…', 'CmdOrCtrl+E', 'export'),
        { type: 'separator' },
        { role: 'quit' },
      ],
    },
    { role: 'editMenu' },
    { label: '&Job', submenu: [job('Run', 'F5', 'run'), job('Cancel', 'Shift+F5', 'cancel')] },
    {
      label: '&View',
      submenu: [{ role: 'zoomIn' }, { role: 'zoomOut' }, { role: 'resetZoom' }, { role: 'togglefullscreen' }],
    },
  ]);
}
