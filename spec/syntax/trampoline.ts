/**
 * A recursive function whose depth follows its input, written as a generator so that its frames live on
 * the heap. It calls itself with `yield* descend(…)`.
 */
export type Deep<Result> = Generator<Deep<unknown>, Result, unknown>;

export function* descend<Result>(call: Deep<Result>): Deep<Result> {
  return (yield call) as Result;
}

export function runDeep<Result>(root: Deep<Result>): Result {
  const stack: Deep<unknown>[] = [root];
  let returned: unknown;
  while (stack.length > 0) {
    const { done, value } = stack.at(-1)!.next(returned);
    if (done) stack.pop();
    else stack.push(value);
    returned = done ? value : undefined;
  }
  return returned as Result;
}
