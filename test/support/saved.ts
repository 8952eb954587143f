// The same text, as editors and systems save it.
const crlf = (text) => text.replaceAll('\n', '\r\n');
const utf16 = (text) => Buffer.from(text, 'utf16le');
const WINDOWS_1252 = { '–': '\x96', '’': '\x92', '€': '\x80' };

/** With WEFT_ALL_FILES set, every reader meets every variant, and the slow jobs meet odd names too. */
export const IS_THOROUGH = Boolean(process.env.WEFT_ALL_FILES);

export const SAVED_AS = {
  'CRLF and a byte-order mark': (text) => `\ufeff${crlf(text)}`,
  'lone CR and no final newline': (text) => text.trimEnd().replaceAll('\n', '\r'),
  'mixed line ends': (text) => text.replace(/\n(.*\n)/g, '\r\n$1'),
  'UTF-16LE with a mark': (text) => utf16(`\ufeff${crlf(text)}`),
  'UTF-16BE with a mark': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16LE': utf16,
  'UTF-16BE': (text) => utf16(text).swap16(),
  'Windows-1252': (text) =>
    Buffer.from(
      text.replace(/[–’€]/g, (sign) => WINDOWS_1252[sign]),
      'latin1',
    ),
  'no-break spaces': (text) => text.replaceAll(' ', '\u00a0'),
  // An indent of two spaces becomes one tab, and so does a space after a sign.
  tabs: (text) =>
    text
      .replace(/^( {2})+/gm, (indent) => '\t'.repeat(indent.length / 2))
      .replace(/^[^"\n]*$/gm, (line) => line.replace(/(?<=[:;=,]) /g, '\t')),
};
