/** Ends a test run with one line that scripts can read. A file that cannot load counts as one failure. */
export default class TallyReporter {
  onTestRunEnd(files, unhandledErrors) {
    const count = (state) => files.flatMap((file) => [...file.children.allTests(state)]).length;
    const suites = files.flatMap((file) => [file, ...file.children.allSuites()]);
    const broken = suites.filter((suite) => suite.errors().length > 0).length + unhandledErrors.length;
    if (count('skipped') > 0) console.log(`${count('skipped')} skipped`);
    console.log(`${count('passed')} passed, ${count('failed') + broken} failed`);
  }
}
