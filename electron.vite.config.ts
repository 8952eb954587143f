import { defineConfig } from 'electron-vite';

export default defineConfig({
  main: { build: { rolldownOptions: { input: 'main/index.ts' } } },
  // A sandboxed preload script cannot be an ES module.
  preload: { build: { rolldownOptions: { input: 'main/preload.ts', output: { format: 'cjs' } } } },
  renderer: {
    root: 'renderer',
    build: { assetsDir: '.', modulePreload: false, rolldownOptions: { input: 'renderer/index.html' } },
  },
});
