import type { clientRoutes, Parsed } from '#contracts';
import type { Conditions } from '../lists/conditions.js';

type Query = Parsed<typeof clientRoutes.listClients, 'query'>;

export function addClientFilters(where: Conditions, query: Query): void {
  if (query.type) where.add((type) => `client_type = ${type}`, query.type);
}
