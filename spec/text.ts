// From a file's bytes to its text. Nothing else decodes what a user saved.

const PIECE_BYTES = 2 ** 26;

export const withLineFeeds = (text: string): string => text.replace(/\r\n?/g, '\n');

/** No-break spaces come with text that is pasted from a page. Offsets stay the same. */
export const withPlainSpaces = (text: string): string => text.replace(/[\u00a0\u2007\u202f]/g, ' ');

/** Text as editors really save it: UTF-8 or UTF-16 with or without a byte-order mark, else Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  return decodeInPieces(bytes, (text) => text).join('');
}

/** The same for a text that may be longer than a string can be. */
export function decodeInPieces<Piece>(bytes: Uint8Array, keep: (text: string) => Piece): Piece[] {
  const decode = (encoding: string): Piece[] => {
    const decoder = new TextDecoder(encoding, { fatal: encoding === 'utf-8' });
    const pieces: Piece[] = [];
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      // Unless it streams, Node takes Windows-1252 for Latin-1, and loses its dashes and curly quotes.
      const stream = at + PIECE_BYTES < bytes.length || decoder.encoding === 'windows-1252';
      const text = decoder.decode(bytes.subarray(at, at + PIECE_BYTES), { stream });
      // Windows's `copy` ends the files that it joins with Ctrl-Z.
      const body = at + PIECE_BYTES >= bytes.length && text.endsWith('\x1a') ? text.slice(0, -1) : text;
      pieces.push(keep(at === 0 ? body.replace(/^(\ufeff|ï»¿)+/, '') : body));
    }
    return pieces;
  };
  try {
    return decode(wideEncoding(bytes) ?? 'utf-8');
  } catch {
    return decode(declaredEncoding(bytes) ?? 'windows-1252');
  }
}

export function wideEncoding([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return undefined;
}

/** An editor that saves XML as Unicode leaves its declaration alone, so that counts only for other bytes. */
function declaredEncoding(bytes: Uint8Array): string | undefined {
  const opening = String.fromCharCode(...bytes.subarray(0, 200));
  const [, label] = /^\s*<\?xml[^>]*\sencoding\s*=\s*["'](?!utf)([\w-]+)/i.exec(opening) ?? [];
  try {
    return label && new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}
