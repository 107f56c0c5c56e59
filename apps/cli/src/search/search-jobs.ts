import { counted, formatCount, formatDuration } from '#wording';
import type { CommonOptions } from '../command-line/common-options.js';
import { print, printJson, printTable, report } from '../output/print.js';
import { Progress } from '../output/progress.js';
import { connect } from '../sessions/connect.js';

export interface UpdateFlags extends CommonOptions {
  rebuild?: boolean;
  wait?: boolean;
}

const LISTED_DIFFERENCES = 100;

export async function update(node: string, flags: UpdateFlags): Promise<void> {
  const { search } = connect(flags);
  const startedAt = performance.now();
  const started = await search.update(node, { rebuild: flags.rebuild });
  const verb = flags.rebuild ? 'Rebuilding' : 'Updating';
  if (!flags.wait) {
    return report(
      flags,
      started,
      `${verb} the index of ${node}. Follow it with: ordna signals ${started.signal} -w`,
    );
  }

  const progress = new Progress(`${verb} ${node}`, 'nodes');
  const job = await search
    .wait(node, started.jobId, { onProgress: ({ done, total }) => progress.update(done, total) })
    .finally(() => progress.end());
  if (flags.json) printJson(job);
  if (job.state === 'cancelled') throw new Error(`The ${job.kind} of ${node} was cancelled`);
  if (job.state === 'failed') throw new Error(`The ${job.kind} of ${node} failed: ${job.error}`);
  if (flags.json) return;
  const time = formatDuration((performance.now() - startedAt) / 1000);
  print(
    `The ${job.kind} of ${node} is done: ${formatCount(job.done)}/${formatCount(job.total)} nodes in ${time}.`,
  );
}

export async function cancel(node: string, options: CommonOptions): Promise<void> {
  const answer = await connect(options).search.cancel(node);
  report(options, answer, answer.jobId ? `Cancelled the job on ${node}.` : `No job is running on ${node}.`);
}

export async function verify(node: string, options: CommonOptions): Promise<void> {
  const progress = new Progress(`Verifying ${node}`, 'nodes');
  const result = {
    node,
    checked: 0,
    differenceCount: 0,
    differences: [] as { id: string; problem: string }[],
  };
  try {
    for await (const { checked, differences } of connect(options).search.verify(node)) {
      result.checked += checked;
      result.differenceCount += differences.length;
      result.differences.push(...differences.slice(0, LISTED_DIFFERENCES - result.differences.length));
      progress.update(result.checked);
    }
  } finally {
    progress.end();
  }
  const nodes = counted(result.checked, 'node');
  if (result.differenceCount === 0)
    return report(options, result, `The index of ${node} matches the store: ${nodes} checked.`);
  const rows = result.differences.map(({ id, problem }) => [id, problem]);
  report(options, result, () => printTable(['ID', 'PROBLEM'], rows));
  throw new Error(
    `Found ${counted(result.differenceCount, 'difference')} in ${nodes}. Repair with: ordna search update ${node} --rebuild`,
  );
}
