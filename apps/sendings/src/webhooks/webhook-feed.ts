import { narrow } from '#access';
import { Bus } from '#bus';
import {
  ApiError,
  feedOperations,
  iamOperations,
  PROGRESS_HEADER,
  type AclEntry,
  type Caller,
  type ErrorDescription,
  type FeedProgress,
  type Navigation,
} from '#contracts';
import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';

export interface Follower {
  key: string;
  query: Navigation;
  saved_by: string;
  scope: AclEntry[] | null;
  cursor: string;
  /** Set once the query's own limit has given too large a delivery. */
  page_size: number | null;
}

export interface NextDelivery extends FeedProgress {
  /** Empty if there is nothing to deliver. */
  body: Buffer;
  pageSize: number | null;
}

const USUAL_PAGE_SIZE = 100;
/** Many receivers refuse more. A single node is sent whatever its size. */
const DELIVERY_BYTES = 1024 * 1024;
const PAGE_LIMITS = /_(RESPONSE_BYTES|QUERY_MS)$/;

/** Reads a webhook's next delivery from the feed, under the current rights of whoever saved it. */
@Injectable()
export class WebhookFeed {
  constructor(private readonly bus: Bus) {}

  async next(follower: Follower): Promise<NextDelivery> {
    const caller = await this.callerOf(follower);
    let cursor: string | null = follower.cursor;
    for (let pageSize = follower.page_size; ;) {
      const query = { ...follower.query, limit: pageSize ?? follower.query.limit };
      const request = this.bus.send(
        feedOperations.readFeed,
        { requestId: randomUUID(), caller },
        JSON.stringify({ query, cursor }),
      );
      const { head, body } = await request.reply;
      const error =
        head.status < 400 ? undefined : (JSON.parse(body.toString()) as { error: ErrorDescription }).error;
      const size = query.limit ?? USUAL_PAGE_SIZE;
      const isTooLarge = error
        ? PAGE_LIMITS.test(String(error.details?.setting))
        : body.length > DELIVERY_BYTES;
      if (isTooLarge && size > 1) pageSize = Math.ceil(size / 4);
      else if (cursor !== null && (error?.code === 'CURSOR_EXPIRED' || error?.code === 'INVALID_CURSOR'))
        cursor = null;
      else if (error) throw new ApiError(error.code, error.message, error.details);
      else {
        const progress = JSON.parse(String(head.headers?.[PROGRESS_HEADER])) as FeedProgress;
        return {
          ...progress,
          body: cursor === null ? asRestart(body) : body,
          pageSize: progress.hasMore ? pageSize : null,
        };
      }
    }
  }

  private async callerOf({ key, saved_by: identityId, scope }: Follower): Promise<Caller> {
    const rights = await this.bus.call(iamOperations.rightsOf, { identityId });
    if (!rights)
      throw new ApiError('FORBIDDEN', 'Whoever saved the webhook is suspended or deleted. Save it again');
    const session = { sessionId: `webhooks/${key}`, isScoped: scope !== null, passwordChangeRequired: false };
    return { ...rights, ...session, identityId, grants: narrow(rights.grants, scope) };
  }
}

/** Tells the receiver to drop its copy, since the feed starts again with every node. */
function asRestart(body: Buffer): Buffer {
  const rest = body.length > 0 ? body.subarray(1) : Buffer.from('"nodes":[],"removed":[]}');
  return Buffer.concat([Buffer.from('{"isRestart":true,'), rest]);
}
