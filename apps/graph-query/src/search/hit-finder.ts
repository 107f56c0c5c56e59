import { indexedNodeOf, type Model } from '#graph-model';
import { SearchReader } from '#search-engine';
import { Injectable } from '@nestjs/common';
import type { Hits, NavigationPlan, SearchPlan } from '../plan/plan.js';
import { firstStepWithHits } from './forgiving-steps.js';
import { IndexBacklogs } from './index-backlog.js';
import { NavigationSearch, scopeOf, type SearchCall } from './navigation-search.js';

/** Finds the hits of every phrase in a query. */
@Injectable()
export class HitFinder {
  private readonly backlogs = new IndexBacklogs();

  constructor(private readonly reader: SearchReader) {}

  async find(roots: NavigationPlan[], model: Model, call: SearchCall) {
    const found = new Map<NavigationPlan, Hits>();
    for (const [plan, search] of searchesIn(roots)) {
      const backlog = await this.backlogs.read(call.statements, indexedNodeOf(plan.node)!);
      if (backlog.model_version !== model.version) return 'modelChanged';
      const own = new NavigationSearch(this.reader, plan, search, call, backlog, found);
      const { phrase } = search;
      if (phrase.kind === 'terms') found.set(plan, await own.hitsOf(phrase, true));
      else
        found.set(
          plan,
          phrase.kind === 'forgiving' ? await firstStepWithHits(plan, phrase, own) : { ranked: [] },
        );
    }
    return found;
  }

  /** Waits until the index of every phrase has reached the position. */
  async awaitIndexes(
    roots: NavigationPlan[],
    call: Pick<SearchCall, 'minPosition' | 'signal'>,
  ): Promise<void> {
    for (const [plan, search] of searchesIn(roots))
      await this.reader.withGeneration(scopeOf(plan, search, call), () => Promise.resolve());
  }
}

/** Nested searches come before their parent's, whose step may depend on them through `require`. */
export function searchesIn(plans: NavigationPlan[]): [NavigationPlan, SearchPlan][] {
  return plans.flatMap((plan) => {
    const below = searchesIn(plan.children);
    return plan.search ? [...below, [plan, plan.search]] : below;
  });
}
