export interface Deadline {
  ms: number;
  /** Makes the error for work that is not done in time. */
  error: () => unknown;
  /** Ends the wait sooner, with its own reason. */
  signal?: AbortSignal;
}

/** Stops waiting for `work` at the deadline, and aborts the signal that it gave to `work`. */
export async function withDeadline<Result>(
  { ms, error, signal }: Deadline,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  signal?.throwIfAborted();
  const { promise, resolve, reject } = Promise.withResolvers<Result>();
  const ending = new AbortController();
  const end = (reason: unknown) => {
    reject(reason);
    ending.abort(reason);
  };
  const passOn = () => end(signal?.reason);
  const timer = setTimeout(() => end(error()), ms);
  signal?.addEventListener('abort', passOn);
  try {
    work(ending.signal).then(resolve, reject);
    return await promise;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', passOn);
  }
}
