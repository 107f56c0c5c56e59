import { Link } from 'wouter';
import { ExportButton } from '../listing/export-button.js';
import { FilterBar } from '../listing/filter-bar.js';
import { GraphPager } from '../listing/graph-pager.js';
import { clearing, countOf } from '../listing/listing.js';
import { OrderDetail } from '../order/order-detail.js';
import { useViewer } from '../session/viewer.js';
import { changeList, queryString, useParameters, type Changes } from '../ui/address-bar.js';
import { Page } from '../ui/page.js';
import { RowList } from '../ui/row-list.js';
import { SearchBox } from '../ui/search-box.js';
import { SplitView } from '../ui/split-view.js';
import { Empty, Loaded } from '../ui/states.js';
import { countText, inWords } from '../ui/wording.js';
import { FoundRow } from './found-row.js';
import { isSearchable, keyOf, sortsFor, type Kind } from './kinds.js';
import { NodeDetail } from './node-detail.js';
import { SavedViews } from './saved-views.js';
import './search.css';
import { useSearch } from './use-search.js';

type Search = ReturnType<typeof useSearch>;

const HOW_FOUND = { exact: '', partial: ' with that inside a word', close: ' with a similar spelling' };

export function SearchPage() {
  const viewer = useViewer();
  const search = useSearch();
  const { shown, pages, text, root } = search;
  const { kind, data: page } = shown;
  // A kind that was shown for its matches must stay once the user works with its list.
  const also: Changes = shown === pages[0] ? {} : { in: kind.set };

  const tools = (
    <>
      {pages.some((each) => isSearchable(viewer, each.kind)) && (
        <SearchBox label="Search" placeholder="Search by name, number, address or product" autoFocus />
      )}
      {pages.length > 1 && <KindTabs {...search} />}
    </>
  );

  return (
    <Page title={kind.title} className="fills search" tools={tools}>
      <FilterBar key={kind.set} listing={kind} text={text} also={also}>
        <SortPicker kind={kind} isRanked={root.phrase !== undefined} also={also} />
        <SavedViews also={also} />
        <ExportButton listing={kind} root={root} count={page?.totalCount ?? 0} />
      </FilterBar>
      <SplitView
        detailLabel={inWords(kind.noun)}
        detail={(key) =>
          kind.node === 'order' ? (
            <OrderDetail orderKey={key} text={text} />
          ) : (
            <NodeDetail kind={kind} nodeKey={key} />
          )
        }
      >
        <Loaded query={shown} rows={10}>
          {(found) => (
            <>
              <GraphPager
                page={found}
                also={also}
                summary={
                  <>
                    <strong>{countOf(found.totalCount ?? 0, kind)}</strong>
                    {found.phraseStep && HOW_FOUND[found.phraseStep]}
                  </>
                }
              />
              {found.phraseStep === 'close' && !shown.isStale && (
                <p className="note close-matches">
                  Nothing matches “{text.trim()}” exactly. These are close matches.
                </p>
              )}
              {found.nodes.length === 0 ? (
                <NothingFound {...search} />
              ) : (
                <RowList
                  label={kind.title}
                  items={found.nodes}
                  keyOf={(each) => keyOf(kind, each)}
                  also={also}
                  isStale={shown.isStale}
                >
                  {(each) => <FoundRow kind={kind} found={each} />}
                </RowList>
              )}
            </>
          )}
        </Loaded>
      </SplitView>
    </Page>
  );
}

function KindTabs({ pages, shown }: Search) {
  const { q } = useParameters();
  return (
    <nav className="tabs" aria-label="What to find">
      {pages.map((page) => (
        <Link
          key={page.kind.set}
          href={`/${queryString({ q, in: q || page !== pages[0] ? page.kind.set : null })}`}
          aria-current={page === shown && 'page'}
        >
          {page.kind.title}
          {q?.trim() && page.data && <span className="count"> {countText(page.data.totalCount ?? 0)}</span>}
        </Link>
      ))}
    </nav>
  );
}

function SortPicker({ kind, isRanked, also }: { kind: Kind; isRanked: boolean; also: Changes }) {
  const { sort = '' } = useParameters();
  const sorts = sortsFor(useViewer(), kind).filter(({ key }) => isRanked || key !== 'newest');
  if (sorts.length === 0) return null;
  return (
    <select
      aria-label="Sort"
      value={sort}
      onChange={({ target }) => changeList({ ...also, sort: target.value })}
    >
      <option value="">{isRanked ? 'Best match' : 'Newest first'}</option>
      {sorts.map(({ key, title }) => (
        <option key={key} value={key}>
          {title}
        </option>
      ))}
    </select>
  );
}

function NothingFound({ shown: { kind }, root: { filter }, text, pages }: Search) {
  const { after, before } = useParameters();
  const mayImport = useViewer().mayOnSome(['actors', 'order'], 'create');
  const typed = text.trim();
  if (after ?? before) {
    return (
      <Empty title="This page is empty now">
        <button onClick={() => changeList({})}>Go to the first page</button>
      </Empty>
    );
  }
  if (!typed && !filter) {
    return (
      <Empty title={`No ${kind.plural} yet`}>
        <p>Those that you may see appear here.</p>
        {kind.node === 'order' && mayImport && <Link href="/import">Import your shop’s export</Link>}
      </Empty>
    );
  }
  return (
    <Empty
      icon="search"
      title={typed ? `No ${kind.noun} matches “${typed}”` : `No ${kind.noun} passes these filters`}
    >
      {typed && <p>Every word must match somewhere in the {kind.noun}. Try leaving a word out.</p>}
      {filter && <button onClick={() => changeList(clearing(kind))}>Clear the filters</button>}
      {pages.map(
        ({ kind: other, data }) =>
          other !== kind &&
          !!data?.totalCount && (
            <Link key={other.set} href={`/${queryString({ q: text, in: other.set })}`}>
              Show the {countOf(data.totalCount, other)} found
            </Link>
          ),
      )}
    </Empty>
  );
}
