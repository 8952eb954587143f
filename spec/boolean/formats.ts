// Two extensions are shared with other formats, so their files are told apart by what they hold.

const TINA_DECLARATION = /^(tr|pl|pr|net|nt|lb)(\s+(?!\s|-[>|]|&)|\{|$)/;

/** Whether a `.net` file is boolSim's. One of TINA's starts with a keyword, and then a name. */
export function isBoolsim(text: string): boolean {
  const [line] = /^[^\S\r\n]*[^\s#].*/m.exec(text) ?? [''];
  return !TINA_DECLARATION.test(line.trim()) && /-[>|]/.test(line);
}

function isSbml(text: string): boolean {
  return /<(\w+:)?sbml[\s>]/.test(text);
}

/** The format of a file that holds a Boolean network as such. `read` is called only if the name leaves doubt. */
export function networkFormat(path: string, read: () => string): 'bnet' | 'boolsim' | 'sbml' | undefined {
  if (/\.bnet$/i.test(path)) return 'bnet';
  if (/\.sbml$/i.test(path) || (/\.xml$/i.test(path) && isSbml(read()))) return 'sbml';
  return /\.net$/i.test(path) && isBoolsim(read()) ? 'boolsim' : undefined;
}
