/** Fails if `work` has not ended in time. It guards against a hang, and measures no speed. */
export function within<Value>(limitMs: number, work: Promise<Value>, what = 'The answer'): Promise<Value> {
  const { promise: tooLate, reject } = Promise.withResolvers<never>();
  const timer = setTimeout(() => reject(new Error(`${what} took more than ${limitMs} ms`)), limitMs);
  return Promise.race([work, tooLate]).finally(() => clearTimeout(timer));
}
