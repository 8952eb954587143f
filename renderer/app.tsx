import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { DocumentState } from '../main/bridge.js';
import { useWindowEvent } from './events.js';
import { Workspace } from './workspace.js';

export function App(): VNode | null {
  const [document, setDocument] = useState<DocumentState>();
  const [examples, setExamples] = useState<readonly string[]>([]);
  useWindowEvent('document', (event) => setDocument(event.document));
  useEffect(() => {
    void weft.start().then((start) => {
      setDocument(start.document);
      setExamples(start.examples);
    });
  }, []);
  // Options, results and the undo history belong to one document, so each gets a workspace of its own.
  return document ? <Workspace key={document.id} document={document} examples={examples} /> : null;
}
