import { checkEntry, parseAce } from '#access';
import type { AclEntry, GivenAcl } from '#contracts';

/** Accepts a list or `{ entries }`, and each entry as ACE text or as an object. */
export function parseAcl(acl: GivenAcl | null | undefined): AclEntry[] {
  const [given, path] = Array.isArray(acl) ? [acl, '$.acl'] : [acl?.entries ?? [], '$.acl.entries'];
  return given.map((entry, index) => {
    const place = `${path}[${index}]`;
    if (typeof entry === 'string') return parseAce(entry, place);
    const { resource, permission, attributeKeys } = entry;
    return checkEntry({ resource, permission: permission ?? '*', attributeKeys: attributeKeys ?? [] }, place);
  });
}
