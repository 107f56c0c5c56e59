import { Link } from 'wouter';
import { PeriodMenu } from '../listing/period-menu.js';
import { periodOf, TIME_ZONE, type Period } from '../listing/period.js';
import { useLive } from '../session/live-query.js';
import { useViewer } from '../session/viewer.js';
import { changeList, queryString, useAllParameters, useParameters, type Changes } from '../ui/address-bar.js';
import { Page } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';
import { counted, inWords } from '../ui/wording.js';
import { OverTime, revenueText, Shares } from './breakdowns.js';
import { figuresOf, overviewQueries, seesRevenue, type Answer, type Figure } from './figures.js';
import './overview.css';

export function OverviewPage() {
  const viewer = useViewer();
  const parameters = useAllParameters();
  const period = periodOf(parameters, '30d');
  const query = useLive<Answer>(overviewQueries(viewer, period));
  const measure = parameters.get('measure') === 'orders' || !seesRevenue(viewer) ? 'orders' : 'revenue';

  const tools = (
    <>
      <PeriodMenu period={period} onChange={changeList} namesAllTime />
      {seesRevenue(viewer) && (
        <div className="tabs" role="group" aria-label="Measure">
          {['revenue', 'orders'].map((each) => (
            <button key={each} aria-pressed={each === measure} onClick={() => changeList({ measure: each })}>
              {inWords(each)}
            </button>
          ))}
        </div>
      )}
    </>
  );
  return (
    <Page title="Overview" tools={tools}>
      <Loaded query={query} rows={10}>
        {(answer) => <Figures answer={answer} period={period} measure={measure} />}
      </Loaded>
    </Page>
  );
}

function Figures({
  answer: { kept, all },
  period,
  measure,
}: {
  answer: Answer;
  period: Period;
  measure: 'revenue' | 'orders';
}) {
  const { currency: asked } = useParameters();
  const states = figuresOf(all, 'states');
  const totals = figuresOf(kept, 'totals')!
    .filter(({ count }) => count > 0)
    .sort((one, other) => other.count - one.count);
  // A currency in which every order is cancelled still has figures by state.
  for (const { currency } of states ?? [])
    if (!totals.some((total) => total.currency === currency))
      totals.push({ key: null, currency, count: 0, revenue: 0 });
  const chosen = totals.find(({ currency }) => (currency ?? 'none') === asked) ?? totals[0];
  if (!chosen) {
    return (
      <div className="card">
        <Empty icon="chart" title="No orders in this period">
          {(period.from ?? period.to) && (
            <button onClick={() => changeList({ when: 'all', from: null, to: null })}>Show all time</button>
          )}
        </Empty>
      </div>
    );
  }

  const { currency } = chosen;
  const counts = {
    ...period.parameters,
    currency,
    no: currency === null ? 'currency' : null,
    state: states && ['pending', 'confirmed'],
  };
  const listOf = (changes: Changes) => `/${queryString({ ...counts, ...changes })}`;
  const breakdown = (figures: Figure[]) => ({
    figures: figures.filter((figure) => figure.currency === currency),
    measure,
    listOf,
  });
  const unit = kept!.aggregates!.day ? 'day' : 'month';
  const channels = figuresOf(kept, 'channels');
  const isCut = [kept, all].some((page) =>
    Object.values(page?.aggregates ?? {}).some(({ hasMore }) => hasMore),
  );

  return (
    <>
      {isCut && (
        <p className="note">There are too many groups to show all of them. Choose a shorter period.</p>
      )}
      <div className="totals" role="group" aria-label="Currency">
        {totals.map((total) => (
          <button
            key={total.currency ?? ''}
            className="card"
            aria-pressed={total === chosen}
            onClick={() => changeList({ currency: total.currency ?? 'none' })}
          >
            <span className="muted">
              {total.currency === null ? 'Hidden currency' : (total.currency ?? 'All currencies')}
            </span>{' '}
            <strong>{revenueText(total) || counted(total.count, 'order')}</strong>{' '}
            {revenueText(total) && <span className="muted">{counted(total.count, 'order')}</span>}
          </button>
        ))}
      </div>
      <OverTime {...breakdown(figuresOf(kept, unit)!)} unit={unit} period={period} />
      <div className="side-by-side breakdowns">
        {channels && <Shares {...breakdown(channels)} title="By channel" name="channel" textOf={String} />}
        {states && <Shares {...breakdown(states)} title="By state" name="state" textOf={inWords} />}
      </div>
      <p className="hint">
        {states ? 'Cancelled orders count only under “By state”. ' : 'Cancelled orders count too. '}
        Days are those of {TIME_ZONE}.{' '}
        <Link href={listOf({})}>List these {counted(chosen.count, 'order')}</Link>
      </p>
    </>
  );
}
