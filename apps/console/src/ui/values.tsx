import './values.css';
import type { ReactNode } from 'react';
import { inWords } from './wording.js';

const GOOD = [
  'confirmed',
  'completed',
  'valid',
  'running',
  'up',
  'active',
  'live',
  'current',
  'succeeded',
  'success',
  'allowed',
];
const BUSY = ['updating', 'rebuilding', 'building', 'open', 'delivering', 'importing'];
const WARNING = ['pending', 'warning', 'reconnecting', 'suspended', 'refused'];
const BAD = ['failed', 'error', 'silent', 'down', 'failing', 'failure'];
const TONES = Object.entries({ good: GOOD, busy: BUSY, warning: WARNING, bad: BAD });

export function Badge({ state }: { state: string }) {
  const [tone = ''] = TONES.find(([, states]) => states.includes(state)) ?? [];
  return <span className={`badge ${tone}`}>{inWords(state)}</span>;
}

const TIME_FORMATS = {
  day: new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' }),
  minute: new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' }),
  clock: new Intl.DateTimeFormat(undefined, { timeStyle: 'medium' }),
};

export function Time({ at, format = 'minute' }: { at: string; format?: keyof typeof TIME_FORMATS }) {
  return (
    <time dateTime={at} title={at}>
      {TIME_FORMATS[format].format(new Date(at))}
    </time>
  );
}

export function Chips({ items }: { items: readonly string[] }) {
  return (
    <span className="chips">
      {items.map((item, at) => (
        <code key={at}>{item}</code>
      ))}
    </span>
  );
}

export type Fact = [label: string, value: ReactNode];

/** Leaves out facts without a value, which includes those that the viewer may not read. */
export function Facts({ facts }: { facts: Fact[] }) {
  const known = facts.filter(([, value]) => Boolean(value));
  if (known.length === 0) return null;
  return (
    <dl className="facts">
      {known.map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Progress({ label, done, total }: { label: string; done: number; total: number }) {
  return <progress aria-label={label} max={total || 1} value={done} />;
}
