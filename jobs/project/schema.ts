import { TIME_LIMIT_OPTION, type JobSchema } from '../schema.js';

const PROJECT = { name: 'PROJECT', help: 'a .weft file' } as const;

const ABOUT_PROJECTS = {
  manual: 'projects',
  commandLineOnly: 'the window has its menus and its project tree for this',
} as const;

export const PROJECT_NEW = {
  command: 'project new',
  summary: 'make an empty project; a file that exists is never overwritten',
  example: 'chip.weft',
  ...ABOUT_PROJECTS,
  inputs: [PROJECT],
  options: {},
} as const satisfies JobSchema;

export const PROJECT_ADD = {
  command: 'project add',
  summary: 'copy files into a project under their base names, replacing sources of those names',
  beforeExample: ['project new chip.weft'],
  example: 'chip.weft examples/gcd.lotos',
  ...ABOUT_PROJECTS,
  inputs: [PROJECT, { name: 'FILE', help: 'the files to add', rest: true }],
  options: {
    jobs: { kind: 'text', placeholder: 'FILE.json', help: "also save the jobs that 'export --jobs' wrote" },
  },
} as const satisfies JobSchema;

export const PROJECT_SAVE = {
  command: 'project save',
  summary: 'save a job in a project, replacing any of that name',
  beforeExample: ['project new chip.weft', 'project add chip.weft examples/gcd.lotos'],
  example: 'chip.weft euclid -- sim gcd.lotos --input a=48 --input b=18',
  ...ABOUT_PROJECTS,
  inputs: [
    PROJECT,
    { name: 'NAME', help: 'what to call the job' },
    { name: 'COMMAND', help: "after '--', the job as it would follow 'weft'", rest: true },
  ],
  options: {},
} as const satisfies JobSchema;

export const PROJECT_REMOVE = {
  command: 'project remove',
  summary: 'remove sources and saved jobs from a project',
  beforeExample: ['project new chip.weft', 'project add chip.weft examples/gcd.lotos'],
  example: 'chip.weft gcd.lotos',
  ...ABOUT_PROJECTS,
  inputs: [PROJECT, { name: 'SOURCE', help: 'the sources to remove', rest: true }],
  options: { job: { kind: 'list', placeholder: 'NAME', help: 'a saved job to remove' } },
} as const satisfies JobSchema;

export const PROJECT_LIST = {
  command: 'project list',
  summary: "list a project's sources, saved jobs and results",
  beforeExample: ['project new chip.weft', 'project add chip.weft examples/gcd.lotos'],
  example: 'chip.weft',
  ...ABOUT_PROJECTS,
  inputs: [PROJECT],
  options: {},
} as const satisfies JobSchema;

export const PROJECT_EXPORT = {
  command: 'project export',
  summary: "write a project's sources to a folder, byte for byte",
  beforeExample: ['project new chip.weft', 'project add chip.weft examples/gcd.lotos'],
  example: 'chip.weft sources',
  ...ABOUT_PROJECTS,
  inputs: [PROJECT, { name: 'DIR', help: 'the folder to write to' }],
  options: {
    jobs: { kind: 'flag', default: false, help: 'also write the saved jobs, as DIR/weft-jobs.json' },
  },
} as const satisfies JobSchema;

export const PROJECT_RUN = {
  command: 'project run',
  summary: 'run every saved job of a project, and keep the results in it',
  beforeExample: [
    'project new chip.weft',
    'project add chip.weft examples/gcd.lotos',
    'project save chip.weft euclid -- sim gcd.lotos --input a=48 --input b=18',
  ],
  example: 'chip.weft',
  ...ABOUT_PROJECTS,
  inputs: [PROJECT],
  options: {
    job: { kind: 'list', placeholder: 'NAME', help: 'run only this job' },
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'DIR',
      help: "write each job's files to DIR/NAME; without it they are only kept in the project",
    },
    store: { kind: 'flag', default: true, help: 'leave the project file as it is' },
    timeLimit: TIME_LIMIT_OPTION,
  },
} as const satisfies JobSchema;

export const PROJECT_JOBS: readonly JobSchema[] = [
  PROJECT_NEW,
  PROJECT_ADD,
  PROJECT_SAVE,
  PROJECT_REMOVE,
  PROJECT_LIST,
  PROJECT_EXPORT,
  PROJECT_RUN,
];
