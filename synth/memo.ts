/** Keeps the stages of one synthesis, for the many attempts that look for a setting that works. */
export class Memo {
  private readonly known = new WeakMap<object, Map<string, unknown>>();

  /** `key` names the stage, and holds whatever else than `subject` its result depends on. */
  of<Result>(subject: object, key: readonly unknown[], make: () => Result): Result {
    const results = this.known.get(subject) ?? new Map<string, unknown>();
    const text = JSON.stringify(key);
    if (!results.has(text)) this.known.set(subject, results.set(text, make()));
    return results.get(text) as Result;
  }
}
