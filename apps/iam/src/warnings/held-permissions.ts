import type { Access } from '#access';
import type { HeldResource } from '#contracts';
import type { Model } from '#graph-model';
import { knownResources, type Pattern } from './known-resources.js';

const namesIn = (pattern: Pattern) => pattern.filter((segment) => typeof segment === 'string');

/** Every resource and permission of the model that the caller holds, with the broader ones above each. */
export function heldPermissions(model: Model, access: Access): HeldResource[] {
  const offered = new Map<string, Set<string>>();
  const offer = (resource: string[], permission: string[]) => {
    if (!access.grantsOn(resource, permission).some(({ id }) => id === undefined)) return;
    const name = resource.join('/');
    offered.set(name, (offered.get(name) ?? new Set<string>()).add(permission.join(':') || '*'));
  };
  for (const { path, permissions } of knownResources(model)) {
    const resource = namesIn(path);
    for (const whole of permissions.map(namesIn)) {
      if (resource.length > 1) offer(resource.slice(0, 1), []);
      if (resource[0] === 'graph') offer(['graph'], whole.slice(0, 1));
      for (let depth = 0; depth <= whole.length; depth++) offer(resource, whole.slice(0, depth));
    }
  }
  return [...offered].map(([resource, permissions]) => ({ resource, permissions: [...permissions] }));
}
