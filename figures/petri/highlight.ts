import { tokenizeNet, type NetToken } from '../../spec/petri/tokens.js';
import type { Highlight, Highlighter } from '../highlight.js';

const KINDS: Partial<Record<NetToken['kind'], Highlight['kind']>> = {
  comment: 'comment',
  keyword: 'keyword',
  braced: 'string',
  symbol: 'operator',
};

export const highlightNet: Highlighter = (text) =>
  tokenizeNet(text).flatMap(({ kind, text: word, start, end }) => {
    const look = /^\d+[KMG]?$/.test(word) ? 'number' : KINDS[kind];
    return look ? { kind: look, start, end } : [];
  });
