import { attributeValues, confiningKeys, firstExcess, formatAce, holdsAtLeast, type Rights } from '#access';
import { ApiError, quoted } from '#contracts';

/** The error does not name the excess grant, as the caller may not be allowed to read `other`. */
export function demandAuthorityOver(caller: Rights, other: Rights, what: string): void {
  if (!holdsAtLeast(caller, other)) {
    throw new ApiError('FORBIDDEN', `Cannot change ${what} that holds more than you do`);
  }
}

export function demandRightToGrant(caller: Rights, granted: Rights): void {
  const excess = firstExcess(caller, granted);
  if (!excess) return;
  const required = formatAce(excess);
  throw new ApiError('FORBIDDEN', `Cannot grant more than you hold: ${required}`, { required });
}

/**
 * A caller who is limited by an attribute can assign only the values of it that the caller has. This applies even if no
 * grant of the target uses the attribute yet, because a role added later could.
 */
export function demandRightToAssign(
  caller: Rights,
  before: Rights['attributes'],
  after: Rights['attributes'],
): void {
  for (const key of confiningKeys(caller)) {
    const known = new Set([...attributeValues(caller, key), ...attributeValues({ attributes: before }, key)]);
    const foreign = attributeValues({ attributes: after }, key).find((value) => !known.has(value));
    if (foreign !== undefined) {
      throw new ApiError('FORBIDDEN', `Cannot grant more than you hold: ${key} ${quoted(foreign)}`);
    }
  }
}
