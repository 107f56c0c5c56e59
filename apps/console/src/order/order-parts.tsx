import type { ReactNode } from 'react';
import { amountText } from '../ui/amount-text.js';
import { Section } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { Badge, Facts, Time } from '../ui/values.js';
import { counted, countText, inWords } from '../ui/wording.js';
import { AddressButton } from './acting/address-button.js';
import { CompleteDeliveryButton } from './acting/state-buttons.js';
import { marked } from './marked.js';
import { NoteList } from './notes.js';
import { NodeLink } from './order-links.js';
import { useOrderParts, type OpenOrder, type Part, type PartEdge } from './order-queries.js';
import { addressBlock, dynamicFacts } from './order-values.js';

interface Props {
  /** The graph filter that selects the order. */
  filter: string;
  currency: string | undefined;
}

/** More dynamic fields than this are collapsed: an imported order line can have dozens. */
const MOST_FACTS_SHOWN = 3;

export function Lines({ filter, currency }: Props) {
  return (
    <Parts title="Lines" edge="orderLines" filter={filter}>
      {(lines) => {
        const isSplit = new Set(lines.map(({ delivery }) => delivery?.deliveryNumber)).size > 1;
        return (
          <Table
            label="Lines"
            rows={lines}
            columns={[
              { title: 'Product', cell: (line) => marked(line.productNumber) },
              { title: 'Description', cell: (line) => withDynamic(marked(line.description), line) },
              { title: 'Delivery', cell: (line) => isSplit && marked(line.delivery?.deliveryNumber) },
              { title: 'Quantity', kind: 'number', cell: (line) => amountText(line.quantity) },
              { title: 'Price', kind: 'number', cell: (line) => amountText(line.unitPrice, currency) },
              {
                title: 'Discount',
                kind: 'number',
                cell: ({ discountTotal }) => discountTotal !== 0 && amountText(discountTotal, currency),
              },
              { title: 'Total', kind: 'number', cell: (line) => amountText(line.orderLineTotal, currency) },
            ]}
          />
        );
      }}
    </Parts>
  );
}

/** Most orders have no adjustments, so the section is hidden when it is empty. */
export function Adjustments({ filter, currency, taxIncluded }: Props & { taxIncluded: boolean | undefined }) {
  const { data, isPending } = useOrderParts(filter, 'adjustments');
  if (isPending || data?.totalCount === 0) return null;
  return (
    <Parts title="Adjustments" edge="adjustments" filter={filter}>
      {(adjustments) => (
        <Table
          label="Adjustments"
          rows={adjustments}
          columns={[
            {
              title: 'Kind',
              cell: ({ kind }) =>
                kind === 'tax' && taxIncluded ? 'Tax, in the prices' : kind && inWords(kind),
            },
            { title: 'Description', cell: (each) => withDynamic(marked(each.description), each) },
            { title: 'Amount', kind: 'number', cell: ({ amount }) => amountText(amount, currency) },
          ]}
        />
      )}
    </Parts>
  );
}

export function Deliveries(open: OpenOrder) {
  const {
    filter,
    order: { currencyCode: currency },
  } = open;
  return (
    <Parts title="Deliveries" edge="deliveries" filter={filter}>
      {(deliveries) =>
        deliveries.map((delivery, at) => (
          <div key={at} className="order-summary delivery">
            <Facts facts={[['Ship to', addressBlock(delivery.deliveryAddress)]]} />
            <Facts
              facts={[
                ['Number', marked(delivery.deliveryNumber)],
                ['State', delivery.deliveryState && <Badge state={delivery.deliveryState} />],
                ['Shipping', amountText(delivery.shippingTotal, currency)],
                ...dynamicFacts(delivery.dynamic),
              ]}
            />
            <div className="actions">
              <CompleteDeliveryButton {...open} delivery={delivery} />
              <AddressButton {...open} delivery={delivery} />
            </div>
          </div>
        ))
      }
    </Parts>
  );
}

export function Payments({ filter }: Pick<Props, 'filter'>) {
  return (
    <Parts title="Payments" edge="payments" filter={filter}>
      {(payments) => (
        <Table
          label="Payments"
          rows={payments}
          columns={[
            {
              title: 'Number',
              cell: (payment) =>
                withDynamic(
                  payment.paymentNumber && <NodeLink set="payments" name={payment.paymentNumber} />,
                  payment,
                ),
            },
            { title: 'Provider', kind: 'short', cell: (payment) => marked(payment.providerKey) },
            { title: 'Reference', cell: (payment) => marked(payment.externalReference) },
            {
              title: 'Date',
              kind: 'short',
              cell: ({ createdAt }) => createdAt && <Time at={createdAt} format="day" />,
            },
            {
              title: 'Charged',
              kind: 'number',
              cell: (payment) => amountText(payment.chargedBalance, payment.currencyCode),
            },
          ]}
        />
      )}
    </Parts>
  );
}

export function Notes({ filter }: Pick<Props, 'filter'>) {
  const { data, isPending } = useOrderParts(filter, 'notes');
  if (isPending || data?.totalCount === 0) return null;
  return (
    <Parts title="Notes" edge="notes" filter={filter}>
      {(notes) => <NoteList notes={notes} />}
    </Parts>
  );
}

function withDynamic(content: ReactNode, { dynamic }: Part<Exclude<PartEdge, 'notes'>>): ReactNode {
  const facts = dynamicFacts(dynamic);
  if (facts.length === 0) return content;
  return (
    <>
      {content}
      {facts.length <= MOST_FACTS_SHOWN ? (
        <Facts facts={facts} />
      ) : (
        <details>
          <summary className="hint">{counted(facts.length, 'field')}</summary>
          <Facts facts={facts} />
        </details>
      )}
    </>
  );
}

interface PartsProps<Edge extends PartEdge> {
  title: string;
  edge: Edge;
  filter: string;
  children: (parts: Part<Edge>[]) => ReactNode;
}

function Parts<Edge extends PartEdge>({ title, edge, filter, children }: PartsProps<Edge>) {
  const query = useOrderParts(filter, edge);
  const count = query.data && <span className="count">{countText(query.data.totalCount)}</span>;
  return (
    <Section title={title} tools={count}>
      <Loaded query={query} rows={2}>
        {({ parts, totalCount }) => (
          <>
            {parts.length > 0 ? children(parts) : <p className="muted">None.</p>}
            {query.hasNextPage && (
              <button aria-disabled={query.isFetching} onClick={() => void query.fetchNextPage()}>
                Show more ({countText(totalCount - parts.length)} left)
              </button>
            )}
          </>
        )}
      </Loaded>
    </Section>
  );
}
