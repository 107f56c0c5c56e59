import type { Sql } from '#database';
import type { ActorKind } from '../actor/actor-kind.js';
import { duplicateId } from '../actor/part-list.js';

/** Keeps part ids unique across actors, which a decider cannot do since it sees only one actor. */
export class PartOwners {
  private readonly owners = new Map<string, string>();

  constructor(
    private readonly sql: Sql,
    private readonly kind: ActorKind,
  ) {}

  /** `demandFree` only knows the ids that were looked up or recorded. */
  async lookUp(partIds: string[]): Promise<void> {
    if (partIds.length === 0) return;
    const selects = this.kind.details.flatMap(({ name, parts }) =>
      parts ? `select id, ${parts.ownerColumn} as owner from ${name} where id = any($1)` : [],
    );
    const rows = await this.sql.query<{ id: string; owner: string | null }>(selects.join(' union all '), [
      partIds,
    ]);
    for (const { id, owner } of rows) this.owners.set(id, owner ?? 'an actor of another type');
  }

  demandFree(partId: string, actorId: string): void {
    if ((this.owners.get(partId) ?? actorId) !== actorId) throw duplicateId(partId);
  }

  record(partIds: readonly string[], actorId: string): void {
    for (const partId of partIds) this.owners.set(partId, actorId);
  }
}
