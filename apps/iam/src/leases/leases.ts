import { Bus } from '#bus';
import { ApiError, iamTopics } from '#contracts';
import { Database, type Sql } from '#database';
import { Settings } from '#settings';
import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { z } from 'zod';

// A gateway stays recorded this much longer than its lease, so that most lookups need no write.
const SLACK_MS = 1000;
const REPEAT_MS = 200;

/**
 * A lease lets a gateway cache a session for a short time, and a recall makes it drop the lease early. A gateway is
 * recorded before its lookup reads the session, and a recall reads the recorded gateways after the change has
 * committed. So each lookup either sees the change, or its gateway is one that the recall waits for.
 */
@Injectable()
export class Leases {
  readonly durationMs: number;
  private readonly recalls = new Map<string, (gatewayId: string) => void>();

  constructor(
    private readonly database: Database,
    private readonly bus: Bus,
    settings: Settings,
  ) {
    const milliseconds = z.coerce.number().int().min(500).max(60_000).default(3000);
    this.durationMs = settings.read('ORDNA_SESSION_LEASE_MS', milliseconds);
    bus.subscribe(iamTopics.leasesDropped, ({ recallId, gatewayId }) =>
      this.recalls.get(recallId)?.(gatewayId),
    );
  }

  async recordHolder(sql: Sql, gatewayId: string): Promise<void> {
    await sql.query(
      `insert into lease_holders select $1, now() + $3 * interval '1 ms'
        where not exists (
          select from lease_holders where gateway_id = $1 and expires_at >= now() + $2 * interval '1 ms')
       on conflict (gateway_id) do update set expires_at = greatest(lease_holders.expires_at, excluded.expires_at)`,
      [gatewayId, this.durationMs, this.durationMs + SLACK_MS],
    );
  }

  /**
   * Recalls after a change, and also after its refusal if that may mean "already done": an earlier try may have failed
   * between its commit and its recall.
   */
  async recallAfter<Result>(change: Promise<Result>, identityId?: string): Promise<Result> {
    const result = await change.catch(async (error: unknown) => {
      if (error instanceof ApiError && ['NOT_FOUND', 'CONFLICT'].includes(error.code))
        await this.recall(identityId);
      throw error;
    });
    await this.recall(identityId);
    return result;
  }

  /** Resolves once every gateway's leases are dropped or expired: those of one identity, or else all. */
  async recall(identityId?: string): Promise<void> {
    const holders = await this.database.query<{ id: string; ms: number }>(
      `select gateway_id as id, ceil(extract(epoch from expires_at - now()) * 1000)::int as ms
         from lease_holders where expires_at > now()`,
    );
    if (holders.length === 0) return;

    const recallId = randomUUID();
    const waits = new Map(holders.map(({ id, ms }) => [id, waitAtMost(ms)]));
    const announce = () => this.bus.publish(iamTopics.leasesRecalled, { recallId, identityId });
    this.recalls.set(recallId, (gatewayId) => waits.get(gatewayId)?.end());
    // Repeated, since a gateway that is reconnecting misses a broadcast.
    const repeater = setInterval(announce, REPEAT_MS);
    try {
      announce();
      await Promise.all([...waits.values()].map(({ ended }) => ended));
    } finally {
      clearInterval(repeater);
      this.recalls.delete(recallId);
    }
  }
}

function waitAtMost(ms: number) {
  const { promise: ended, resolve } = Promise.withResolvers<void>();
  const timer = setTimeout(resolve, ms);
  const end = () => {
    clearTimeout(timer);
    resolve();
  };
  return { ended, end };
}
