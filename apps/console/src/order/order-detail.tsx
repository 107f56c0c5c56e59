import { Link } from 'wouter';
import { useViewer } from '../session/viewer.js';
import { queryString } from '../ui/address-bar.js';
import { amountText } from '../ui/amount-text.js';
import { Section } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';
import { Badge, Chips, Facts, Time } from '../ui/values.js';
import { AddressButton } from './acting/address-button.js';
import { EraseButton } from './acting/erase-button.js';
import { NoteButton, TagsButton } from './acting/note-and-tags.js';
import { CancelOrderButton, ConfirmOrderButton } from './acting/state-buttons.js';
import { Hits, marked } from './marked.js';
import { OrderHistory } from './order-history.js';
import { Adjustments, Deliveries, Lines, Notes, Payments } from './order-parts.js';
import { filterByKey, partsFor, useOrder, useOrderHits, type OpenOrder } from './order-queries.js';
import { addressBlock, dynamicFacts } from './order-values.js';
import './order.css';
import { OtherOrders, Tickets } from './related.js';

export function OrderDetail({ orderKey, text }: { orderKey: string; text: string }) {
  const filter = filterByKey(useViewer(), 'order', orderKey);
  return (
    <Hits matches={useOrderHits(filter, text)}>
      <Loaded query={useOrder(filter)} rows={8}>
        {(order) =>
          order ? (
            <OrderSections order={order} filter={filter} />
          ) : (
            <Empty title={`There is no order ${orderKey}`}>
              <p>It may have been deleted, or lie outside what you may see.</p>
            </Empty>
          )
        }
      </Loaded>
    </Hits>
  );
}

function OrderSections(open: OpenOrder) {
  const { order, filter } = open;
  const viewer = useViewer();
  const parts = partsFor(viewer);
  const { currencyCode: currency, createdAt, tags } = order;
  const dynamic = dynamicFacts(order.dynamic);
  const tax = amountText(order.orderTaxTotal, currency);
  return (
    <>
      <header className="detail-head">
        <h2>{marked(order.orderNumber ?? order.orderId)}</h2>
        {order.orderState && <Badge state={order.orderState} />}
        <p className="order-sum">
          <strong>{amountText(order.orderTotal, currency)}</strong>
          {tax && <span className="hint">including {tax} tax</span>}
        </p>
      </header>
      <div className="actions">
        <ConfirmOrderButton {...open} />
        <NoteButton {...open} />
        <TagsButton {...open} />
        <CancelOrderButton {...open} />
        <EraseButton {...open} />
        {viewer.mayWithin(['iam', 'principals'], 'read') && (
          <Link
            className="tools"
            href={`/access/why${queryString({ order: order.orderNumber ?? order.orderId })}`}
          >
            Who may see it?
          </Link>
        )}
      </div>
      {order.erasedAt && (
        <p className="note">
          Its personal data was erased on <Time at={order.erasedAt} />.
        </p>
      )}
      <div className="order-summary">
        <Facts facts={[['Invoice to', addressBlock(order.invoiceAddress)]]} />
        <Facts
          facts={[
            ['Placed', createdAt && <Time at={createdAt} />],
            ['Channel', marked(order.channelKey)],
            ['Customer', marked(order.customerNumber)],
            ['Discount', order.orderDiscountTotal !== 0 && amountText(order.orderDiscountTotal, currency)],
            ['Tags', tags?.length && <Chips items={tags} />],
          ]}
        />
        <div className="actions">
          <AddressButton {...open} />
        </div>
      </div>
      {parts.includes('notes') && <Notes filter={filter} />}
      <Tickets {...open} />
      {parts.includes('orderLines') && <Lines filter={filter} currency={currency} />}
      {parts.includes('adjustments') && (
        <Adjustments filter={filter} currency={currency} taxIncluded={order.taxIncluded} />
      )}
      {parts.includes('deliveries') && <Deliveries {...open} />}
      {parts.includes('payments') && <Payments filter={filter} />}
      {dynamic.length > 0 && (
        <Section title="Dynamic fields">
          <Facts facts={dynamic} />
        </Section>
      )}
      <OtherOrders {...open} />
      <OrderHistory {...open} />
    </>
  );
}
