import { expect, test } from 'vitest';
import { highlightTimedProgram } from '../../../figures/timed/program-highlight.js';
import { Random } from '../../../spec/random.js';
import { Source } from '../../../spec/source.js';
import { readProgram } from '../../../spec/timed/program/translate.js';
import { readOnePtia } from '../../../spec/timed/read-ptia.js';
import { writePtia } from '../../../spec/timed/write-ptia.js';

const read = (text) => readProgram(new Source('p.tprog', text));
const program = (body) => read(`program P parameters x counts k begin\n${body}\nend program`);

function runsOf({ edges, initial, accepting }, state = initial) {
  const longer = edges
    .filter(({ from }) => from === state)
    .flatMap(({ action, to }) =>
      runsOf({ edges, accepting }, to).map((rest) => (action === 'tau' ? rest : action + rest)),
    );
  return accepting.includes(state) ? ['', ...longer] : longer;
}

test('steps become edges, and work without a time brings its own parameters', () => {
  const text = `\uFEFFPROGRAM Read\r\nparameters x\r\ncounts k\r\nassume x > 0\r\nbegin\r
    request; work decode;\r
    while busy at most k do work in [x, 2*x] end while\r
    if ?status in 1 = 3 then\treply in [x, inf]; end if\r
  end program`;
  const written = writePtia(read(text));
  expect(written.split('\n')).toEqual([
    'automaton Read',
    'parameters x, decode_min, decode_max',
    'counts k',
    'assume x > 0',
    'initial line6',
    'accepting done',
    'line6 -> line6_2 : request',
    'line6_2 -> line7 : tau [decode_min <= t <= decode_max]',
    'line7 -> line8 : tau [t = 0]',
    'line7 -> line7 : tau [x <= t <= 2*x] repeat <= k',
    'line8 -> line8_2 : status [t = 1]',
    'line8 -> done : status [t = 1]',
    'line8_2 -> done : reply [x <= t]',
    '',
  ]);
  expect(writePtia(readOnePtia(new Source('p.ptia', written)))).toBe(written);
});

/** A program's text, and its runs. One that has met `exit` ends in a full stop. */
function randomBody(random, depth) {
  const then = (runs, more) =>
    runs.flatMap((run) => (run.endsWith('.') ? run : more.map((rest) => run + rest)));
  const inner = () => randomBody(random, depth - 1);
  const action = random.pick(['a', 'b', 'c']);
  if (depth === 0)
    return random.chance(0.1) ? ['if e then exit end if', ['', '.']] : [`${action};`, [action]];
  const [[first, firsts], [second, seconds]] = [inner(), inner()];
  const [again, twice] = [then(firsts, ['r']), then(firsts, firsts)];
  return random.pick([
    [`${first} ${second}`, then(firsts, seconds)],
    [`if c then ${first} elsif ?r then ${second} end if`, [...firsts, ...then(['r'], ['', ...seconds])]],
    [`select a; ${first} [] work in 1; ${second} end select`, [...then(['a'], firsts), ...seconds]],
    [`repeat 2 do ${first} end repeat`, twice],
    [`repeat at most 2 do ${first} end repeat`, ['', ...firsts, ...twice]],
    [`while ?r <> 0 at most 2 do ${first} end while`, then(['r'], ['', ...again, ...then(again, again)])],
  ]);
}

test('the automaton of a random program has just its runs', () => {
  const sorted = (runs) => [...new Set(runs.map((run) => run.replace('.', '')))].sort();
  for (let seed = 0; seed < 60; seed++) {
    const [body, runs] = randomBody(new Random(seed), 2 + Number(seed < 10));
    expect(sorted(runsOf(program(body))), body).toEqual(sorted(runs));
  }
});

test.each([
  ['while busy do a; end while', /2:12: expected 'at'[^]*a loop needs a bound/],
  ['a in [1, y];', /2:10: 'y' is not a parameter/],
  ['a b;', /2:3: expected ';'/],
  ['tau;', /is the internal action/],
  ['exit; a;', /nothing can follow/],
  ['repeat x do a; end repeat', /sum of counts/],
  ['repeat k do a; end repeat', /must hold one 'work'/],
  ['select if c then a; end if end select', /starts with an action or work/],
  ['if c then a; end while', /expected 'if'/],
  ['repeat 9999 do repeat 9999 do end repeat end repeat', /more than 200,000/],
  ['if c then '.repeat(200), /nested more than/],
])('%#: a mistake is reported in its place', (body, message) => {
  expect(() => program(body)).toThrow(message);
});

test('an empty file is refused', () => expect(() => read('')).toThrow(/expected 'program'/));

test('keywords, numbers and comments are coloured', () => {
  const kinds = highlightTimedProgram('work decode in 3; -- slow').map(({ kind }) => kind);
  expect(kinds).toEqual(['keyword', 'keyword', 'number', 'comment']);
});
