import { OrdnaClient, type Session, type SessionStore } from '#client';
import { BASE_PATH } from '../ui/base-path.js';

/** Installations on one host share its storage, and must not be sent each other's tokens. */
const KEY = `ordna.session${BASE_PATH}`;
const listeners = new Set<() => void>();
let isLeaving = false;

/** All tabs share the tokens. With a copy each, one tab would reuse a spent refresh token and end the session. */
const sessionStore: SessionStore = {
  load() {
    try {
      return (JSON.parse(localStorage.getItem(KEY) ?? 'null') as Session | null) ?? undefined;
    } catch {
      return undefined;
    }
  },
  save(session) {
    if (session) localStorage.setItem(KEY, JSON.stringify(session));
    else localStorage.removeItem(KEY);
    refreshStatus();
  },
};

export const client = new OrdnaClient({ url: location.origin + BASE_PATH, sessionStore });

/** `ended` means that the session stopped without this tab signing out. */
let status: 'signedIn' | 'signedOut' | 'ended' = client.auth.isSignedIn ? 'signedIn' : 'signedOut';

function refreshStatus(): void {
  if (client.auth.isSignedIn) status = 'signedIn';
  else if (status === 'signedIn') status = isLeaving ? 'signedOut' : 'ended';
  for (const listener of listeners) listener();
}

addEventListener('storage', refreshStatus);

export const accessToken = () => sessionStore.load()?.accessToken;

export const sessionStatus = () => status;

export function watchSession(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function signOut(): void {
  isLeaving = true;
  sessionStorage.clear();
  // The tokens are forgotten even if the server cannot be told.
  void Promise.allSettled([client.auth.signOut({ signal: AbortSignal.timeout(3000) })]).then(() => {
    isLeaving = false;
  });
}
