import { recordAudit } from '#audit';
import { ApiError, erasureRoutes as routes } from '#contracts';
import { Database } from '#database';
import { EventStore } from '#event-store';
import { Call, Handles } from '#service';
import { Settings } from '#settings';
import { Semaphore } from '#waiting';
import { Controller } from '@nestjs/common';
import { ActorPermissions, ERASURE } from '../access/actor-permissions.js';
import { ActorView } from '../access/actor-view.js';
import { LinkTargets } from '../access/link-targets.js';
import { ACTOR_KINDS } from '../actor-kinds.js';
import { actorAggregate, lastLivingState } from '../actor/actor-aggregate.js';
import { CheckpointReader } from '../storage/checkpoints.js';
import { CustomerFinder } from './customer-finder.js';

@Controller()
export class ErasureController {
  /** A search reads the whole log, so they take turns. */
  private readonly searches = new Semaphore(1);

  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly finder: CustomerFinder,
    private readonly settings: Settings,
  ) {}

  @Handles(routes.findCustomer)
  async find(call: Call<typeof routes.findCustomer>) {
    const {
      access,
      caller,
      body: { email, customerNumber },
      signal,
    } = call;
    access.demand(...ERASURE);
    const customer = email === undefined ? { customerNumber: customerNumber! } : { email };
    const findings = await this.searches.run(() => this.finder.find(caller, customer, signal), signal);
    const details = { by: Object.keys(customer)[0], count: findings.actors.length };
    await this.database.transaction((sql) =>
      recordAudit(sql, call, { action: 'erasure.search', resource: 'erasure', details }),
    );
    return findings;
  }

  @Handles(routes.heldHistory)
  async history(call: Call<typeof routes.heldHistory>) {
    const {
      access,
      caller,
      params: { type, id },
      query,
      signal,
    } = call;
    access.demand(...ERASURE);
    const kind = ACTOR_KINDS[type];
    const permissions = new ActorPermissions(caller, kind);
    const { result: checkpoints } = await this.store.transact(
      null,
      async (transaction) => {
        const { sql, model } = transaction;
        const stream = await transaction.load(actorAggregate(kind), id);
        const state = await lastLivingState(transaction, kind, stream);
        const meets = state ? permissions.attributesOf(state, id, model) : permissions.attributesOfAny(model);
        permissions.demand({ reference: id, id, number: state?.number }, [{ type: 'getCheckpoints' }], meets);
        if (!state) throw new ApiError('NOT_FOUND', `There is no ${type} ${id}`);

        const history = await new CheckpointReader(transaction, this.settings.limits).list(stream, query);
        await recordAudit(sql, call, {
          action: 'export',
          resource: `actors/${type}/${id}`,
          details: { format: 'history' },
        });
        const visibility = permissions.visibilityIn(model);
        if (visibility.readsEverything) return history;
        return new ActorView(visibility, kind, id, [state]).history(
          history,
          new LinkTargets(sql, visibility, kind, permissions),
        );
      },
      signal,
    );
    return { checkpoints };
  }
}
