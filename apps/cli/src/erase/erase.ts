import { isOrdnaError, type OrdnaClient } from '#client';
import { type Customer, type Trace } from '#contracts';
import { eraseHeld, findCustomer, REASONS, type Held } from '#erasure';
import { counted, quote } from '#wording';
import type { CommonOptions } from '../command-line/common-options.js';
import { note, print, printJson, printTable, report, warn } from '../output/print.js';
import { connect } from '../sessions/connect.js';
import { Prompt } from '../sessions/prompt.js';
import { heldData } from './held-data.js';

export interface EraseFlags extends CommonOptions {
  email?: string;
  customer?: string;
  dryRun?: boolean;
  yes?: boolean;
}

export async function erase(flags: EraseFlags): Promise<void> {
  const customer = customerOf(flags);
  const client = connect(flags);
  const findings = await findCustomer(client, customer);
  const { actors, others, mail, isComplete } = findings;
  if (!isComplete) warn('You may erase only some actors, so there may be more than is listed.');
  if (flags.dryRun && flags.json)
    return printJson({ customer, isComplete, actors: await heldData(client, actors), mail, others });

  if (!flags.json) list(findings, customer);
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

  await eraseHeld(client, findings);
  await awaitIndexes(client);
  report(flags, result, `Erased ${what}.`);
}

function customerOf({ email, customer }: EraseFlags): Customer {
  if (email !== undefined) return { email };
  if (customer !== undefined) return { customerNumber: customer };
  throw new Error('Name the customer with --email or --customer');
}

function list({ actors, others, emails, customerNumbers, mail }: Held, customer: Customer): void {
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

/** A search waits for the client's own writes, so once each has answered, its index has lost the data too. */
async function awaitIndexes(client: OrdnaClient): Promise<void> {
  const { sets } = await client.graph.meta();
  let searched = 0;
  // Any index may hold an order's values, through an edge. A set without an index just refuses the phrase.
  for (const edge of Object.keys(sets)) {
    try {
      await client.graph.page({ edge, phrase: 'erased', phraseFields: '*', limit: 1 });
      searched++;
    } catch (error) {
      if (!isOrdnaError(error)) throw error;
      if (error.isTransient)
        warn(`The search index of ${edge} is behind. It loses the data when it catches up.`);
    }
  }
  if (searched === 0) warn('No search answered, so the indexes may hold the data a little longer.');
}
