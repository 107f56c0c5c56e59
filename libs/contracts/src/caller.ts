export interface AclEntry {
  /** Segments joined by `/`, or `*` for everything. */
  resource: string;
  /** Segments joined by `:`, or `*` for all permissions. */
  permission: string;
  /** The grant holds only where every one of these attributes matches. */
  attributeKeys?: string[];
}

/** Who makes a request. Only `iam` issues one, and the gateway attaches it to what it forwards. */
export interface Caller {
  identityId: string;
  sessionId: string;
  type: 'principal' | 'client';
  /** The identity's own entries and those of its roles, narrowed by the session's scope. */
  grants: AclEntry[];
  /** Whether the token, its session or its client has a scope that limits `grants`. */
  isScoped: boolean;
  attributes: Record<string, string[]>;
  passwordChangeRequired: boolean;
  /** It signed in with a password alone, and one of its roles requires a second factor. */
  secondFactorSetupRequired?: boolean;
}
