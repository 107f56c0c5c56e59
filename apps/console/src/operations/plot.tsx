import { countText } from '../ui/wording.js';
import { PLOTTED_MS, type Sample } from './signal-board.js';

const [WIDTH, HEIGHT] = [240, 32];
const MIN_SPAN_MS = 20_000;

interface Props {
  title: string;
  unit: string;
  measure: 'perSecond' | 'backlog';
  samples: Sample[];
  now: number;
}

/** Draws a step line, because each value holds until the next sample. */
export function Plot({ title, unit, measure, samples, now }: Props) {
  // The span grows with the samples, so that a short job is more than a sliver.
  const span = Math.min(PLOTTED_MS, Math.max(MIN_SPAN_MS, now - (samples[0]?.at ?? now)));
  const xOf = (at: number) => Math.max(0, WIDTH * (1 - (now - at) / span));
  const first = Math.max(
    0,
    samples.findLastIndex(({ at }) => xOf(at) === 0),
  );
  const points = samples.slice(first).map((sample) => ({ x: xOf(sample.at), value: sample[measure] }));
  const peak = Math.max(0, ...points.map(({ value }) => value));
  const yOf = (value: number) => HEIGHT - 1 - (value / (peak || 1)) * (HEIGHT - 3);
  const [start = { x: WIDTH, value: 0 }] = points;
  const steps = points.map(({ x, value }) => `H${x}V${yOf(value)}`).join('');
  const line = `M${start.x} ${yOf(start.value)}${steps}H${WIDTH}`;

  return (
    <figure className={`plot ${measure}`}>
      <figcaption>
        {title} <strong>{countText(points.at(-1)?.value ?? 0)}</strong>
        {unit}
        {peak > 0 && <span>peak {countText(peak)}</span>}
      </figcaption>
      <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} preserveAspectRatio="none" aria-hidden>
        <path className="area" d={`${line}V${HEIGHT}H${start.x}Z`} />
        <path className="line" d={line} />
      </svg>
    </figure>
  );
}
