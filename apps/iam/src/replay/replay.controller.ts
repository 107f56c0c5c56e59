import { isOutage, replayOperations } from '#contracts';
import { Database } from '#database';
import { EventStore, type ReplayResult } from '#event-store';
import { Handles } from '#service';
import { retry } from '#waiting';
import { Controller, type OnApplicationBootstrap } from '@nestjs/common';
import { GRAPH_NODES, identityAggregate, RECORDS } from '../identities/identity-aggregate.js';
import { Leases } from '../leases/leases.js';
import { providerAggregate, PROVIDERS } from '../providers/provider.js';
import { roleAggregate, ROLES } from '../roles/role.js';

@Controller()
export class ReplayController implements OnApplicationBootstrap {
  constructor(
    private readonly store: EventStore,
    private readonly leases: Leases,
    private readonly database: Database,
  ) {}

  /**
   * Rebuilds lost read models at startup: no token works without them, so nobody could request a replay. Empty means
   * lost, since they always hold the system client and the system roles.
   */
  async onApplicationBootstrap(): Promise<void> {
    const lost = `select where not exists (select from ${RECORDS.name}) or not exists (select from ${ROLES.name})`;
    await retry({ when: isOutage }, async () => {
      if ((await this.database.query(lost)).length > 0) await this.replay();
    });
  }

  @Handles(replayOperations.iam)
  async replay(): Promise<ReplayResult> {
    const result = await this.store.replay(
      [identityAggregate, roleAggregate, providerAggregate],
      [GRAPH_NODES, RECORDS, ROLES, PROVIDERS],
    );
    if (result.repaired > 0) await this.leases.recall();
    return result;
  }
}
