import { emailSchema, type ProviderDefinition } from '#contracts';
import type { Claims } from '../providers/claim-mapping.js';
import { SignInRefused } from '../providers/relying-party.js';

export interface Person {
  subject: string;
  email: string;
  name: string;
}

/** Who the claims are about. It refuses an address that is not verified, or not of the company. */
export function personOf(
  { name: provider, allowedDomains }: ProviderDefinition,
  claims: Claims & { sub: string },
): Person {
  const email = emailSchema.safeParse(claims.email).data;
  // Addresses are compared in their normal form, so another spelling could pass for someone else's.
  if (
    !email ||
    email !== email.normalize('NFKC') ||
    !isStorable(email) ||
    !isStorable(claims.sub) ||
    claims.sub.length > 255
  )
    throw new SignInRefused('no e-mail', `${provider} did not give a usable e-mail address for you.`);
  // Microsoft Entra ID has no `email_verified`, and says in `xms_edov` that the tenant owns the domain.
  if (![true, 'true'].includes((claims.email_verified ?? claims.xms_edov) as boolean | string))
    throw new SignInRefused('unverified e-mail', `${provider} has not verified your e-mail address.`);
  if (!allowedDomains.includes(email.slice(email.lastIndexOf('@') + 1).toLowerCase()))
    throw new SignInRefused('domain not allowed', 'The domain of your e-mail address may not sign in here.');
  const name = typeof claims.name === 'string' && isStorable(claims.name) ? claims.name.trim() : '';
  return { subject: claims.sub, email, name: (name || email).slice(0, 200).toWellFormed() };
}

export const isStorable = (text: string) => text.isWellFormed() && !text.includes('\0');
