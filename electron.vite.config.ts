import { defineConfig } from 'electron-vite';
import { listBundledPackages } from './scripts/bundled-packages.js';

export default defineConfig({
  main: { plugins: [listBundledPackages()], build: { rolldownOptions: { input: 'main/index.ts' } } },
  // A sandboxed preload script cannot be an ES module.
  preload: { build: { rolldownOptions: { input: 'main/preload.ts', output: { format: 'cjs' } } } },
  renderer: {
    root: 'renderer',
    plugins: [listBundledPackages()],
    build: { assetsDir: '.', modulePreload: false, rolldownOptions: { input: 'renderer/index.html' } },
  },
});
