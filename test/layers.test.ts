import { ESLint } from 'eslint';
import { expect, test } from 'vitest';

const eslint = new ESLint();

test.each([
  ['synth/a.ts', "import '../spec/source.js';", true],
  ['spec/process/a.ts', "import '../../synth/synthesise.js';", false],
  ['checkers/a.ts', "await import('../jobs/run.js');", false],
  ['figures/a.ts', "import 'node:fs';", false],
  ['cli/a.ts', "import '../main/index.js';", false],
  ['renderer/a.ts', "import '../jobs/circuit/schema.js';", true],
  ['renderer/a.ts', "import '../jobs/run.js';", false],
])('in %s, %s is allowed: %s', async (filePath, code, allowed) => {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  expect(messages.some(({ ruleId }) => ruleId.includes('no-restricted'))).toBe(!allowed);
});
