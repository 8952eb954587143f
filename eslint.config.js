import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** Each layer imports only from the layers before it. The shells import none of each other. */
const LAYERS = ['spec', 'solvers', 'simulators', 'checkers', 'synth', 'figures', 'jobs'];
const SHELLS = ['cli', 'main', 'renderer'];
const OUTSIDE = ['test', 'bench', 'scripts'];

const inFolders = (folders) => `^(\\.\\./)+(${folders.join('|')})/`;
const NO_NODE = { regex: '^(node:|electron$)', message: 'This code also runs in the window: no Node API.' };

function importRule(files, forbidden, ...more) {
  const regex = inFolders([...forbidden, ...OUTSIDE]);
  const message = 'A folder imports only from the layers above it: see docs/architecture.md.';
  return {
    files,
    rules: {
      '@typescript-eslint/no-restricted-imports': ['error', { patterns: [{ regex, message }, ...more] }],
      'no-restricted-syntax': [
        'error',
        { selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\u002F')}/]`, message },
      ],
    },
  };
}

const below = (layer) => [...LAYERS.slice(LAYERS.indexOf(layer) + 1), ...SHELLS];

export default defineConfig(
  { ignores: ['dist', 'out', 'build', '.cache'] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    rules: {
      eqeqeq: 'error',
      // Lookups that an invariant guarantees are asserted, not re-checked.
      '@typescript-eslint/no-non-null-assertion': 'off',
    },
  },
  {
    files: ['**/*.js'],
    languageOptions: { globals: { process: 'readonly', console: 'readonly', URL: 'readonly' } },
  },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: ['test/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  LAYERS.map((layer) => importRule([`${layer}/**`], below(layer))),
  importRule(['spec/**'], below('spec'), NO_NODE),
  importRule(['figures/**'], below('figures'), NO_NODE),
  importRule(['jobs/**/schema.ts', 'jobs/catalogue.ts', 'jobs/for-file.ts'], below('jobs'), NO_NODE),
  importRule(['cli/**'], ['main', 'renderer']),
  importRule(['main/**'], ['cli', 'renderer']),
  importRule(['renderer/**'], ['cli'], NO_NODE, {
    regex: `${inFolders([...LAYERS.filter((layer) => layer !== 'figures'), 'main'])}(?!((.*/)?(schema|catalogue|tokens)|for-file|words)\\.js$)`,
    allowTypeImports: true,
    message:
      'The window imports only types, token definitions, the wording of counts, job schemas and figures.',
  }),
);
