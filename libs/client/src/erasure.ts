import type { Checkpoint, Customer, CustomerFindings, ErasableType, HeldMail } from '#contracts';
import { segment, type CallOptions, type Transport } from './transport.js';

const PATH = '/resources/erasure';
const CHECKPOINTS_PER_PAGE = 100;

/** Finds what is held of a customer. The message `erase` then erases each actor. */
export class Erasure {
  constructor(private readonly transport: Transport) {}

  find(customer: Customer, options?: CallOptions): Promise<CustomerFindings> {
    return this.transport.call('POST', `${PATH}/search`, { ...options, body: customer });
  }

  /** An actor's whole history, also after its deletion. */
  async history(type: ErasableType, id: string, options?: CallOptions): Promise<Checkpoint[]> {
    const all: Checkpoint[] = [];
    for (;;) {
      const query = { limit: CHECKPOINTS_PER_PAGE, after: all.at(-1)?.checkpointId };
      const path = `${PATH}/${type}/${segment(id)}`;
      const { checkpoints } = await this.transport.call<{ checkpoints: Checkpoint[] }>('GET', path, {
        ...options,
        query,
      });
      all.push(...checkpoints);
      if (checkpoints.length < CHECKPOINTS_PER_PAGE) return all;
    }
  }

  /** Gives the mail that it has erased, or with `preview` would erase. */
  async eraseMail(
    email: string,
    { preview, signal }: CallOptions & { preview?: boolean } = {},
  ): Promise<HeldMail[]> {
    const request = { signal, body: { email }, query: { preview: preview || undefined } };
    return (await this.transport.call<{ sendings: HeldMail[] }>('POST', `${PATH}/mail`, request)).sendings;
  }
}
