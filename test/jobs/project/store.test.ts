import { once } from 'node:events';
import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { beforeEach, expect, test } from 'vitest';
import { packBody, unpackBody } from '../../../jobs/project/results.js';
import { weftVersion } from '../../../jobs/installation.js';
import { scratch } from '../../support/command.js';
import { needSqlite, project, startWithSqlite, withSqlite } from '../../support/sqlite.js';

const KILLS = Number(process.env.WEFT_KILLS ?? 10);

beforeEach(needSqlite);

function newProject() {
  const folder = scratch();
  project(folder, 'new', 'p.weft');
  return { folder, path: join(folder, 'p.weft') };
}

/** Each save gives two sources one number, in texts of many pages, and is acknowledged on stdout. */
function saveForEver({ ProjectStore, fs }, path, first) {
  const store = new ProjectStore(path);
  for (let n = first; ; n++) {
    store.atomically(() => {
      for (const name of ['a', 'b'])
        store.saveSource(name, Buffer.from(`${n}\n`.repeat(1 + ((n * 7919) % 60_000))));
      store.saveJob({ name: `job ${n}`, call: { command: 'lint', inputs: ['a'], options: {} } });
    });
    fs.writeSync(1, `${n}\n`);
  }
}

function survivors({ ProjectStore }, path) {
  const store = new ProjectStore(path);
  return {
    numbers: store.sources().map(({ content }) => parseInt(content.toString())),
    jobs: store.jobs().length,
  };
}

test(
  `${KILLS} kills at random moments lose no acknowledged save and corrupt nothing`,
  { timeout: 900_000 },
  async () => {
    const { folder, path } = newProject();
    let [saved, midway] = [0, 0];
    for (let kill = 0; kill < KILLS; kill++) {
      const writer = startWithSqlite(saveForEver, path, saved + 1);
      let output = '';
      writer.stdout.on('data', (text) => (output += text));
      await once(writer.stdout, 'data');
      await setTimeout(60 * Math.random());
      writer.kill('SIGKILL');
      await once(writer, 'close');
      midway += Number(existsSync(`${path}-journal`));

      // Opening checks every page and every source's hash.
      const { numbers, jobs } = withSqlite(survivors, path);
      const acknowledged = Number(output.trim().split('\n').at(-1));
      saved = numbers[0];
      expect([acknowledged, acknowledged + 1]).toContain(saved);
      expect([numbers[1], jobs]).toEqual([saved, saved]);
      expect(readdirSync(folder)).toEqual(['p.weft']);
    }
    console.log(`${KILLS} kills, ${midway} of them in the middle of a save; ${saved} saves kept`);
  },
);

test("programs that save at once lose none of each other's work", async () => {
  const { path } = newProject();
  const append = ({ ProjectStore, ConflictError }, file, letter) => {
    const store = new ProjectStore(file);
    for (let done = 0; done < 40;) {
      const [old] = store.sources();
      try {
        store.saveSource('shared', Buffer.from(`${old?.content ?? ''}${letter}`), old?.sha256 ?? null);
        done++;
      } catch (error) {
        if (!(error instanceof ConflictError)) throw error;
      }
    }
  };
  const exits = await Promise.all(
    [...'xyz'].map((letter) => once(startWithSqlite(append, path, letter), 'exit')),
  );
  expect(exits.map(([status]) => status)).toEqual([0, 0, 0]);
  const text = withSqlite(
    ({ ProjectStore }, file) => new ProjectStore(file).sources()[0].content.toString(),
    path,
  );
  expect([...text].sort().join('')).toBe([...'xyz'].map((letter) => letter.repeat(40)).join(''));
});

test('a save follows a project that has been replaced on disk', () => {
  const { path } = newProject();
  const names = withSqlite(({ ProjectStore, fs }, file) => {
    const store = new ProjectStore(file);
    fs.copyFileSync(file, `${file}.new`);
    new ProjectStore(`${file}.new`).saveSource('theirs', Buffer.from(''));
    fs.renameSync(`${file}.new`, file);
    store.saveSource('mine', Buffer.from(''), null);
    return new ProjectStore(file).sources().map(({ name }) => name);
  }, path);
  expect(names).toEqual(['mine', 'theirs']);
});

test('a later format upgrades the fixture in one step, or not at all', () => {
  const path = join(scratch(), 'v1.weft');
  copyFileSync(join(import.meta.dirname, 'fixtures/v1.weft'), path);
  const upgrade = ({ openDatabase, MIGRATIONS }, file, steps) => {
    const database = openDatabase(file, [...MIGRATIONS, ...steps]);
    return [
      database.pragma('user_version', { simple: true }) - MIGRATIONS.length,
      database.prepare('SELECT name, note FROM jobs').all(),
    ];
  };
  const step = "ALTER TABLE jobs ADD COLUMN note TEXT DEFAULT 'none'";
  const before = readFileSync(path);
  expect(() => withSqlite(upgrade, path, [step, 'DROP TABLE absent'])).toThrow('no such table');
  expect(readFileSync(path).equals(before)).toBe(true);
  for (let opened = 0; opened < 2; opened++)
    expect(withSqlite(upgrade, path, [step])).toEqual([1, [{ name: 'twice', note: 'none' }]]);
});

test('a result keeps what JSON lacks, but not the view of another version', async () => {
  const view = {
    big: 2n ** 70n,
    far: [Infinity, NaN],
    words: new Uint32Array([1, 2, 3]).subarray(1),
    map: new Map([[1, new Set('a')]]),
    user: { $: 'Map', value: 1 },
  };
  const body = {
    texts: { a: 'b' },
    result: { status: 'done', summary: { n: 1 }, text: '', diagnostics: [], files: [], view },
  };
  const bytes = await packBody(body);
  expect(unpackBody(bytes, weftVersion())).toEqual(body);
  expect(unpackBody(bytes, '0.0.1').result).toEqual({ ...body.result, view: undefined });
});
