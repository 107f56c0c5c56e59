import type { SignIn } from '#contracts';
import { isOrdnaError } from './errors.js';
import { spendUnlessClaimed } from './refresh-claim.js';
import { pause } from './retry.js';

export interface Session {
  accessToken: string;
  /** Missing for an API token. */
  refreshToken?: string;
}

/** Where the tokens are kept. Clients that share a store, as the tabs of a browser may, share the sign-in. */
export interface SessionStore {
  load(): Session | undefined;
  /** Gets `undefined` when the session has ended. */
  save(session: Session | undefined): void;
}

const POLL_MS = 50;

export function memoryStore(): SessionStore {
  let current: Session | undefined;
  return { load: () => current, save: (session) => void (current = session) };
}

/** A refresh token works once, and its second use ends the session, so refreshes must never overlap. */
export class SessionKeeper {
  private renewal: Promise<boolean> | undefined;

  constructor(
    readonly store: SessionStore,
    private readonly refresh: (refreshToken: string) => Promise<SignIn>,
  ) {}

  /** Replaces an access token that the server refused. Returns whether there is a token to retry with. */
  renew(refused: string): Promise<boolean> {
    this.renewal ??= this.replaceOrWait(refused).finally(() => {
      this.renewal = undefined;
    });
    return this.renewal;
  }

  private async replaceOrWait(refused: string): Promise<boolean> {
    while (this.holds(refused)) {
      const refreshToken = this.store.load()?.refreshToken;
      if (refreshToken === undefined) return false;
      if (await spendUnlessClaimed(refreshToken, () => this.replace(refused, refreshToken))) break;
      await pause(POLL_MS);
    }
    return this.store.load() !== undefined;
  }

  private async replace(refused: string, usable: string): Promise<void> {
    if (!this.holds(refused)) return;
    let next: Session | undefined;
    try {
      const { accessToken, refreshToken } = await this.refresh(usable);
      next = { accessToken, refreshToken };
    } catch (error) {
      if (!isOrdnaError(error) || (error.status !== 401 && error.status !== 403)) throw error;
    }
    // Do not overwrite a sign-in or sign-out that happened during the refresh.
    if (this.holds(refused)) this.store.save(next);
  }

  private holds(accessToken: string): boolean {
    return this.store.load()?.accessToken === accessToken;
  }
}
