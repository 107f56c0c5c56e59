import { z } from 'zod';
import type { Caller } from '../caller.js';
import { defineOperation, defineTopic } from '../operation.js';

export interface SessionLease {
  caller: Caller;
  /** How long the gateway may rely on this, counted from before it asked. */
  leaseMs: number;
  /** The token expires when this lease does, so there is no renewing it. */
  isLast: boolean;
}

export const iamOperations = {
  leaseSession: defineOperation({
    service: 'iam',
    name: 'leaseSession',
    body: z.strictObject({ token: z.string(), gatewayId: z.guid() }),
    response: z.custom<SessionLease>(),
  }),
  /**
   * Creates the first owner, with an API token. Once the store has an owner it answers null, unless it is
   * given that owner's password again: a start that crashed before it saved the token then gets another.
   */
  createFirstOwner: defineOperation({
    service: 'iam',
    name: 'createFirstOwner',
    body: z.strictObject({ email: z.email().optional(), password: z.string().min(8).optional() }),
    response: z.object({ email: z.string(), password: z.string(), token: z.string() }).nullable(),
  }),
  /** Gives an active owner a new password and API token. It has no route: to reach the bus is the proof of right. */
  recoverOwner: defineOperation({
    service: 'iam',
    name: 'recoverOwner',
    body: z.strictObject({ email: z.string().optional() }),
    response: z.object({ email: z.string().nullable(), password: z.string(), token: z.string() }),
  }),
};

export const iamTopics = {
  /** Gateways drop their leases on one identity's sessions, or without `identityId` on all. */
  leasesRecalled: defineTopic({
    name: 'leasesRecalled',
    body: z.object({ recallId: z.string(), identityId: z.string().optional() }),
  }),
  leasesDropped: defineTopic({
    name: 'leasesDropped',
    body: z.object({ recallId: z.string(), gatewayId: z.string() }),
  }),
};
