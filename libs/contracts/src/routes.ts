import { actorRoutes, erasureRoutes } from './actors/index.js';
import { feedRoutes, webhookRoutes } from './changes/index.js';
import { graphRoutes } from './graph/index.js';
import { iamRoutes } from './iam/index.js';
import type { Route } from './operation.js';
import { registryRoutes } from './registry/index.js';
import { searchRoutes } from './search/index.js';
import { sendingRoutes } from './sendings/index.js';
import { signalRoutes } from './signals/index.js';

/** Everything that the gateway forwards to a service, under the heading it has in the API description. */
export const ROUTE_GROUPS: Record<string, Record<string, Route>> = {
  Graph: graphRoutes,
  Changes: { ...feedRoutes, ...webhookRoutes },
  Search: searchRoutes,
  Actors: actorRoutes,
  Erasure: erasureRoutes,
  Registry: registryRoutes,
  Identity: iamRoutes,
  Signals: signalRoutes,
  Sendings: sendingRoutes,
};

export const ROUTES: readonly Route[] = Object.values(ROUTE_GROUPS).flatMap((group) => Object.values(group));
