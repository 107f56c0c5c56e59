import { z } from 'zod';
import type { AclEntry, Caller } from '../caller.js';
import { defineOperation, defineTopic } from '../operation.js';

export interface SessionLease {
  caller: Caller;
  /** How long the gateway may cache `caller`, counted from when it sent the request. */
  leaseMs: number;
  /** The token expires when this lease does, so the lease cannot be renewed. */
  isLast: boolean;
}

/** An identity's rights, with where each comes from. */
export interface SourcedRights extends Pick<Caller, 'type' | 'attributes'> {
  isSuspended: boolean;
  /** `effective` is what a client's scopes leave of the entry. */
  grants: { entry: AclEntry; role?: string; effective: AclEntry[] }[];
}

export const iamOperations = {
  /** The request's caller needs `read` on that identity. */
  sourcedRightsOf: defineOperation({
    service: 'iam',
    name: 'sourcedRightsOf',
    body: z.strictObject({ identityId: z.guid() }),
    response: z.custom<SourcedRights>(),
  }),
  leaseSession: defineOperation({
    service: 'iam',
    name: 'leaseSession',
    body: z.strictObject({ token: z.string(), gatewayId: z.guid() }),
    response: z.custom<SessionLease>(),
  }),
  /** What an identity holds now, for work that is done in its name. Null if it is suspended or deleted. */
  rightsOf: defineOperation({
    service: 'iam',
    name: 'rightsOf',
    body: z.strictObject({ identityId: z.guid() }),
    response: z.custom<Pick<Caller, 'type' | 'grants' | 'attributes'> | null>(),
  }),
  /** The origins of the redirect URIs of all clients that are not suspended. */
  clientOrigins: defineOperation({ service: 'iam', name: 'clientOrigins', response: z.array(z.string()) }),
  /**
   * Creates the first owner, with an API token. Answers null if an owner exists, unless given that owner's e-mail and
   * password: then it issues another token, for a first start that crashed before saving one.
   */
  createFirstOwner: defineOperation({
    service: 'iam',
    name: 'createFirstOwner',
    body: z.strictObject({ email: z.email().optional(), password: z.string().min(8).optional() }),
    response: z.object({ email: z.string(), password: z.string(), token: z.string() }).nullable(),
  }),
  /** Gives an active owner a new password and API token. It has no HTTP route: only bus access authorizes it. */
  recoverOwner: defineOperation({
    service: 'iam',
    name: 'recoverOwner',
    body: z.strictObject({ email: z.string().optional() }),
    response: z.object({ email: z.string().nullable(), password: z.string(), token: z.string() }),
  }),
};

export const iamTopics = {
  /** Tells gateways to drop their cached sessions: those of one identity, or all without `identityId`. */
  leasesRecalled: defineTopic({
    name: 'leasesRecalled',
    body: z.object({ recallId: z.string(), identityId: z.string().optional() }),
  }),
  leasesDropped: defineTopic({
    name: 'leasesDropped',
    body: z.object({ recallId: z.string(), gatewayId: z.string() }),
  }),
};
