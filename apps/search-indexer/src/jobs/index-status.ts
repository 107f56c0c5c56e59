import type { GraphNode } from '#graph-model';
import { configurationOf, isOfEarlierRelease, storedSourcesOf, type Generation } from '#search-engine';
import type { Job } from './job.js';

/** All that decides what happens next to one node's index. */
export interface IndexStatus {
  name: string;
  /** Undefined once the configuration gives the node no index. */
  node?: GraphNode;
  generations: Generation[];
  /** The running job, or else the last one. */
  job?: Job;
}

export type Step = 'start' | 'restart' | 'createIndex' | 'plan' | 'complete' | 'fail' | 'abandon';

const RETRY_AFTER_FAILURE_SECONDS = 30;

/** The live generation, if it was built for the current configuration. */
export function currentGeneration({ node, generations }: IndexStatus): Generation | undefined {
  return node && generations.find((each) => each.state === 'live' && isBuiltFor(each, node));
}

export function nextStep(status: IndexStatus): Step | undefined {
  const { node, generations, job } = status;
  if (job?.state !== 'running') return node && needsRebuild(node, status) ? 'start' : undefined;
  if (!node) return 'abandon';

  const generation = generations.find(({ name }) => name === job.generation);
  const isGone = !generation || generation.state === 'lost' || generation.state === 'retired';
  if (isGone || !isBuiltFor(generation, node)) return 'restart';
  if (generation.state === 'preparing') return 'createIndex';
  if (job.total === null) return 'plan';
  if (job.rejection !== null) return 'fail';
  return job.hasBatches ? undefined : 'complete';
}

function needsRebuild(node: GraphNode, status: IndexStatus): boolean {
  if (currentGeneration(status)) return false;
  const { job, generations } = status;
  if (job?.configuration !== configurationOf(storedSourcesOf(node))) return true;
  if (job.state === 'failed') return job.secondsSinceEnd! >= RETRY_AFTER_FAILURE_SECONDS;
  // A cancelled rebuild is not restarted, unless the node would be left with no index, or one of an earlier release.
  return (
    job.state !== 'cancelled' ||
    !generations.some((each) => each.state === 'live' && !isOfEarlierRelease(each, node))
  );
}

function isBuiltFor(generation: Generation, node: GraphNode): boolean {
  return (
    !isOfEarlierRelease(generation, node) &&
    configurationOf(generation.sources) === configurationOf(storedSourcesOf(node))
  );
}
