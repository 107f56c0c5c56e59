import type { Connection, NodeFields } from '#client';
import { isJsonObject } from '#json';
import { ExportButton } from '../listing/export-button.js';
import { FilterBar } from '../listing/filter-bar.js';
import { GraphPager } from '../listing/graph-pager.js';
import { countOf, filterOf, type Listing } from '../listing/listing.js';
import { useIdentityNames } from '../session/identity-names.js';
import { useLive } from '../session/live-query.js';
import { useViewer } from '../session/viewer.js';
import { useAllParameters } from '../ui/address-bar.js';
import { Page } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { Badge, Time } from '../ui/values.js';
import { inWords } from '../ui/wording.js';
import type { DirectoryProps } from './directory.js';

type Entry = Partial<NodeFields['auditEntry']>;

export const AUDIT: Listing = {
  set: 'auditEntries',
  node: 'auditEntry',
  noun: 'entry',
  plural: 'entries',
  facets: [
    { name: 'who', title: 'Who', field: 'identityId', holds: 'identities' },
    { name: 'action', title: 'Action', field: 'action' },
    { name: 'outcome', title: 'Outcome', field: 'outcome', holds: 'words' },
  ],
};

const PAGE_SIZE = 50;
const IDENTITY = /^iam\/(?:principals|clients)\/([\da-f-]{36})$/;

export function AuditTrail({ tabs }: DirectoryProps) {
  const viewer = useViewer();
  const parameters = useAllParameters();
  const root = { edge: AUDIT.set, filter: filterOf(viewer, AUDIT, parameters) };
  const cursors = { after: parameters.get('after'), before: parameters.get('before') };
  const query = useLive<{ auditEntries: Connection<Entry> }>(
    [
      {
        ...root,
        ...cursors,
        count: true,
        limit: PAGE_SIZE,
        node: { fields: viewer.wholeFields(AUDIT.node) },
      },
    ],
    { keepsPrevious: true },
  );
  const page = query.data?.auditEntries;
  const subjectOf = ({ resource }: Entry) => IDENTITY.exec(resource ?? '')?.[1];
  const nameOf = useIdentityNames(page?.nodes.flatMap((entry) => [entry.identityId, subjectOf(entry)]) ?? []);

  return (
    <Page title="Access" tools={tabs}>
      <FilterBar listing={AUDIT}>
        <ExportButton listing={AUDIT} root={root} count={page?.totalCount ?? 0} />
      </FilterBar>
      <div className="card list audit">
        <Loaded query={{ ...query, data: page }} rows={10}>
          {(found) => (
            <>
              <GraphPager page={found} summary={<strong>{countOf(found.totalCount ?? 0, AUDIT)}</strong>} />
              {found.nodes.length === 0 ? (
                <Empty icon="search" title="No entry passes these filters" />
              ) : (
                <Table
                  label="Audit trail"
                  rows={found.nodes}
                  columns={[
                    { title: 'When', cell: ({ createdAt }) => createdAt && <Time at={createdAt} /> },
                    {
                      title: 'Who',
                      kind: 'short',
                      cell: ({ identityId }) =>
                        identityId ? (
                          (nameOf(identityId) ?? <code>{identityId}</code>)
                        ) : (
                          <span className="muted">No identity</span>
                        ),
                    },
                    { title: 'Action', kind: 'short', cell: ({ action }) => <code>{action}</code> },
                    {
                      title: 'Outcome',
                      kind: 'short',
                      cell: ({ outcome }) => outcome && <Badge state={outcome} />,
                    },
                    {
                      title: 'What',
                      cell: (entry) => (
                        <div className="subject">
                          <span title={entry.resource ?? undefined}>
                            {nameOf(subjectOf(entry) ?? '') ?? entry.resource}
                          </span>
                          <p className="hint">{detailsText(entry.details)}</p>
                        </div>
                      ),
                    },
                    { title: 'Address', kind: 'short', cell: ({ address }) => address },
                  ]}
                />
              )}
            </>
          )}
        </Loaded>
      </div>
    </Page>
  );
}

function detailsText(value: unknown, name = ''): string {
  if (isJsonObject(value))
    return Object.entries(value)
      .map(([key, each]) => detailsText(each, `${name} ${key}`.trim()))
      .filter(Boolean)
      .join(' · ');
  const text = [value ?? []]
    .flat()
    .map((each) => (typeof each === 'string' ? each : JSON.stringify(each)))
    .join(', ');
  return text && `${inWords(name)}: ${text}`;
}
