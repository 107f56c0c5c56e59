import { Reply } from '#bus';
import {
  erasureRoutes,
  POSITION_HEADER,
  replayOperations,
  sendingOperations,
  sendingRoutes,
} from '#contracts';
import { EventStore, type ReplayResult } from '#event-store';
import { Handles, type Call } from '#service';
import { Controller } from '@nestjs/common';
import { RecipientErasure } from '../delivery/recipient-erasure.js';
import { sendingAggregate, SENDINGS } from '../sending.js';
import { Outbox } from './outbox.js';

@Controller()
export class SendingsController {
  constructor(
    private readonly outbox: Outbox,
    private readonly erasure: RecipientErasure,
    private readonly store: EventStore,
  ) {}

  @Handles(sendingRoutes.create)
  async create({ access, caller, body }: Call<typeof sendingRoutes.create>) {
    access.demand(['sendings'], ['create']);
    const { sendingId, position } = await this.outbox.accept(caller.identityId, body);
    return Reply.json({ sendingId }, { status: 202, headers: { [POSITION_HEADER]: position } });
  }

  @Handles(erasureRoutes.eraseMail)
  async eraseMail(call: Call<typeof erasureRoutes.eraseMail>) {
    const { access, body, query } = call;
    access.demand(['erasure'], ['run']);
    const mail = await (query.preview ? this.erasure.mailTo(body.email) : this.erasure.ask(call, body.email));
    const readsDynamic = [['query'], ['field', 'dynamic']].every((permission) =>
      access.allows(['graph', 'sending'], permission),
    );
    const sendings = readsDynamic ? mail : mail.map(({ dynamic, ...rest }) => rest);
    if (query.preview) return { sendings };
    return Reply.json({ sendings }, { headers: { [POSITION_HEADER]: await this.erasure.erase() } });
  }

  @Handles(sendingOperations.queueMail)
  async queueMail({ body }: Call<typeof sendingOperations.queueMail>): Promise<void> {
    await this.outbox.accept(null, body);
  }

  @Handles(sendingOperations.eraseRecipients)
  async eraseRecipients() {
    return { position: await this.erasure.erase() };
  }

  @Handles(replayOperations.sendings)
  replay(): Promise<ReplayResult> {
    return this.store.replay([sendingAggregate], [SENDINGS]);
  }
}
