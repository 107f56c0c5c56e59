import type { RowOf } from '#contracts';
import type { Aggregate, ReadModelTable } from '#event-store';
import type { JsonObject } from '#json';

const MAX_RETRIES = 3;

interface Envelope {
  category: string;
  recipient: string;
  dynamic: JsonObject;
}

export interface Sending extends Envelope {
  status: 'pending' | 'sent' | 'failed';
  failures: number;
  errorMessage: string | null;
  createdAt: string;
  lastModified: string;
  sentAt: string | null;
}

/** None of these holds the subject or the body, which may carry a password. */
export type SendingEvent = { v: 1 } & (
  | ({ type: 'SendingQueued' } & Envelope)
  | { type: 'DeliveryFailed'; errorMessage: string }
  | { type: 'SendingGivenUp' }
  | { type: 'SendingSent' }
  | { type: 'SendingErased' }
);

export const SENDINGS: ReadModelTable = { name: 'sendings' };

export const sendingAggregate: Aggregate<Sending | null, SendingEvent> = {
  streamType: 'sending',
  snapshotFormat: 1,
  initialState: () => null,
  evolve(sending, event, { at }) {
    if (event.type === 'SendingQueued') {
      const { category, recipient, dynamic } = event;
      const progress = { status: 'pending', failures: 0, errorMessage: null, sentAt: null } as const;
      return { category, recipient, dynamic, ...progress, createdAt: at, lastModified: at };
    }
    if (!sending) return null;
    switch (event.type) {
      case 'DeliveryFailed':
        return {
          ...sending,
          failures: sending.failures + 1,
          errorMessage: event.errorMessage,
          lastModified: at,
        };
      case 'SendingGivenUp':
        return { ...sending, status: 'failed', lastModified: at };
      case 'SendingSent':
        return { ...sending, status: 'sent', errorMessage: null, sentAt: at, lastModified: at };
      case 'SendingErased':
        return null;
    }
  },
  rows: (sending, id) => [[SENDINGS, sending ? [rowOf(sending, id)] : []]],
};

/** The events that follow from an attempt to deliver, which failed if it has an error. */
export function concludeAttempt(sending: Sending | null, errorMessage: string | undefined): SendingEvent[] {
  if (sending?.status !== 'pending') return [];
  if (errorMessage === undefined) return [{ type: 'SendingSent', v: 1 }];
  const failure: SendingEvent = { type: 'DeliveryFailed', v: 1, errorMessage };
  return sending.failures < MAX_RETRIES ? [failure] : [failure, { type: 'SendingGivenUp', v: 1 }];
}

function rowOf(sending: Sending, id: string): RowOf<'sending'> {
  const { category, recipient, dynamic, status } = sending;
  return {
    id,
    created_at: sending.createdAt,
    last_modified: sending.lastModified,
    dynamic,
    category,
    recipient,
    status,
    retry_count: Math.min(sending.failures, MAX_RETRIES),
    error_message: sending.errorMessage,
    sent_at: sending.sentAt,
  };
}
