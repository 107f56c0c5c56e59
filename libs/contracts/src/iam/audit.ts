import { z } from 'zod';
import type { FieldsOf } from '../nodes/index.js';
import { defineOperation } from '../operation.js';

/** Marks a query as the start of an export, which the audit trail then records. */
export const EXPORT_HEADER = 'ordna-export';

/** Who did something, and from where. A request's `Call` fits it. Without a caller, it was Ordna or a stranger. */
export interface Author {
  caller: { identityId: string } | null;
  address?: string | undefined;
}

/** What an audit entry says of a deed. It must hold no secret, and nothing that a customer or a stranger wrote. */
export interface Deed {
  action: string;
  resource: string | null;
  /** The default is `success`. */
  outcome?: FieldsOf<'auditEntry'>['outcome'];
  details?: Record<string, unknown>;
}

export const auditOperations = {
  /** A 403 has no transaction to commit with, so each service tells `iam`, which merges repeats. */
  noteRefusal: defineOperation({
    service: 'iam',
    name: 'noteRefusal',
    body: z.strictObject({
      identityId: z.guid(),
      address: z.string().optional(),
      method: z.string(),
      path: z.string(),
      code: z.string(),
      required: z.string().optional(),
      count: z.int().min(1),
    }),
  }),
};
