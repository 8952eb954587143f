// What the readers of network files share.
import { Diagnostics, type Diagnostic } from '../diagnostics.js';
import { Source, type Span } from '../source.js';
import type { Refuse } from './names.js';
import type { Network } from './network.js';

export interface NetworkInput {
  readonly source: Source;
  /** Each `key=value`. */
  readonly overrides: readonly string[];
  /** Reads a file that the network names: beside `source`, unless the name came from an override. */
  readonly open: (name: string, besideSource: boolean) => Source;
}

export interface LoadedNetwork {
  readonly network: Network;
  readonly warnings: readonly Diagnostic[];
}

/** A stretch of a file or of an override. */
export class Place {
  constructor(
    readonly source: Source,
    readonly span: Span,
  ) {}

  static ofOverride(text: string): Place {
    return new Place(new Source('<command line>', text), { start: 0, end: text.length });
  }

  readonly refuse: Refuse = (message, hint) => new Diagnostics(this.source).fatal(this.span, message, hint);

  diagnostic(severity: Diagnostic['severity'], message: string, hint?: string): Diagnostic {
    const diagnostics = new Diagnostics(this.source);
    diagnostics[severity](this.span, message, hint);
    return diagnostics.all[0];
  }

  /** The part that reads `text`, or `within` that text, if it stands here without escapes. */
  narrowed(text: string, within: Span = { start: 0, end: text.length }): Place {
    const offset = this.source.text.slice(this.span.start, this.span.end).indexOf(text);
    if (offset < 0) return this;
    const start = this.span.start + offset;
    return new Place(this.source, { start: start + within.start, end: start + within.end });
  }
}
