import { exactNumber } from '#client';
import { amountText } from '../ui/amount-text.js';
import { Card } from '../ui/page.js';
import { Table } from '../ui/table.js';
import { Facts, Time } from '../ui/values.js';
import { counted, countText } from '../ui/wording.js';
import { inFormWords } from './form-words.js';
import type { Report } from './messages.js';

const money = (amount: string, currency: string) => amountText(exactNumber(amount), currency);

export const writtenBy = ({ orders }: Report) => orders.created + orders.updated;

export function Totals({
  report,
  layout,
  isCompared,
}: {
  report: Report;
  layout: string | undefined;
  isCompared: boolean;
}) {
  const { format, rowCount, orders, lineCount, totals, warnings } = report;
  const some = (count: number, why = '') => count > 0 && counted(count, 'order') + why;
  return (
    <>
      <Facts
        facts={[
          ['Read', `${counted(rowCount, 'row')} (${format})`],
          ['Layout', layout ?? 'None; the columns are told by their names'],
          [isCompared ? 'New' : 'In the file', counted(orders.created, 'order')],
          ['Updated', some(orders.updated)],
          ['Unchanged', some(orders.unchanged)],
          ['Skipped', some(orders.existing, ' that the store already had')],
          ['Left out', some(orders.rejected, ' with a bad row')],
          ['Lines', lineCount > 0 && countText(lineCount)],
          [
            'Worth',
            totals.length > 0 &&
              totals.map(([currency, sum]) => (
                <div key={currency}>
                  <strong>{money(sum, currency)}</strong>
                </div>
              )),
          ],
        ]}
      />
      {warnings.map((warning) => (
        <p key={warning} className="note">
          {inFormWords(warning)}
        </p>
      ))}
    </>
  );
}

export function BadRows({ report: { badRows, badRowCount } }: { report: Report }) {
  if (badRowCount === 0) return null;
  return (
    <Card title={counted(badRowCount, 'bad row')} className="bad-rows">
      <Table
        label="Bad rows"
        rows={badRows.toSorted((one, other) => one.line - other.line)}
        columns={[
          { title: 'Where', kind: 'short', cell: ({ line }) => `Line ${line}` },
          { title: 'Order', kind: 'short', cell: ({ orderNumber }) => orderNumber },
          { title: 'Why', cell: ({ reason }) => inFormWords(reason) },
        ]}
      />
      {badRowCount > badRows.length && (
        <p className="hint">These are the first {countText(badRows.length)}.</p>
      )}
    </Card>
  );
}

export function FirstOrders({ report: { preview } }: { report: Report }) {
  if (preview.length === 0) return null;
  return (
    <Card title="The first orders">
      <Table
        label="The first orders"
        rows={preview}
        columns={[
          { title: 'Order', cell: ({ number }) => <strong>{number}</strong> },
          { title: 'Placed', kind: 'short', cell: ({ createdAt }) => createdAt && <Time at={createdAt} /> },
          { title: 'Customer', kind: 'short', cell: ({ name }) => name && <bdi>{name}</bdi> },
          { title: 'Lines', kind: 'number', cell: ({ lineCount }) => countText(lineCount) },
          { title: 'Total', kind: 'number', cell: ({ total, currency }) => money(total, currency) },
        ]}
      />
    </Card>
  );
}
