import type { PhraseMatch } from '#client';
import { amountText } from '../order/amount-text.js';
import { Hits, Marked } from '../order/marked.js';
import type { FoundOrder } from '../order/order-search.js';
import { Badge, Time } from '../ui/values.js';
import { inWords } from '../ui/wording.js';

const MAX_HITS = 2;

export function OrderRow({ order }: { order: FoundOrder }) {
  const { orderNumber, orderState, channelKey, createdAt, phraseMatches = [] } = order;
  const customer = order.invoiceAddress?.name ?? order.customerNumber;
  const elsewhere = hitsBesides(phraseMatches, [orderNumber, customer]);
  return (
    <Hits matches={phraseMatches}>
      <span className="order-row">
        <span className="order-number">
          <Marked text={orderNumber ?? order.orderId ?? 'Order'} />
        </span>
        <span className="order-customer">
          <Marked text={customer} />
        </span>
        <span className="order-hits">
          {elsewhere.slice(0, MAX_HITS).map(({ path, field, value }) => (
            <span key={value} title={[path, field].filter(Boolean).join('.')}>
              <span className="unseen">{inWords(field.split('.').at(-1)!)}: </span>
              <Marked text={value} />
            </span>
          ))}
          {elsewhere.length > MAX_HITS && <span>{elsewhere.length - MAX_HITS} more</span>}
        </span>
        <span className="order-channel">{channelKey}</span>
        <span className="order-date">{createdAt && <Time at={createdAt} format="day" />}</span>
        <span className="order-state">{orderState && <Badge state={orderState} />}</span>
        <span className="order-total">{amountText(order.orderTotal, order.currencyCode)}</span>
      </span>
    </Hits>
  );
}

/** One hit per value that the row does not show. Order lines come first, as other hits often repeat the name. */
function hitsBesides(matches: PhraseMatch[], shown: (string | null | undefined)[]): PhraseMatch[] {
  const isOnLine = ({ path }: PhraseMatch) => Number(path.endsWith('orderLines'));
  const byValue = new Map(matches.map((match) => [match.value, match]));
  return [...byValue.values()]
    .filter(({ value }) => !shown.includes(value))
    .sort((one, other) => isOnLine(other) - isOnLine(one));
}
