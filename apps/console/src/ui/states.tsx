import './states.css';
import { isOrdnaError, type OrdnaErrorCode } from '#client';
import type { ReactNode } from 'react';
import { Icon, type IconName } from './icon.js';

/** Replacements for the API messages that are too technical for the console's users. */
const PLAIN_MESSAGES: Partial<Record<OrdnaErrorCode, string>> = {
  UNREACHABLE: 'Ordna does not answer. Check that it is running, and that you are connected.',
  CONFLICT: 'Someone has changed this since you opened it. Cancel, and start again from what it is now.',
};

export function messageOf(error: Error): string {
  return (isOrdnaError(error) && PLAIN_MESSAGES[error.code]) || error.message;
}

export function Empty({
  icon = 'inbox',
  title,
  children,
}: {
  icon?: IconName;
  title: string;
  children?: ReactNode;
}) {
  return (
    <div className="state">
      <Icon name={icon} />
      <strong>{title}</strong>
      {children}
    </div>
  );
}

export function Failure({ error, onRetry }: { error: Error; onRetry?: () => unknown }) {
  return (
    <div className="state bad" role="alert">
      <Icon name="alert" />
      <strong>That did not work</strong>
      <p>{messageOf(error)}</p>
      {onRetry && <button onClick={() => onRetry()}>Try again</button>}
    </div>
  );
}

export function Skeleton({ rows = 3 }: { rows?: number }) {
  return (
    <div className="skeleton" role="status" aria-label="Loading">
      {Array.from({ length: rows }, (_, row) => (
        <div key={row} />
      ))}
    </div>
  );
}

interface LoadedProps<Data> {
  query: { data: Data | undefined; error: Error | null; refetch: () => unknown };
  rows?: number;
  children: (data: Data) => ReactNode;
}

/** Renders a query's data, or else its error or a loading skeleton. */
export function Loaded<Data>({ query, rows, children }: LoadedProps<Data>) {
  if (query.error) return <Failure error={query.error} onRetry={query.refetch} />;
  return query.data === undefined ? <Skeleton rows={rows} /> : children(query.data);
}
