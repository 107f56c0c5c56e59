import { Reply } from '#bus';
import { POSITION_HEADER } from '#contracts';
import type { Committed } from '#event-store';

export function replyWithEtag(resource: { etag: string }, position?: string): Reply {
  return Reply.json(resource, {
    headers: { etag: resource.etag, ...(position && { [POSITION_HEADER]: position }) },
  });
}

/** Makes the function that answers a change with the resource as it then is. */
export function changeReplier<Stored>(describe: (stored: Stored) => { etag: string }) {
  return async (change: Promise<Committed<Stored>>): Promise<Reply> => {
    const { result, position } = await change;
    return replyWithEtag(describe(result), position);
  };
}

export function replyAt(position: string, value?: unknown): Reply {
  return Reply.json(value, {
    status: value === undefined ? 204 : 200,
    headers: { [POSITION_HEADER]: position },
  });
}
