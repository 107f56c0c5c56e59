export function median(values: readonly number[]): number {
  return values.toSorted((left, right) => left - right)[Math.floor(values.length / 2)] ?? NaN;
}

export async function millisecondsOf(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export async function secondsOf(work: () => Promise<unknown>): Promise<number> {
  return (await millisecondsOf(work)) / 1000;
}

/** The median of each side. They take turns, since the machine's speed drifts, and a first round only warms up. */
export async function inTurn<Side>(
  sides: [Side, Side],
  rounds: number,
  measure: (side: Side) => Promise<number>,
) {
  const figures: [number[], number[]] = [[], []];
  for (let round = 0; round <= rounds; round++) {
    for (const at of round % 2 ? ([0, 1] as const) : ([1, 0] as const))
      figures[at].push(await measure(sides[at]));
  }
  return { ordna: median(figures[0].slice(1)), other: median(figures[1].slice(1)) };
}
