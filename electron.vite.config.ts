import { defineConfig } from 'electron-vite';
import { listBundledPackages } from './scripts/bundled-packages.js';

export default defineConfig({
  main: { plugins: [listBundledPackages()], build: { rolldownOptions: { input: 'main/index.ts' } } },
  // A sandboxed preload script cannot be an ES module.
  preload: { build: { rolldownOptions: { input: 'main/preload.ts', output: { format: 'cjs' } } } },
  renderer: {
    root: 'renderer',
    plugins: [listBundledPackages()],
    build: {
      assetsDir: '.',
      modulePreload: false,
      minify: true,
      // The window lays graphs out in a worker, and never loads this second copy of ELK.
      rolldownOptions: { input: 'renderer/index.html', external: ['elkjs/lib/elk.bundled.js'] },
    },
  },
});
