import './search.css';
import { OrderDetail } from '../order/order-detail.js';
import { searchesOrders, useOrderSearch, useTypedText, type Found } from '../order/order-search.js';
import { useViewer } from '../session/viewer.js';
import { changeList, useParameters } from '../ui/address-bar.js';
import { Page } from '../ui/page.js';
import { RowList } from '../ui/row-list.js';
import { SearchBox } from '../ui/search-box.js';
import { Pager, SplitView } from '../ui/split-view.js';
import { Empty, Loaded } from '../ui/states.js';
import { counted } from '../ui/wording.js';
import { OrderRow } from './order-row.js';
import { SearchFilters } from './search-filters.js';

const HOW_FOUND = { exact: '', partial: ' with that inside a word', close: ' with a similar spelling' };

export function SearchPage() {
  const search = useOrderSearch();
  const tools = (
    <>
      {searchesOrders(useViewer()) && (
        <SearchBox label="Search orders" placeholder="Search by name, number, address or product" autoFocus />
      )}
      <SearchFilters />
    </>
  );
  return (
    <Page title="Orders" className="fills" tools={tools}>
      <SplitView detailLabel="Order" detail={(key) => <OrderDetail orderKey={key} />}>
        <Loaded query={search} rows={10}>
          {(found) => <Results found={found} isStale={search.isPlaceholderData} />}
        </Loaded>
      </SplitView>
    </Page>
  );
}

function Results({ found, isStale }: { found: Found; isStale: boolean }) {
  const { after, before } = useParameters();
  const { nodes, totalCount = 0, hasMore, firstCursor, lastCursor } = found;
  const summary = (
    <>
      <strong>{counted(totalCount, 'order')}</strong>
      {found.phraseStep && HOW_FOUND[found.phraseStep]}
    </>
  );
  return (
    <>
      <Pager
        summary={summary}
        before={after || (before && hasMore) ? firstCursor : null}
        after={before || hasMore ? lastCursor : null}
      />
      {nodes.length === 0 ? (
        <NoOrders />
      ) : (
        <RowList
          label="Orders"
          items={nodes}
          keyOf={(order) => order.orderNumber ?? order.orderId}
          isStale={isStale}
        >
          {(order) => <OrderRow order={order} />}
        </RowList>
      )}
    </>
  );
}

function NoOrders() {
  const text = useTypedText().trim();
  const { state, channel, after, before } = useParameters();
  if (after ?? before) {
    return (
      <Empty title="This page is empty now">
        <button onClick={() => changeList({})}>Go to the first page</button>
      </Empty>
    );
  }
  if (!text && !state && !channel) {
    return (
      <Empty title="No orders yet">
        <p>
          Orders that you may see appear here. Bring some in with <code>ordna import orders FILE</code>.
        </p>
      </Empty>
    );
  }
  return (
    <Empty icon="search" title={text ? `No order matches “${text}”` : 'No order passes these filters'}>
      {text && <p>Every word must match somewhere in the order. Try leaving a word out.</p>}
      {(state ?? channel) && (
        <button onClick={() => changeList({ state: null, channel: null })}>Clear the filters</button>
      )}
    </Empty>
  );
}
