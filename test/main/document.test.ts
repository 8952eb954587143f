import { lstatSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Document } from '../../main/document.js';
import { scratch } from '../support/command.js';

const fileWith = (content) => join(scratch({ 'p.lotos': content }), 'p.lotos');

test('a file from Windows is decoded, counts as unedited, and keeps its line ends', () => {
  const path = fileWith(Buffer.from('\ufeffP := a → \r\nstop\r\n', 'utf16le'));
  const document = Document.open(path);
  expect([document.text, document.edited]).toEqual(['P := a → \nstop\n', false]);
  document.text += '-- end\n';
  expect(document.edited).toBe(true);
  document.saveAs(path);
  expect(readFileSync(path, 'utf8')).toBe('P := a → \r\nstop\r\n-- end\r\n');
  expect([document.edited, document.changedOnDisk]).toEqual([false, false]);
});

test("another program's change is noticed", () => {
  const path = fileWith('P := stop');
  const document = Document.open(path);
  writeFileSync(path, 'Q := stop');
  expect(document.changedOnDisk).toBe(true);
});

test('saving writes through a symbolic link', () => {
  const path = fileWith('old');
  symlinkSync(path, `${path}.link`);
  const document = Document.open(`${path}.link`);
  document.text = 'new';
  document.saveAs(document.path);
  expect([readFileSync(path, 'utf8'), lstatSync(`${path}.link`).isSymbolicLink()]).toEqual(['new', true]);
});

test('a failed save leaves the text unsaved', () => {
  const path = fileWith('old');
  const document = Document.open(path);
  document.text = 'new';
  expect(() => document.saveAs(join(path, 'inside.lotos'))).toThrow('cannot write');
  expect([document.edited, document.path]).toEqual([true, path]);
});

test('a binary file, and an example from outside the folder, are refused', () => {
  expect(() => Document.open(fileWith('\x7fELF\0\0'))).toThrow('not a text file');
  expect(() => Document.example('../package.json')).toThrow('no example named');
});
