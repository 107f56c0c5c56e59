import type { AclEntry } from '#contracts';

export interface Session {
  id: string;
  identityId: string;
  type: 'interactive' | 'api';
  clientId: string | null;
  /** Null sets no limit, while an empty list allows nothing. */
  scope: AclEntry[] | null;
  passwordChangeRequired: boolean;
  /** When the last of its tokens expires. */
  expiresAt: string | null;
}

export interface NewSession extends Partial<Omit<Session, 'id' | 'expiresAt'>> {
  identityId: string;
  type: Session['type'];
  expiresAt: Date | null;
  description?: string | null;
  /** The OAuth or API session that created this one. Ending the parent ends this session too. */
  parentId?: string | null;
  /** For a company sign-in: its provider, and the time that no refresh prolongs it past. */
  provider?: { key: string; endsAt: Date };
}

/** Only `access` opens the API. The OAuth kinds are traded at /oauth/token, and `refresh` at /auth/refresh. */
export type TokenKind = 'access' | 'refresh' | 'oauth-refresh' | 'oauth-code' | 'oauth-grant';

export interface NewToken {
  sessionId: string;
  kind: TokenKind;
  expiresAt: Date | null;
  /** Narrows the session's scope further. */
  scope?: AclEntry[] | null;
  /** What the OAuth provider knows about a token that it issued. */
  oauthPayload?: object;
}
