// WEFT_FUZZ=50 runs fifty times as many trials, WEFT_FUZZ_SEED others, and WEFT_FUZZ_ONLY=a.net one reader's.
import { afterAll, expect, test } from 'vitest';
import { Random } from '../../spec/random.js';
import { multiplied, mutated, stretched } from './mutate.js';
import { READERS } from './readers.js';
import { Supervisor } from './supervisor.js';

const { WEFT_FUZZ, WEFT_FUZZ_SEED = 1, WEFT_FUZZ_ONLY = '' } = process.env;
const SCALE = Number(WEFT_FUZZ ?? 1);
const [MUTANTS, STRETCHED, TIMES] = [20 * SCALE, 2 * SCALE, WEFT_FUZZ ? 20_000 : 4000];
/** Only a long run judges time: linear work on the largest trial takes a few seconds. */
const SLOW_SECONDS = WEFT_FUZZ ? 10 : Infinity;
const MOST_PRINTED = 1_000_000;

const supervisor = new Supervisor();
const counts = {};
afterAll(() => {
  supervisor.stop();
  if (WEFT_FUZZ) console.log(counts);
});

function faultOf({ status, message, seconds, printed }) {
  if (['crash', 'hang', 'died'].includes(status)) return `${status} ${message}`;
  if (message.includes('ran out of stack')) return message;
  if (status === 'invalid' && message === '') return 'refused without a reason';
  if (status === 'invalid' && printed > MOST_PRINTED) return `printed ${printed} characters`;
  return seconds > SLOW_SECONDS ? `took ${seconds} s` : undefined;
}

test.each(READERS.filter(({ file }) => file.includes(WEFT_FUZZ_ONLY)))(
  'damage to $file gives a result or a refusal',
  { timeout: 180_000 * SCALE },
  async ({ seeds, trial }) => {
    // A seed that is refused would keep every mutant from the checks behind the parser.
    expect((await supervisor.run(trial(seeds.at(-1)))).status).toMatch(/done|fails|unknown/);
    const random = new Random(Number(WEFT_FUZZ_SEED));
    const faults = [];
    for (let round = 0; round < MUTANTS + STRETCHED && faults.length < 3; round++) {
      const text =
        round < MUTANTS
          ? mutated(seeds, random)
          : round % 2
            ? stretched(seeds, random, TIMES)
            : multiplied(seeds, random, TIMES / 4);
      const outcome = await supervisor.run(trial(text));
      counts[outcome.status] = (counts[outcome.status] ?? 0) + 1;
      const fault = faultOf(outcome);
      if (fault) faults.push(`${fault}\non ${JSON.stringify(text)}`);
    }
    expect(faults.join('\n\n')).toBe('');
  },
);

test('the fuzzer notices a crash and a hang', async () => {
  const lint = { command: 'lint', files: { 'a.lotos': '' } };
  expect(faultOf(await supervisor.run({ ...lint, inputs: null }))).toMatch(/^crash TypeError/);
  const hang = new Supervisor(0);
  expect(faultOf(await hang.run({ ...lint, inputs: ['a.lotos'] }))).toMatch(/^hang/);
});
