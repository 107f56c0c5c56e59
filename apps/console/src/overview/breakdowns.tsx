import { numberText } from '#client';
import { lazy, Suspense, useState } from 'react';
import { Link, useLocation } from 'wouter';
import { dayText, type Period } from '../listing/period.js';
import type { Changes } from '../ui/address-bar.js';
import { amountText } from '../ui/amount-text.js';
import { Card } from '../ui/page.js';
import { Skeleton } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { counted, countText } from '../ui/wording.js';
import { daysOf, withoutGaps, type Figure, type Unit } from './figures.js';

const TimeChart = lazy(() => import('./time-chart.js'));

export interface Breakdown {
  figures: Figure[];
  measure: 'revenue' | 'orders';
  /** The list of the orders that are counted, with these further filters. */
  listOf: (changes: Changes) => string;
}

const sizeOf = ({ count, revenue }: Figure, measure: Breakdown['measure']) =>
  measure === 'orders' ? count : Number(numberText(revenue ?? 0));
export const revenueText = ({ revenue, currency }: Figure) => amountText(revenue, currency);

const format = (options: Intl.DateTimeFormatOptions) =>
  new Intl.DateTimeFormat(undefined, { ...options, timeZone: 'UTC' });
const SHORT = {
  day: format({ day: 'numeric', month: 'short' }),
  month: format({ month: 'short', year: 'numeric' }),
};

export function OverTime({
  figures,
  measure,
  listOf,
  unit,
  period,
}: Breakdown & { unit: Unit; period: Period }) {
  const [, navigate] = useLocation();
  const [isListed, setListed] = useState(false);
  const title = `${measure === 'orders' ? 'Orders' : 'Revenue'} by ${unit}`;
  const hrefOf = ({ key }: Figure) => listOf({ when: null, ...daysOf(key!, period) });
  const shortOf = ({ key }: Figure) => SHORT[unit].format(new Date(key!));
  const labelOf = (figure: Figure) => (unit === 'day' ? dayText(figure.key!) : shortOf(figure));
  const all = withoutGaps(figures, unit, period);
  const points = all.map((figure) => ({
    label: labelOf(figure),
    shortLabel: shortOf(figure),
    value: sizeOf(figure, measure),
    texts: [revenueText(figure), counted(figure.count, 'order')].filter(Boolean),
    open: () => navigate(hrefOf(figure)),
  }));

  return (
    <Card
      title={title}
      className="over-time"
      tools={
        <button className="quiet" aria-expanded={isListed} onClick={() => setListed(!isListed)}>
          {isListed ? 'Hide' : 'Show'} the figures
        </button>
      }
    >
      <div className="chart" role="img" aria-label={`${title}, as a bar chart`}>
        <Suspense fallback={<Skeleton rows={6} />}>
          <TimeChart points={points} isWhole={measure === 'orders'} />
        </Suspense>
      </div>
      {isListed && (
        <Table
          label={title}
          rows={all.filter(({ count }) => count > 0).reverse()}
          keyOf={({ key }) => key!}
          columns={[
            {
              title: unit === 'day' ? 'Day' : 'Month',
              cell: (figure) => <Link href={hrefOf(figure)}>{labelOf(figure)}</Link>,
            },
            { title: 'Orders', kind: 'number', cell: ({ count }) => countText(count) },
            { title: 'Revenue', kind: 'number', cell: revenueText },
          ]}
        />
      )}
    </Card>
  );
}

const SHARES_AT_ONCE = 12;

/** `name` is the facet of the order list that picks one of the figures. */
export function Shares({
  title,
  name,
  textOf,
  figures,
  measure,
  listOf,
}: Breakdown & { title: string; name: string; textOf: (key: string) => string }) {
  const [shown, setShown] = useState(SHARES_AT_ONCE);
  const sorted = figures.toSorted((one, other) => sizeOf(other, measure) - sizeOf(one, measure));
  const largest = Math.max(...sorted.map((figure) => sizeOf(figure, measure)), 0);
  return (
    <Card title={title}>
      {sorted.length === 0 && <p className="muted">None.</p>}
      <ul className="shares">
        {sorted.slice(0, shown).map((figure) => (
          <li key={JSON.stringify(figure.key)}>
            <Link href={listOf(figure.key === null ? { [name]: null, no: name } : { [name]: figure.key })}>
              <bdi>{figure.key === null ? 'None' : textOf(figure.key)}</bdi>{' '}
              <span className="muted">{counted(figure.count, 'order')}</span>{' '}
              <strong>{revenueText(figure)}</strong>
              <progress aria-hidden max={largest || 1} value={Math.max(0, sizeOf(figure, measure))} />
            </Link>
          </li>
        ))}
      </ul>
      {sorted.length > shown && (
        <button onClick={() => setShown(shown + 100)}>
          Show more ({countText(sorted.length - shown)} left)
        </button>
      )}
    </Card>
  );
}
