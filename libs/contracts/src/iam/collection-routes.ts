import { z } from 'zod';
import { etagSchema } from './acl.js';

export const iamRoute = { service: 'iam', access: 'session' } as const;

/** The parts that the routes of principals, clients, roles and providers share. Each route adds its name and summary. */
export function collectionRoutes<Params extends z.ZodType, Item extends z.ZodType>(
  collection: 'principals' | 'clients' | 'roles' | 'providers',
  params: Params,
  response: Item,
) {
  const listPath = `/resources/iam/${collection}`;
  const path = `${listPath}/${collection === 'roles' || collection === 'providers' ? ':key' : ':id'}`;
  const reading = { ...iamRoute, method: 'GET', permission: `iam/${collection}:read` } as const;
  const changing = { ...iamRoute, headers: ['if-match'], path, params } as const;
  const put = { ...changing, method: 'PUT', permission: `iam/${collection}:write`, response } as const;
  const body = z.strictObject({ etag: etagSchema }).optional();
  return {
    list: { ...reading, path: listPath },
    get: { ...reading, path, params, response },
    put,
    remove: { ...changing, method: 'DELETE', permission: `iam/${collection}:delete`, body, status: 204 },
    /** A POST to a path under one item, such as `suspend`. */
    action: (subpath: string) => ({ ...put, method: 'POST', path: `${path}/${subpath}`, body }) as const,
  } as const;
}
