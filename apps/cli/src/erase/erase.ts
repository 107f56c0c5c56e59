import { isOrdnaError, retrying, type OrdnaClient } from '#client';
import { emailSchema, type Customer, type CustomerFindings, type HeldMail, type Trace } from '#contracts';
import type { CommonOptions } from '../command-line/common-options.js';
import { note, print, printJson, printTable, report, warn } from '../output/print.js';
import { counted, quote } from '../output/wording.js';
import { connect } from '../sessions/connect.js';
import { Prompt } from '../sessions/prompt.js';
import { heldData } from './held-data.js';

export interface EraseFlags extends CommonOptions {
  email?: string;
  customer?: string;
  dryRun?: boolean;
  yes?: boolean;
}

type Mail = HeldMail & { recipient: string };

const BATCH_SIZE = 200;
/** Orders go last. They lead to all the rest, so a run that was cut off finds what is left when it is repeated. */
const ERASING_ORDER = ['asset', 'ticket', 'payment', 'order'] as const;

const REASONS: Record<Trace['reason'], string> = {
  current: 'has it',
  former: 'had it earlier',
  linked: 'is linked to one that has it',
  mentioned: 'only mentions it',
  shared: "is linked to someone else's order too",
};

export async function erase(flags: EraseFlags): Promise<void> {
  const customer = customerOf(flags);
  const client = connect(flags);
  const findings = await client.erasure.find(customer);
  const { actors, others, isComplete } = findings;
  const mail = await mailTo(client, 'email' in customer ? [customer.email] : findings.emails);
  if (!isComplete) warn('You may erase only some actors, so there may be more than is listed.');
  if (flags.dryRun && flags.json)
    return printJson({ customer, isComplete, actors: await heldData(client, actors), mail, others });

  if (!flags.json) list(findings, mail, customer);
  const what = `${counted(actors.length, 'actor')} and ${counted(mail.length, 'mail')}`;
  const result = { actors, mail: mail.map(({ sendingId }) => sendingId), others, isComplete };
  if (actors.length + mail.length === 0)
    return report(
      flags,
      result,
      `There is nothing to erase: nothing has exactly ${quote(Object.values(customer).join())}.`,
    );
  if (flags.dryRun) return print(`This would erase ${what}.`);
  if (!flags.yes) await demandConsent(what);

  for (const recipient of new Set(mail.map((each) => each.recipient)))
    await retrying(() => client.erasure.eraseMail(recipient));
  for (const type of ERASING_ORDER)
    await eraseActors(
      client,
      type,
      actors.filter((trace) => trace.type === type),
    );
  await awaitIndexes(client);
  report(flags, result, `Erased ${what}.`);
}

function customerOf({ email, customer }: EraseFlags): Customer {
  if (email !== undefined) return { email };
  if (customer !== undefined) return { customerNumber: customer };
  throw new Error('Name the customer with --email or --customer');
}

async function mailTo(client: OrdnaClient, addresses: string[]): Promise<Mail[]> {
  const mail = new Map<string, Mail>();
  // No mail can have been sent to what is not an address.
  for (const recipient of addresses.filter((address) => emailSchema.safeParse(address).success))
    for (const each of await client.erasure.eraseMail(recipient, { preview: true }))
      mail.set(each.sendingId, { ...each, recipient });
  return [...mail.values()];
}

function list(
  { actors, others, emails, customerNumbers }: CustomerFindings,
  mail: Mail[],
  customer: Customer,
): void {
  const rowsOf = (traces: Trace[]) =>
    traces.map(({ type, number, isDeleted, reason }) => [
      type,
      isDeleted ? `${number} (deleted)` : number,
      REASONS[reason],
    ]);
  const rows = [
    ...rowsOf(actors),
    ...mail.map(({ category, createdAt, recipient }) => [
      'mail',
      category,
      `to ${recipient} on ${createdAt.slice(0, 10)}`,
    ]),
  ];
  if (rows.length > 0) printTable(['Found', 'Which', 'Why'], rows);
  if (others.length > 0) {
    print("\nThese may be someone else's, and are not erased. Look at them yourself:");
    printTable(['Found', 'Which', 'Why'], rowsOf(others));
  }
  const [flag, values] = 'email' in customer ? ['--customer', customerNumbers] : ['--email', emails];
  if (values.length > 0)
    note(`Orders that have only ${values.map(quote).join(' or ')} are found with ${flag}.`);
}

async function demandConsent(what: string): Promise<void> {
  const prompt = new Prompt();
  const answer = await prompt
    .ask(`Erase ${what}? This cannot be undone (yes/no)`)
    .catch(() => '')
    .finally(() => prompt.close());
  if (!/^y(es)?$/i.test(answer.trim())) throw new Error('Nothing was erased. Answer yes, or add --yes');
}

async function eraseActors(client: OrdnaClient, type: Trace['type'], traces: Trace[]): Promise<void> {
  for (let start = 0; start < traces.length; start += BATCH_SIZE) {
    const part = traces.slice(start, start + BATCH_SIZE);
    const entries = part.map(({ id }) => ({ id, messages: [{ type: 'erase' } as const] }));
    const results = await retrying(() => client.actors.batch(type, entries));
    for (const [at, result] of results.entries()) {
      if ('error' in result)
        throw new Error(
          `The ${type} ${quote(part[at]!.number)} was not erased: ${result.error.message}. Run the command again`,
        );
    }
  }
}

/** A search waits for the client's own writes, so once each has answered, its index has lost the data too. */
async function awaitIndexes(client: OrdnaClient): Promise<void> {
  const { sets } = await client.graph.meta();
  // Any index may hold an order's values, through an edge. A set without an index just refuses the phrase.
  for (const edge of Object.keys(sets)) {
    await client.graph.page({ edge, phrase: 'erased', limit: 1 }).catch((error: unknown) => {
      if (!isOrdnaError(error)) throw error;
      if (error.isTransient)
        warn(`The search index of ${edge} is behind. It loses the data when it catches up.`);
    });
  }
}
