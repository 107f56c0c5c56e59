import type { Customer, Trace } from '#client';
import { eraseHeld, findCustomer, REASONS } from '#erasure';
import { queryOptions, useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { client } from '../../session/client.js';
import { queryClient } from '../../session/query-client.js';
import { useViewer } from '../../session/viewer.js';
import { DialogButton } from '../../ui/dialog.js';
import { Choice, type FormValues } from '../../ui/form.js';
import { Loaded } from '../../ui/states.js';
import { counted, inWords } from '../../ui/wording.js';
import type { OpenOrder, Order } from '../order-queries.js';
import { useOrderRights } from '../order-rights.js';
import { ChangeDialog, type Send } from './change-dialog.js';
import { nameOf } from './commands.js';

const ERASE = { type: 'erase' } as const;
const MAX_LISTED = 500;

const heldQuery = (customer: Customer) =>
  queryOptions({
    queryKey: ['held', customer],
    queryFn: () => findCustomer(client, customer),
    staleTime: 'static',
    gcTime: 0,
  });

export function EraseButton(open: OpenOrder) {
  const reference = useOrderRights(open.order)('erase');
  if (!useViewer().may(['erasure'], 'run') || !reference) return null;
  const dialog = (
    <ChangeDialog
      {...open}
      reference={reference}
      probe={ERASE}
      title={`Erase the personal data of ${nameOf(open.order)}?`}
      action="Erase"
      notice="The personal data is erased."
      isDangerous
      onSubmit={erase}
    >
      {(order) => <Scope order={order} />}
    </ChangeDialog>
  );
  return (
    <DialogButton className="danger" dialog={dialog}>
      Erase
    </DialogButton>
  );
}

async function erase(send: Send, values: FormValues) {
  const customer = JSON.parse(values.raw('customer')) as Customer | null;
  if (!customer) return send(ERASE);
  // Exactly what was listed is erased.
  const held = queryClient.getQueryData(heldQuery(customer).queryKey);
  if (!held) throw new Error('Wait for the list of what would be erased.');
  await send(ERASE, { preview: true });
  await eraseHeld(client, held);
}

function Scope({ order: { invoiceAddress, customerNumber } }: { order: Order }) {
  const [customer, setCustomer] = useState<Customer | null>(null);
  const email = invoiceAddress?.email;
  const option = (label: string, value: Customer | null) => (
    <Choice
      type="radio"
      name="customer"
      label={label}
      value={JSON.stringify(value)}
      defaultChecked={!value}
      onChange={() => setCustomer(value)}
    />
  );
  return (
    <>
      <p className="muted">
        Addresses, the customer number, notes and dynamic values go, from the history too. Numbers, dates,
        products and amounts stay.
      </p>
      <fieldset>
        <legend>What to erase</legend>
        {option('This order alone', null)}
        {email && option(`Everything of ${email}`, { email })}
        {customerNumber && option(`Everything of the customer ${customerNumber}`, { customerNumber })}
      </fieldset>
      {customer && <Findings customer={customer} />}
      <Choice label="I know that this cannot be undone" required />
    </>
  );
}

function Findings({ customer }: { customer: Customer }) {
  return (
    <Loaded query={useQuery(heldQuery(customer))}>
      {({ actors, others, mail, isComplete }) => (
        <>
          <Traces
            title={`These are erased${mail.length > 0 ? `, with ${counted(mail.length, 'mail')}` : ''}`}
            traces={actors}
          />
          {others.length > 0 && (
            <Traces title="These may be someone else’s, and are left for you to look at" traces={others} />
          )}
          {!isComplete && (
            <p className="note">You may erase only some actors, so there may be more than is listed.</p>
          )}
        </>
      )}
    </Loaded>
  );
}

function Traces({ title, traces }: { title: string; traces: Trace[] }) {
  return (
    <div>
      <strong>{title}</strong>
      <ul>
        {traces.slice(0, MAX_LISTED).map(({ id, type, number, isDeleted, reason }) => (
          <li key={id}>
            <span>
              {inWords(type)} {number}
            </span>{' '}
            <span className="muted">
              {isDeleted && 'is deleted, and '}
              {REASONS[reason]}
            </span>
          </li>
        ))}
      </ul>
      {traces.length > MAX_LISTED && (
        <p className="note">And {counted(traces.length - MAX_LISTED, 'other')}.</p>
      )}
    </div>
  );
}
