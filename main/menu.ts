import { Menu, type MenuItemConstructorOptions as Item } from 'electron';
import { COMMANDS, type Command, type CommandId } from './commands.js';

const SEPARATOR: Item = { type: 'separator' };

export function createMenu(
  recent: readonly string[],
  onCommand: (id: CommandId) => void,
  onRecent: (path: string) => void,
): Menu {
  const items = (menu: Command['menu']): Item[] =>
    COMMANDS.filter((command) => command.menu === menu).flatMap(({ id, label, key, group }, i, all) => [
      ...(i > 0 && all[i - 1].group !== group ? [SEPARATOR] : []),
      { id, label, accelerator: key, click: () => onCommand(id) },
    ]);
  const recentItem: Item = {
    label: 'Open Recent',
    enabled: recent.length > 0,
    submenu: recent.map((path) => ({ label: path.replaceAll('&', '&&'), click: () => onRecent(path) })),
  };
  const file = items('File');
  const zoom: Item[] = [{ role: 'zoomIn' }, { role: 'zoomOut' }, { role: 'resetZoom' }];
  return Menu.buildFromTemplate([
    ...(process.platform === 'darwin' ? [{ role: 'appMenu' as const }] : []),
    {
      label: '&File',
      submenu: [...file.toSpliced(file.indexOf(SEPARATOR), 0, recentItem), { role: 'quit' }],
    },
    { role: 'editMenu' },
    { label: '&Project', submenu: items('Project') },
    { label: '&Run', submenu: items('Run') },
    { label: '&Go', submenu: items('Go') },
    { label: '&View', submenu: [...items('View'), SEPARATOR, ...zoom, { role: 'togglefullscreen' }] },
  ]);
}
