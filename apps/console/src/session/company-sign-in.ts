import { BASE_PATH } from '../ui/base-path.js';
import { client } from './client.js';

const KEY = `ordna.departure${BASE_PATH}`;

/** Leaves for a provider. The tab remembers where it was, and a value that the way back must bring. */
export function leaveFor(providerKey: string): void {
  const state = crypto.getRandomValues(new Uint32Array(4)).join('-');
  sessionStorage.setItem(KEY, JSON.stringify({ state, address: location.pathname + location.search }));
  location.assign(`${BASE_PATH}/auth/providers/${providerKey}/start?state=${state}`);
}

/** Takes the session that a company sign-in has brought, unless this tab never asked: a stranger's link could bring one too. */
export async function finishCompanySignIn(): Promise<void> {
  const brought = new URLSearchParams(location.hash.slice(1));
  const refreshToken = brought.get('refreshToken');
  if (refreshToken === null) return;
  const departure = JSON.parse(sessionStorage.getItem(KEY) ?? 'null') as {
    state: string;
    address: string;
  } | null;
  const isOwn = departure?.state === brought.get('state');
  sessionStorage.removeItem(KEY);
  history.replaceState(null, '', isOwn ? departure.address : location.pathname);
  // After a failure the sign-in page shows again.
  if (isOwn) await client.auth.resume(refreshToken).catch(() => undefined);
}
