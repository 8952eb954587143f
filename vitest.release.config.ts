// The checks before a release, which need the registry or a desktop package: `npm run test:install` and `test:package`.
import { defineConfig } from 'vitest/config';
import usual from './vitest.config.js';

export default defineConfig({
  test: { ...usual.test, include: ['test/release/*.check.ts'], testTimeout: 900_000, hookTimeout: 900_000 },
});
