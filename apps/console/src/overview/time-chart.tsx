import { Bar, BarChart, CartesianGrid, ResponsiveContainer, Tooltip, XAxis, YAxis } from 'recharts';

export interface Point {
  label: string;
  shortLabel: string;
  /** Only the bar's height. The texts are exact. */
  value: number;
  texts: string[];
  open: () => void;
}

const compact = new Intl.NumberFormat(undefined, { notation: 'compact', maximumFractionDigits: 2 });
const AXIS = { tickLine: false, axisLine: false, tick: { fill: 'var(--muted)', fontSize: 12 } };

export default function TimeChart({ points, isWhole }: { points: Point[]; isWhole: boolean }) {
  const open = (_bar: unknown, at: number) => points[at]?.open();
  return (
    <ResponsiveContainer height={260}>
      {/* The table under the chart serves the keyboard and screen readers. */}
      <BarChart data={points} accessibilityLayer={false} barCategoryGap="14%" margin={{ top: 8, right: 8 }}>
        <CartesianGrid vertical={false} stroke="var(--line)" />
        <XAxis
          {...AXIS}
          dataKey="label"
          minTickGap={24}
          tickFormatter={(label: string) =>
            points.find((point) => point.label === label)?.shortLabel ?? label
          }
        />
        <YAxis
          {...AXIS}
          width="auto"
          niceTicks="snap125"
          allowDecimals={!isWhole}
          tickFormatter={(value: number) => compact.format(value)}
        />
        <Tooltip
          isAnimationActive={false}
          cursor={{ fill: 'var(--sunken)' }}
          content={({ label }) => <Tip point={points.find((point) => point.label === label)} />}
        />
        <Bar
          dataKey="value"
          fill="var(--accent)"
          radius={[3, 3, 0, 0]}
          maxBarSize={56}
          isAnimationActive={false}
          cursor="pointer"
          onClick={open}
        />
      </BarChart>
    </ResponsiveContainer>
  );
}

function Tip({ point }: { point: Point | undefined }) {
  if (!point) return null;
  return (
    <div className="card chart-tip">
      <strong>{point.label}</strong>
      {point.texts.map((text) => (
        <p key={text}>{text}</p>
      ))}
    </div>
  );
}
