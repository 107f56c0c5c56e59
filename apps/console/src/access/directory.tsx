import type { CallOptions, PageInfo } from '#client';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useViewer } from '../session/viewer.js';
import { useParameters } from '../ui/address-bar.js';
import { DialogButton } from '../ui/dialog.js';
import { Icon } from '../ui/icon.js';
import { Page } from '../ui/page.js';
import { RowList } from '../ui/row-list.js';
import { SearchBox } from '../ui/search-box.js';
import { Pager, SplitView } from '../ui/split-view.js';
import { Empty, Loaded } from '../ui/states.js';
import { counted } from '../ui/wording.js';

export interface DirectoryProps {
  tabs: ReactNode;
}

type Noun = 'principal' | 'role' | 'client' | 'provider';

interface Props<Name extends Noun, Item> extends DirectoryProps {
  noun: Name;
  /** Explains the noun. It is shown while the list is empty. */
  purpose: string;
  list: (
    query: { search?: string; after?: string; before?: string; sortBy: 'name' },
    options: CallOptions,
  ) => Promise<PageInfo & Record<`${Name}s`, Item[]>>;
  get: (key: string, options: CallOptions) => Promise<Item>;
  keyOf: (item: Item) => string;
  row: (item: Item) => { name: string; about: ReactNode; aside?: ReactNode };
  detail: (item: Item) => ReactNode;
  createDialog: ReactNode;
}

/** A searchable list of principals, roles, clients or providers, with the open one beside it. */
export function Directory<Name extends Noun, Item>(props: Props<Name, Item>) {
  const { noun, tabs, purpose, list, keyOf, row, createDialog } = props;
  const plural = `${noun}s` as const;
  const { q: search, after, before } = useParameters();
  const page = useQuery({
    queryKey: [plural, search, after, before],
    queryFn: ({ signal }) => list({ search, after, before, sortBy: 'name' }, { signal }),
    placeholderData: keepPreviousData,
  });
  const tools = (
    <>
      {tabs}
      <SearchBox label={`Search ${plural}`} />
      {useViewer().may(['iam', plural], 'write') && (
        <DialogButton className="primary" dialog={createDialog}>
          <Icon name="plus" /> New {noun}
        </DialogButton>
      )}
    </>
  );

  return (
    <Page title="Access" className="fills" tools={tools}>
      <SplitView detailLabel={noun} detail={(key) => <Detail {...props} itemKey={key} />}>
        <Loaded query={page} rows={6}>
          {(found) => (
            <>
              <Pager
                summary={<strong>{counted(found.totalCount, noun)}</strong>}
                before={found.prevCursor}
                after={found.nextCursor}
              />
              {found[plural].length === 0 ? (
                <Empty icon="key" title={search ? `No ${noun} matches “${search}”` : `No ${plural} yet`}>
                  {!search && <p>{purpose}</p>}
                </Empty>
              ) : (
                <RowList<Item>
                  label={plural}
                  items={found[plural]}
                  keyOf={keyOf}
                  isStale={page.isPlaceholderData}
                >
                  {(item) => <Row {...row(item)} />}
                </RowList>
              )}
            </>
          )}
        </Loaded>
      </SplitView>
    </Page>
  );
}

function Row({ name, about, aside }: { name: string; about: ReactNode; aside?: ReactNode }) {
  return (
    <span className="directory-row">
      <strong>{name}</strong>
      <span className="muted">{about}</span>
      <span className="aside">{aside}</span>
    </span>
  );
}

function Detail<Name extends Noun, Item>(props: Props<Name, Item> & { itemKey: string }) {
  const { noun, get, detail, itemKey } = props;
  const item = useQuery({ queryKey: [noun, itemKey], queryFn: ({ signal }) => get(itemKey, { signal }) });
  return (
    <Loaded query={item} rows={6}>
      {detail}
    </Loaded>
  );
}
