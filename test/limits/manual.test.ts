import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withCommas } from '../../spec/words.js';

/** By file: its constants, each with the words in which docs/limits.md states it. */
const STATED = {
  'jobs/files': { MAX_SOURCE_MEGABYTES: 'Any file | # MB' },
  'spec/limits': {
    MAX_TOKENS: '# names, numbers',
    MAX_TOKEN_LENGTH: '# characters in one name',
    MAX_BRACKETS: '# nested brackets where',
  },
  'spec/syntax/expression': { MAX_DEPTH: 'expressions # operators deep' },
  'spec/process/parse': { MAX_NESTING: 'processes nested # deep' },
  'spec/process/types': { MAX_WIDTH: 'integers of # bits' },
  'spec/process/check-data': {
    MAX_ARRAY_LENGTH: 'arrays of # elements',
    MAX_ARRAY_BITS: 'elements and # bits',
  },
  'spec/logic/context': { MAX_DEPTH: 'MCL | formulas # deep' },
  'spec/logic/macros': { MAX_TOKENS: '# tokens from macros' },
  'spec/logic/ctrl/parse': { MAX_DEPTH: 'CTRL | formulas # deep' },
  'spec/logic/ctrl/meaning': { MAX_PARTS: '# operators when expanded', MAX_REPEATS: '# repetitions' },
  'spec/intensional/builder': { MAX_NESTING: 'terms # deep', MAX_INSTANCES: '# instances' },
  'spec/intensional/parse-signal': { MAX_DELAY: 'delays of # |' },
  'spec/sync/read': { MAX_AUTOMATA: '# automata' },
  'spec/sync/expansion': { MAX_INSTANCES: '# parts when expanded' },
  'spec/lts/aut': { MAX_STATES: '`.aut` | # states' },
  'spec/petri/net': { MAX_TOKENS: '# tokens in a place', MAX_TIME: 'times up to #' },
  'spec/timed/read-guard': { MAX_DEPTH: 'guards # deep' },
  'spec/timed/lotost/parser': { MAX_DEPTH: 'behaviours # deep' },
  'spec/timed/program/read': { MAX_NESTING: 'statements # deep', MAX_ROUNDS: 'loops of # rounds' },
  'spec/atlantif/parse-data': { MAX_DEPTH: 'ATLANTIF nested # deep' },
  'spec/netlist/verilog-limits': {
    MAX_NESTING: '# nested brackets and blocks',
    MAX_CHAIN: '# operators in an expression',
    MAX_SIZE: 'and loops of #;',
  },
  'solvers/yosys': { MAX_MODULE_LEVELS: 'modules # deep' },
  'jobs/verilog': {
    MAX_YOSYS_MEGABYTES: "# MB of Yosys's",
    MAX_YOSYS_SECONDS: '# s of Yosys',
    MAX_RECURSION_SECONDS: '# s of CPU time',
  },
  'spec/dot': { MAX_PARTS: '# nodes and edges', MAX_DEPTH: 'subgraphs # deep' },
  'spec/dataflow/graph': { MAX_OPERATIONS: '# operations' },
  'spec/network/yaml/parse': {
    MAX_YAML_MEGABYTES: 'YAML | # MB',
    MAX_VALUES: '# keys and values',
    MAX_ALIASES: '# aliases',
  },
  'spec/xml': { MAX_PARTS: '# elements and attributes', MAX_DEPTH: 'elements # deep' },
  'spec/json': { MAX_VALUES: 'JSON | # values', MAX_DEPTH: 'objects # deep' },
  'spec/table/lines': { MAX_ROWS: '# rows', MAX_COLUMNS: '# columns', MAX_CELLS: '# cells' },
  'spec/network/csv': { MAX_EDGES: '# flows or links' },
  'spec/vcd': { MAX_VARIABLES: '# variables', MAX_WIDTH: 'each of # bits', MAX_SCOPES: 'scopes # deep' },
  'spec/boolean/trace/read-vcd': { MAX_CELLS: '# sampled bits' },
  'spec/boolean/read-bnet': { MAX_NODES: '# nodes in a `.bnet`' },
  'spec/boolean/boolsim-net': { MAX_TOKENS: "# tokens in boolSim's" },
  'spec/asp/read': { MAX_TOKENS: '# tokens in a logic program' },
  'spec/network/topology': { MAX_NODES: 'Networks | # nodes' },
  'spec/network/network': {
    MAX_VCS: '# virtual channels',
    MAX_BUFFER: 'buffers of # flits',
    MAX_DELAY: 'delays of # cycles',
  },
  'spec/network/traffic': { MAX_PACKET_FLITS: 'packets of # flits' },
  'spec/network/booksim/configuration': { MAX_LENGTH: 'BookSim file of # characters' },
  'spec/tdm/problem': {
    MAX_TDM_NODES: 'mapping | # nodes',
    MAX_TDM_FLITS: '# flits;',
    MAX_PERIOD: 'period of #',
  },
  'jobs/noc/repair/repair': { MAX_NODES: '# nodes to repair' },
  'jobs/noc/model/campaign': { MAX_NODES: '# nodes in a process model' },
  'spec/system/reader': { MAX_CORES: '# cores' },
  'spec/system/system': { MAX_DEPTH: 'queues of #;' },
  'spec/tdma/system': { MAX_TICKS: '# ticks' },
};

test('the manual states the limits that the code has', () => {
  const page = readFileSync('docs/limits.md', 'utf8');
  const untrue = Object.entries(STATED).flatMap(([file, constants]) => {
    const code = readFileSync(`${file}.ts`, 'utf8');
    return Object.entries(constants).flatMap(([name, words]) => {
      const [, value = 'NaN'] = new RegExp(`const ${name} = ([\\d_n *<-]+);`).exec(code) ?? [];
      const phrase = ` ${words.replace('#', withCommas(Number(new Function(`return ${value}`)())))}`;
      return page.includes(phrase) ? [] : `${name} in ${file}.ts:${phrase}`;
    });
  });
  expect(untrue).toEqual([]);
});
