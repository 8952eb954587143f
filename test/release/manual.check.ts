// Every example of the manual. `npm test` runs only the quick ones.
import { test } from 'vitest';
import { PAGES_WITH_EXAMPLES, runExamples } from '../support/manual.js';

test.for(PAGES_WITH_EXAMPLES)('the examples of $page run', ({ examples }, context) =>
  runExamples(context, examples),
);
