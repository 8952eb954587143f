import {
  chmodSync,
  lstatSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Drafts } from '../../main/drafts.js';
import { Workspace } from '../../main/workspace.js';
import { scratch } from '../support/command.js';

function opened(content, name = 'a.lotos') {
  const folder = scratch({ [name]: content });
  const reloads = [];
  const workspace = new Workspace(({ text }) => reloads.push(text));
  const path = join(folder, name);
  const document = workspace.openFile(path);
  return {
    folder,
    path,
    workspace,
    document,
    reloads,
    type: (text) => document.edit({ ...document.current, text }),
  };
}

test('a save keeps line ends and permissions, and goes through a link', () => {
  const { folder, path, workspace } = opened(Buffer.from('\ufeffé\r\n', 'utf16le'));
  chmodSync(path, 0o640);
  symlinkSync(path, join(folder, 'link.lotos'));
  const document = workspace.openFile(join(folder, 'link.lotos'));
  expect(document.text).toBe('é\n');
  document.edit({ ...document.current, text: 'é\nx\n' });
  workspace.save(document, false);
  expect([readFileSync(path, 'utf8'), statSync(path).mode & 0o777, document.edited]).toEqual([
    'é\r\nx\r\n',
    0o640,
    false,
  ]);
  expect(lstatSync(document.id).isSymbolicLink()).toBe(true);
});

test('a change on disk replaces saved text, but never edits', () => {
  const { path, workspace, document, reloads, type } = opened('one');
  const before = document.current;
  writeFileSync(`${path}.new`, 'two');
  renameSync(`${path}.new`, path);
  workspace.refresh();
  document.edit({ ...before, text: 'typed into the old text' });
  expect([document.text, reloads]).toEqual(['two', ['two']]);

  type('mine');
  writeFileSync(path, 'theirs');
  expect(() => workspace.save(document, false)).toThrow('another program has changed a.lotos');
  expect([document.text, document.conflict, readFileSync(path, 'utf8')]).toEqual([
    'mine',
    'changed',
    'theirs',
  ]);
  workspace.save(document, true);
  expect([document.conflict, readFileSync(path, 'utf8')]).toEqual([undefined, 'mine']);

  rmSync(path);
  workspace.refresh();
  expect(document.conflict).toBe('removed');
  workspace.save(document, false);
  expect(readFileSync(path, 'utf8')).toBe('mine');
});

test('a draft comes back, and knows that its file has changed meanwhile', () => {
  const { folder, path, workspace, type } = opened('one');
  type('mine');
  new Drafts(join(folder, 'drafts')).keep(workspace.drafts);
  writeFileSync(path, 'theirs');
  const drafts = new Drafts(join(folder, 'drafts'));
  expect(drafts.recover('another.weft')).toEqual([]);
  const [draft] = drafts.recover(undefined);
  expect(new Workspace(() => undefined).restore(draft)).toMatchObject({ text: 'mine', conflict: 'changed' });
  drafts.keep([]);
  expect(new Drafts(join(folder, 'drafts')).recover(undefined)).toEqual([]);
});

test('a binary file and an unknown example are refused', () => {
  expect(() => opened('ab\0\0')).toThrow('not a text file');
  expect(() => new Workspace(() => undefined).openExample('../package.json')).toThrow('there is no example');
});

test("a call's other files are looked for beside its first", () => {
  const { folder, path, workspace } = opened('', 'a.noc.yaml');
  const sweep = { command: 'noc sweep', inputs: [path, 'a.noc.yaml', 'routing=xy'], options: {} };
  expect(workspace.resolved(sweep).inputs).toEqual([path, path, 'routing=xy']);
  const sim = { command: 'noc sim', inputs: [path], options: { tdm: 'slots.json', rate: '0.1' } };
  expect(workspace.resolved(sim).options).toEqual({ tdm: join(folder, 'slots.json'), rate: '0.1' });
});
