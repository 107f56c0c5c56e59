import { ApiError, limitExceeded, type Checkpoint } from '#contracts';
import type { Commit, EventTransaction } from '#event-store';
import { countJsonValues, parseJson } from '#json';
import type { Limits } from '#settings';
import { createHash } from 'node:crypto';
import type { ActorStream } from '../actor/actor-aggregate.js';

/** How the ids of an actor's checkpoints start: with a hash of its id, so that no other actor accepts them. */
export function checkpointPrefixOf(streamType: string, id: string): string {
  const hash = createHash('sha256').update(`${streamType}/${id}`).digest('hex');
  return `${hash.slice(0, 8)}-${hash.slice(8, 12)}-4${hash.slice(12, 15)}-8${hash.slice(15, 18)}-`;
}

export function splitCheckpointId(checkpointId: string) {
  return { prefix: checkpointId.slice(0, -12), version: Number.parseInt(checkpointId.slice(-12), 16) };
}

function checkpointIdOf({ aggregate, id }: ActorStream, version: number): string {
  return checkpointPrefixOf(aggregate.streamType, id) + version.toString(16).padStart(12, '0');
}

export function versionOfCheckpoint(stream: ActorStream, checkpointId: string): number {
  const { version } = splitCheckpointId(checkpointId);
  if (version >= 1 && version <= stream.storedVersion && checkpointId === checkpointIdOf(stream, version)) {
    return version;
  }
  throw new ApiError('NOT_FOUND', `The actor has no checkpoint ${checkpointId}`);
}

/** Lists checkpoints. All the lists of one call count together against the limits on a response. */
export class CheckpointReader {
  private bytesRead = 0;
  private valuesRead = 0;

  constructor(
    private readonly transaction: EventTransaction,
    private readonly limits: Limits,
  ) {}

  /** Oldest first. The last one holds what this request has appended so far. */
  async list(stream: ActorStream, page?: { after?: string | null; limit?: number | null } | null) {
    const after = page?.after ? versionOfCheckpoint(stream, page.after) : 0;
    const upTo = Math.min(stream.version, after + (page?.limit ?? Infinity));
    const unsaved = stream.newCommits.filter(({ version }) => version <= upTo);
    await this.reserveMemory(stream, after, upTo, unsaved);

    const commits = [...(await this.read(stream, after, upTo)), ...unsaved];
    return commits.map(({ version, at, identityId, events }): Checkpoint => ({
      checkpointId: checkpointIdOf(stream, version),
      timestamp: at,
      identityId,
      events: events.map((event) => ({ ...event })),
    }));
  }

  /** Events are fetched as text, so that their JSON values can be counted before they are parsed. */
  private async read({ aggregate, id }: ActorStream, after: number, upTo: number): Promise<Commit[]> {
    const rows = await this.transaction.sql.query<Omit<Commit, 'events'> & { json: string }>(
      `select stream_id as "streamId", version, events::text as json, identity_id as "identityId", recorded_at as at
         from event_commits
        where stream_type = $1 and stream_id = $2 and version > $3 and version <= $4 order by version`,
      [aggregate.streamType, id, after, upTo],
    );
    const total = rows.reduce((sum, { json }) => sum + countJsonValues(json), this.valuesRead);
    // A single commit is exempt: it cannot be paged, and the limits on its request already bound its size.
    if (total > this.limits.actorValues && (rows.length > 1 || this.valuesRead > 0)) {
      const measured = 'Without `limit` and `after`, the number of JSON values in this history';
      throw limitExceeded('actorValues', this.limits, measured);
    }
    this.valuesRead = total;
    return rows.map(({ json, ...commit }) => ({
      ...commit,
      events: parseJson(json) as unknown as Commit['events'],
    }));
  }

  private async reserveMemory(
    { aggregate, id }: ActorStream,
    after: number,
    upTo: number,
    unsaved: Commit[],
  ): Promise<void> {
    const [row] = await this.transaction.sql.query<{ bytes: string | null }>(
      `select sum(octet_length(events::text)) as bytes from event_commits
        where stream_type = $1 and stream_id = $2 and version > $3 and version <= $4`,
      [aggregate.streamType, id, after, upTo],
    );
    const unsavedBytes = unsaved.reduce(
      (sum, { events }) => sum + Buffer.byteLength(JSON.stringify(events)),
      0,
    );
    const total = this.bytesRead + Number(row?.bytes) + unsavedBytes;
    if (total > this.limits.responseBytes) {
      const measured = 'Without `limit` and `after`, the size of this history in bytes';
      throw limitExceeded('responseBytes', this.limits, measured);
    }
    this.transaction.reserveMemory(total);
    this.bytesRead = total;
  }
}
