/** Resolves on the first signal to stop. Later ones change nothing, as npm and a terminal each send one. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'disconnect']) process.on(signal, () => resolve());
  });
}
