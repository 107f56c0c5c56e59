// Erases a customer through the public API, for the command line and the console.
import { isOrdnaError, retrying, type OrdnaClient } from '#client';
import type { Customer, CustomerFindings, HeldMail, Trace } from '#contracts';
import { quote } from '#wording';

export interface Held extends CustomerFindings {
  mail: (HeldMail & { recipient: string })[];
}

export const REASONS: Record<Trace['reason'], string> = {
  current: 'has it',
  former: 'had it earlier',
  linked: 'is linked to one that has it',
  mentioned: 'only mentions it',
  shared: "is linked to someone else's order too",
};

const BATCH_SIZE = 200;
/** Orders go last. They lead to all the rest, so a run that was cut off finds what is left when it is repeated. */
const ERASING_ORDER = ['asset', 'ticket', 'payment', 'order'] as const;

export async function findCustomer(client: OrdnaClient, customer: Customer): Promise<Held> {
  const findings = await client.erasure.find(customer);
  const addresses = 'email' in customer ? [customer.email] : findings.emails;
  const mail = new Map<string, Held['mail'][number]>();
  for (const recipient of addresses)
    for (const each of await mailTo(client, recipient)) mail.set(each.sendingId, { ...each, recipient });
  return { ...findings, mail: [...mail.values()] };
}

function mailTo(client: OrdnaClient, recipient: string): Promise<HeldMail[]> {
  return client.erasure.eraseMail(recipient, { preview: true }).catch((error: unknown) => {
    // No mail can have been sent to what is not an address.
    if (isOrdnaError(error, 'INVALID_REQUEST')) return [];
    throw error;
  });
}

export async function eraseHeld(client: OrdnaClient, { actors, mail }: Held): Promise<void> {
  for (const recipient of new Set(mail.map((each) => each.recipient)))
    await retrying(() => client.erasure.eraseMail(recipient));
  for (const type of ERASING_ORDER)
    await eraseActors(
      client,
      type,
      actors.filter((trace) => trace.type === type),
    );
}

async function eraseActors(client: OrdnaClient, type: Trace['type'], traces: Trace[]): Promise<void> {
  for (let start = 0; start < traces.length; start += BATCH_SIZE) {
    const part = traces.slice(start, start + BATCH_SIZE);
    const entries = part.map(({ id }) => ({ id, messages: [{ type: 'erase' } as const] }));
    const results = await retrying(() => client.actors.batch(type, entries));
    for (const [at, result] of results.entries()) {
      if ('error' in result)
        throw new Error(
          `The ${type} ${quote(part[at]!.number)} was not erased: ${result.error.message}. Run the erasure again`,
        );
    }
  }
}
