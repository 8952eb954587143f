import { basename } from 'node:path';
import { sha256, textHash } from '../jobs/project/results.js';
import { decodeText, withLineFeeds } from '../spec/text.js';
import type { SourceInfo, SourceText } from './bridge.js';

/** A source's bytes as they are stored. */
class Stored {
  readonly text: string;
  readonly sha256: string;
  readonly crlf: boolean;
  /** A spreadsheet knows UTF-8 only by its byte-order mark. */
  readonly mark: string;

  constructor(readonly content: Uint8Array) {
    const decoded = decodeText(content);
    this.text = withLineFeeds(decoded);
    this.sha256 = sha256(content);
    this.crlf = decoded.includes('\r\n');
    this.mark = Buffer.from('\ufeff').equals(content.subarray(0, 3)) ? '\ufeff' : '';
  }
}

/** A source and the edits to it. The window sends every edit here, so a crash of the page loses nothing. */
export class Document {
  text: string;
  /** The hash of the bytes that the edits started from. A save may replace only those. */
  base: string;
  private stored: Stored;
  private removed = false;
  private revision = 0;
  private hashed?: readonly [text: string, hash: string];

  constructor(
    readonly id: string,
    readonly home: SourceInfo['home'],
    content: Uint8Array,
  ) {
    this.stored = new Stored(content);
    this.text = this.stored.text;
    this.base = this.stored.sha256;
  }

  get name(): string {
    return basename(this.id);
  }

  get edited(): boolean {
    return this.text !== this.stored.text;
  }

  get conflict(): SourceInfo['conflict'] {
    if (this.removed) return 'removed';
    return this.edited && this.base !== this.stored.sha256 ? 'changed' : undefined;
  }

  get info(): SourceInfo {
    const { id, name, home, edited, conflict } = this;
    return { id, name, home, edited, conflict };
  }

  get current(): SourceText {
    return { id: this.id, text: this.text, revision: this.revision };
  }

  get textHash(): string {
    if (this.hashed?.[0] !== this.text) this.hashed = [this.text, textHash(this.text)];
    return this.hashed[1];
  }

  /** What a save writes: UTF-8 with the line ends that the source had, or without edits its very bytes. */
  get content(): Uint8Array {
    if (!this.edited) return this.stored.content;
    const { mark, crlf } = this.stored;
    return Buffer.from(mark + (crlf ? this.text.replaceAll('\n', '\r\n') : this.text));
  }

  /** An edit to a text that has since been replaced is dropped: the editor is about to show the new one. */
  edit({ text, revision }: SourceText): void {
    if (revision !== this.revision) return;
    if (!this.edited) this.base = this.stored.sha256;
    this.text = text;
  }

  /** Takes in what is stored now, and says whether that replaced the text. Edits are never replaced. */
  absorb(content: Uint8Array | undefined): boolean {
    this.removed = content === undefined;
    if (content === undefined || sha256(content) === this.stored.sha256) return false;
    const { edited } = this;
    this.stored = new Stored(content);
    if (edited && this.edited) return false;
    return this.revert();
  }

  /** Says whether the text changed. */
  revert(): boolean {
    const { edited } = this;
    this.restore(this.stored.text, this.stored.sha256);
    return edited;
  }

  restore(text: string, base: string): void {
    if (text !== this.text) this.revision++;
    [this.text, this.base] = [text, base];
  }
}
