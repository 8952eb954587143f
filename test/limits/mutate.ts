// Seeded damage to a good file.
import { repeated } from './supervisor.js';

const TOKEN = /\s+|[\p{L}\d_]+|->|:=|\[\]|\(\*|\*\)|<\/|\/>|[^]/gu;
const NUMBERS =
  '0 -1 0.5 65536 2147483648 4294967296 100000000000 9007199254740993 1e308 1e-320 0x7fffffff NaN .inf'
    .split(' ')
    .concat('9'.repeat(400));
/** Among them the names that every JavaScript object answers to. */
const WORDS = [
  '__proto__',
  'constructor',
  'toString',
  'null',
  '~',
  '""',
  '[]',
  '{}',
  '*a',
  '&a',
  'é',
  '😀',
  '$&',
];
const CHARACTERS = [...'\0\t\r\n "\'\\#%(){}[]<>,;:.=-*&|!?\u00a0\u2028\ufeff\u0301', '\ud800'];

/** Each takes the tokens, a place among them, the seeded source and the tokens of another good file. */
const EDITS = [
  (tokens, at, random) => tokens.splice(at, 1 + random.below(3)),
  (tokens, at, random) => tokens.splice(at, random.below(40)),
  (tokens, at) => tokens.splice(at),
  (tokens, at, random) => tokens.splice(at, 0, ...runOf(tokens, random, 12)),
  (tokens, at, random, other) => tokens.splice(at, random.below(4), ...runOf(other, random, 12)),
  (tokens, _, random) => replace(tokens, /^\p{L}/u, random, random.pick(like(tokens, /^\p{L}/u))),
  (tokens, _, random) =>
    replace(tokens, /^[^\p{L}\d\s]/u, random, random.pick(like(tokens, /^[^\p{L}\d\s]/u))),
  (tokens, _, random) => replace(tokens, /^\d/, random, random.pick(NUMBERS)),
  (tokens, _, random) => replace(tokens, /^\d/, random, String(random.below(10))),
  (tokens, _, random) => replace(tokens, /^[\p{L}\d]/u, random, random.pick(WORDS)),
  (tokens, _, random) => {
    const [name, odd] = [random.pick(like(tokens, /^\p{L}/u)), random.pick(WORDS.slice(0, 4))];
    tokens.forEach((token, at) => token === name && (tokens[at] = odd));
  },
  (tokens, at, random) => {
    const [token = '', cut] = [tokens[at], random.below(tokens[at]?.length + 1 || 1)];
    const byte = random.chance(0.5) ? random.pick(CHARACTERS) : String.fromCharCode(random.below(256));
    tokens[at] = token.slice(0, cut) + byte + token.slice(cut + random.below(2));
  },
];

const like = (tokens, pattern) => tokens.filter((token) => pattern.test(token));

function replace(tokens, pattern, random, token = '') {
  const places = tokens.flatMap((each, at) => (pattern.test(each) ? [at] : []));
  if (places.length > 0) tokens[random.pick(places)] = token;
}

function runOf(tokens, random, longest) {
  const start = random.below(tokens.length);
  return tokens.slice(start, start + 1 + random.below(longest));
}

/** Damage to a comment at the top of an example would test little. */
const tokensOf = (text) => text.replace(/^\s*(#(?![\d\w])|--|\/\/).*\n/gm, '').match(TOKEN);

/** A few edits of tokens and bytes. */
export function mutated(seeds, random) {
  const [tokens, other] = [tokensOf(random.pick(seeds)), tokensOf(random.pick(seeds))];
  do random.pick(EDITS)(tokens, random.below(tokens.length), random, other);
  while (random.chance(0.35));
  return tokens.join('');
}

/** Repeats a run of tokens, which makes a long list or chain, or two runs, which nests what lies between them. */
export function stretched(seeds, random, times) {
  const tokens = tokensOf(random.pick(seeds));
  const text = (from, to) => tokens.slice(from, to).join('');
  const start = random.below(tokens.length);
  const end = start + 1 + random.below(random.pick([1, 4, 12]));
  const second = end + random.below(8);
  const last = second + (random.chance(0.3) ? 1 + random.below(3) : 0);
  return [
    text(0, start),
    repeated(text(start, end), times),
    text(end, second),
    repeated(text(second, last), times),
    text(last),
  ];
}

/** Repeats a few lines with one name numbered, which makes many declarations that do not clash. */
export function multiplied(seeds, random, times) {
  const lines = tokensOf(random.pick(seeds))
    .join('')
    .split(/(?<=\n)(?=.)/);
  const start = random.below(lines.length);
  const end = start + 1 + random.below(random.pick([1, 1, 3]));
  const copied = lines.slice(start, end).join('');
  const names = copied.match(/\p{L}\w*/gu)?.slice(0, 3) ?? [''];
  return [
    lines.slice(0, end).join(''),
    repeated(copied, times, random.pick(names)),
    lines.slice(end).join(''),
  ];
}
