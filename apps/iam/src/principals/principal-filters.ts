import type { Parsed, principalRoutes } from '#contracts';
import type { Conditions } from '../lists/conditions.js';

type Query = Parsed<typeof principalRoutes.listPrincipals, 'query'>;

export function addPrincipalFilters(where: Conditions, query: Query): void {
  const roles = [query.roles ?? [], query.role ?? []]
    .flat()
    .flatMap((keys) => keys.split(','))
    .filter(Boolean);
  if (roles.length > 0) where.add((keys) => `roles && ${keys}`, roles);
  if (query.rolePrefix) {
    where.add(
      (prefix) => `exists (select from unnest(roles) key where starts_with(key, ${prefix}))`,
      query.rolePrefix,
    );
  }
}
