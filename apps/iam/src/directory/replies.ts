import { Reply } from '#bus';
import { POSITION_HEADER, type Warned } from '#contracts';
import type { Committed } from '#event-store';

export function replyWithEtag(resource: { etag: string }, position?: string): Reply {
  return Reply.json(resource, {
    headers: { etag: resource.etag, ...(position && { [POSITION_HEADER]: position }) },
  });
}

/** Makes a function that replies to a change with the changed resource, its ETag and any warnings. */
export function changeReplier<Stored extends object>(describe: (stored: Stored) => { etag: string }) {
  return async (change: Promise<Committed<Warned<Stored>>>): Promise<Reply> => {
    const { result, position } = await change;
    const { warnings } = result;
    return replyWithEtag({ ...describe(result), ...(warnings?.length && { warnings }) }, position);
  };
}

export function replyWithPosition(position: string, value?: unknown): Reply {
  return Reply.json(value, {
    status: value === undefined ? 204 : 200,
    headers: { [POSITION_HEADER]: position },
  });
}
