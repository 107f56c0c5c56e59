import { isOrdnaError } from '#client';
import type { CommonOptions } from '../command-line/common-options.js';
import { print, printError, printJson, warn } from '../output/print.js';
import { describeChange, type Change } from './changes.js';
import type { Resource, Written } from './resources.js';

export interface Step extends Written {
  result: 'created' | 'updated' | 'unchanged' | 'written' | 'removed' | 'absent';
  changes?: Change[];
}

/**
 * Runs `work` on each resource and prints the result. A refused resource may depend on a later one, so refusals are
 * retried for as long as each round has a success.
 */
export async function inRounds<Item extends Resource & { place?: string }>(
  items: Item[],
  { json, dryRun }: CommonOptions & { dryRun?: boolean },
  work: (item: Item) => Promise<Step>,
): Promise<void> {
  const results: object[] = [];
  const refused = new Map<Item, Error>();
  let waiting = items;
  while (waiting.length > 0) {
    refused.clear();
    for (const item of waiting) {
      try {
        const step = await work(item);
        results.push({ uri: item.uri, ...step });
        if (json) continue;
        print(`${step.result.padEnd(9)}  ${item.uri}${dryRun ? '  (dry run)' : ''}`);
        for (const change of step.changes ?? []) print(`    ${describeChange(change)}`);
        if (step.secret) print(`    Its secret, which is shown this once: ${step.secret}`);
        for (const { message } of step.warnings ?? []) warn(`${item.uri}: ${message}`);
      } catch (error) {
        if (!isOrdnaError(error) || error.isTransient || error.status === 401) throw error;
        refused.set(item, error);
      }
    }
    waiting = refused.size < waiting.length ? [...refused.keys()] : [];
  }
  for (const [{ uri, place }, { message }] of refused) {
    printError(`${place ? `${place}: ` : ''}${uri}: ${message}`);
    results.push({ uri, result: 'failed', error: message });
    process.exitCode = 1;
  }
  if (json) printJson({ results });
}
