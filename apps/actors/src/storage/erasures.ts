import { declarationOf, snakeCase, type Checkpoint } from '#contracts';
import type { Sql } from '#database';
import { eraseFormerRows, redactEvents } from '#event-store';
import { isJsonObject, parseJson } from '#json';
import { actorAggregate } from '../actor/actor-aggregate.js';
import type { ActorKind } from '../actor/actor-kind.js';
import { redactCommit } from '../actor/erased-values.js';
import { checkpointPrefixOf, splitCheckpointId } from './checkpoints.js';

/** Carries the erasures of one call into the past, in that call's transaction. */
export class Erasures {
  /** By actor, the version of its latest erasure. */
  private readonly versions = new Map<string, number>();
  private readonly unsaved = new Set<string>();
  private readonly retiredNumbers = new Set<string>();

  constructor(
    private readonly sql: Sql,
    private readonly kind: ActorKind,
  ) {}

  add(actorId: string, version: number): void {
    this.versions.set(actorId, version);
    this.unsaved.add(actorId);
  }

  /** For an actor that is both erased and deleted. */
  retire(number: string): void {
    this.retiredNumbers.add(number);
  }

  /** Call it after each save, since the new events and the rows that they replaced hold personal data as well. */
  async rewritePast(): Promise<void> {
    const { sql, kind, versions } = this;
    const [ids, numbers] = [[...this.unsaved], [...this.retiredNumbers]];
    this.unsaved.clear();
    this.retiredNumbers.clear();
    if (numbers.length > 0)
      await sql.query('insert into erased_numbers select $1, unnest($2::text[]) on conflict do nothing', [
        kind.type,
        numbers,
      ]);
    if (ids.length === 0) return;
    await redactEvents(sql, actorAggregate(kind), ids, (commit) =>
      redactCommit(kind, commit, versions.get(commit.streamId)!),
    );
    const ofActor = { name: kind.table.name, parts: { erases: declarationOf(kind.type).erases ?? [] } };
    for (const { name, parts } of [ofActor, ...kind.details])
      if (parts) await eraseFormerRows(sql, name, ids, parts.erases.map(snakeCase));
  }

  /** A stored answer to `getCheckpoints` is a copy of history. Call it last, once this call's own answer is stored. */
  async rewriteStoredAnswers(): Promise<void> {
    const { sql, kind } = this;
    if (this.versions.size === 0) return;
    const byPrefix = new Map(
      [...this.versions].map(([id, version]) => [checkpointPrefixOf(kind.type, id), version]),
    );
    const keys = await sql.query<{ identity_id: string; key: string }>(
      `select identity_id, key from idempotency_keys
        where strpos(reply::text, 'checkpointId') > 0
          and exists (select from regexp_matches(reply::text, 'checkpointId\\W+([\\w-]{24})', 'g') found where found[1] = any($1))`,
      [[...byPrefix.keys()]],
    );
    for (const { identity_id, key } of keys) {
      const ofKey = 'where identity_id = $1 and key = $2';
      const [row] = await sql.query<{ reply: { body: string; notes?: string } }>(
        `select reply from idempotency_keys ${ofKey} for update`,
        [identity_id, key],
      );
      if (!row) continue;
      const { body, notes = '{}' } = row.reply;
      const [redactedBody, redactedNotes] = [body, notes].map((json) =>
        this.redactHistoriesIn(json, byPrefix),
      );
      const reply = JSON.stringify({ ...row.reply, body: redactedBody, notes: redactedNotes });
      await sql.query(`update idempotency_keys set reply = $3 ${ofKey}`, [identity_id, key, reply]);
    }
  }

  private redactHistoriesIn(json: string, byPrefix: Map<string, number>): string {
    const visit = (value: unknown): void => {
      if (Array.isArray(value)) return value.forEach(visit);
      if (!isJsonObject(value)) return;
      if (typeof value.checkpointId !== 'string') return Object.values(value).forEach(visit);
      const checkpoint = value as unknown as Checkpoint;
      const { prefix, version } = splitCheckpointId(checkpoint.checkpointId);
      checkpoint.events = redactCommit(
        this.kind,
        { version, events: checkpoint.events },
        byPrefix.get(prefix) ?? 0,
      );
    };
    const parsed = parseJson(json);
    visit(parsed);
    return JSON.stringify(parsed);
  }
}
