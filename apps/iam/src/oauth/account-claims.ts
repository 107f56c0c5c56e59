import type { IdentityRecord } from '../identities/identity-records.js';
import { textProperty } from '../identities/identity.js';

export const CLAIMS_BY_SCOPE = {
  openid: ['sub'],
  profile: ['name', 'picture'],
  email: ['email'],
  phone: ['phone_number'],
};

export function claimsOf(principal: IdentityRecord) {
  const [name, picture, email, phone_number] = ['name', 'picture', 'email', 'phone'].map(
    (key) => textProperty(principal, key) ?? undefined,
  );
  return { sub: principal.id, name, picture, email, phone_number };
}
