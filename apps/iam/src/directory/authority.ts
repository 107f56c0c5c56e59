import { attributeValues, confiningKeys, firstExcess, formatAce, holdsAtLeast, type Rights } from '#access';
import { ApiError, quoted } from '#contracts';

/** The error does not say what the other holds, as the caller may have no right to read that. */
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
 * Whoever is confined by an attribute can hand out only its own values of it. That holds even where they
 * open nothing yet, because a role that is added later would bring them to life.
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
