import { Bus } from '#bus';
import { explainRoutes, iamOperations, type Explanation } from '#contracts';
import { EventStore } from '#event-store';
import { Call, Handles } from '#service';
import { Visibility } from '#visibility';
import { Controller } from '@nestjs/common';
import { AskerView } from './asker-view.js';
import { Explainer } from './explanation.js';
import { readQuestion } from './read-question.js';

@Controller()
export class ExplainController {
  constructor(
    private readonly store: EventStore,
    private readonly bus: Bus,
  ) {}

  @Handles(explainRoutes.explain)
  async explain({
    caller,
    requestId,
    body,
    signal,
  }: Call<typeof explainRoutes.explain>): Promise<Explanation> {
    const { identityId, resource, permission } = body;
    const rights = await this.bus.call(iamOperations.sourcedRightsOf, { identityId }, { caller, requestId });
    const { result: question } = await this.store.transact(
      null,
      (transaction) => {
        const asker = new AskerView(transaction.sql, Visibility.of(transaction.model, caller));
        return readQuestion(transaction, asker, resource, permission);
      },
      signal,
    );
    return new Explainer(rights, question).explain();
  }
}
