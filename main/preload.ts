import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { channelOf, EVENT_CHANNEL, type Bridge, type Requests, type WindowEvent } from './bridge.js';

function forward<Name extends keyof Requests>(name: Name): Requests[Name] {
  return ((...args: unknown[]) => ipcRenderer.invoke(channelOf(name), ...args)) as Requests[Name];
}

const bridge: Bridge = {
  start: forward('start'),
  file: forward('file'),
  source: forward('source'),
  read: forward('read'),
  edit: forward('edit'),
  create: forward('create'),
  rename: forward('rename'),
  openExample: forward('openExample'),
  openBeside: forward('openBeside'),
  pickBeside: forward('pickBeside'),
  openRecent: forward('openRecent'),
  run: forward('run'),
  cancel: forward('cancel'),
  result: forward('result'),
  removeRun: forward('removeRun'),
  exportRun: forward('exportRun'),
  saveJob: forward('saveJob'),
  removeJob: forward('removeJob'),
  ask: forward('ask'),
  saveFigure: forward('saveFigure'),
  saveTable: forward('saveTable'),
  copy: forward('copy'),
  setTheme: forward('setTheme'),
  remember: forward('remember'),
  drop: (files) => forward('drop')(files.map((file) => webUtils.getPathForFile(file)).filter(Boolean)),
  // Electron's own event object would hand the page the whole of IPC, so only the message goes on.
  listen: (listener) => void ipcRenderer.on(EVENT_CHANNEL, (_, event: WindowEvent) => listener(event)),
};

contextBridge.exposeInMainWorld('weft', bridge);
