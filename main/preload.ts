import { contextBridge, ipcRenderer } from 'electron';
import { channelOf, EVENT_CHANNEL, type Bridge, type Requests, type WindowEvent } from './bridge.js';

function forward<Name extends keyof Requests>(name: Name): Requests[Name] {
  return (...args: unknown[]) => ipcRenderer.invoke(channelOf(name), ...args);
}

const bridge: Bridge = {
  start: forward('start'),
  edit: forward('edit'),
  file: forward('file'),
  openExample: forward('openExample'),
  run: forward('run'),
  cancel: forward('cancel'),
  check: forward('check'),
  listen(listener) {
    // Electron's own event object would hand the page the whole of IPC, so only the message goes on.
    const relay = (_: unknown, event: WindowEvent): void => listener(event);
    ipcRenderer.on(EVENT_CHANNEL, relay);
    return () => void ipcRenderer.off(EVENT_CHANNEL, relay);
  },
};

contextBridge.exposeInMainWorld('weft', bridge);
