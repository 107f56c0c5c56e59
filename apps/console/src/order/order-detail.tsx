import './order.css';
import { useViewer } from '../session/viewer.js';
import { Section } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';
import { Badge, Chips, Facts, Time } from '../ui/values.js';
import { amountText } from './amount-text.js';
import { Hits, marked } from './marked.js';
import { OrderHistory } from './order-history.js';
import { Adjustments, Deliveries, Lines, Payments } from './order-parts.js';
import { orderFilter, useOrder, useOrderHits, type Order } from './order-queries.js';
import { addressBlock, dynamicFacts } from './order-values.js';

export function OrderDetail({ orderKey }: { orderKey: string }) {
  const filter = orderFilter(useViewer(), orderKey);
  return (
    <Hits matches={useOrderHits(filter)}>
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

function OrderSections({ order, filter }: { order: Order; filter: string }) {
  const viewer = useViewer();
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
      </div>
      {viewer.follows('order', 'orderLines') && <Lines filter={filter} currency={currency} />}
      {viewer.meta.nodes.order?.edges.adjustments?.node === 'adjustment' && (
        <Adjustments filter={filter} currency={currency} taxIncluded={order.taxIncluded} />
      )}
      {viewer.follows('order', 'deliveries') && <Deliveries filter={filter} currency={currency} />}
      {viewer.follows('order', 'payments') && <Payments filter={filter} />}
      {dynamic.length > 0 && (
        <Section title="Dynamic fields">
          <Facts facts={dynamic} />
        </Section>
      )}
      <OrderHistory order={order} />
    </>
  );
}
