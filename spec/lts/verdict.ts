/** The answer of any checker. A search that was cut short is `unknown`, never `holds`. */
export type Verdict<Trace = readonly string[]> =
  | { readonly verdict: 'holds' }
  | { readonly verdict: 'fails'; readonly trace: Trace; readonly reason: string }
  | { readonly verdict: 'unknown'; readonly limit: string };

export type VerdictName = Verdict['verdict'];
