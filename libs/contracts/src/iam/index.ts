import { clientRoutes } from './clients.js';
import { explainRoutes } from './explain.js';
import { oauthRoutes, userinfoRoutes } from './oauth.js';
import { passwordRoutes } from './passwords.js';
import { permissionRoutes } from './permissions.js';
import { principalRoutes } from './principals.js';
import { providerRoutes } from './providers.js';
import { roleRoutes } from './roles.js';
import { secondFactorRoutes } from './second-factor.js';
import { sessionRoutes } from './sessions.js';

export { accessAttributesSchema, type GivenAcl } from './acl.js';
export * from './audit.js';
export * from './clients.js';
export * from './explain.js';
export type { GivenIdentity } from './identities.js';
export type { ListQuery, PageInfo } from './lists.js';
export * from './oauth.js';
export * from './operations.js';
export * from './passwords.js';
export * from './permissions.js';
export * from './principals.js';
export * from './providers.js';
export * from './roles.js';
export * from './second-factor.js';
export * from './sessions.js';
export type { AccessWarning, Warned } from './warnings.js';

export const iamRoutes = {
  ...sessionRoutes,
  ...passwordRoutes,
  ...secondFactorRoutes,
  ...principalRoutes,
  ...clientRoutes,
  ...roleRoutes,
  ...providerRoutes,
  ...explainRoutes,
  ...permissionRoutes,
  ...oauthRoutes,
  ...userinfoRoutes,
};
