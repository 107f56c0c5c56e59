import { clientRoutes } from './clients.js';
import { oauthRoutes } from './oauth.js';
import { principalRoutes } from './principals.js';
import { roleRoutes } from './roles.js';
import { sessionRoutes } from './sessions.js';

export type { GivenAcl } from './acl.js';
export * from './clients.js';
export type { GivenIdentity } from './identities.js';
export type { ListQuery, PageInfo } from './lists.js';
export * from './oauth.js';
export * from './operations.js';
export * from './principals.js';
export * from './roles.js';
export * from './sessions.js';
export type { AccessWarning, Warned } from './warnings.js';

export const iamRoutes = {
  ...sessionRoutes,
  ...principalRoutes,
  ...clientRoutes,
  ...roleRoutes,
  ...oauthRoutes,
};
