import type { Connection } from '#client';
import type { ReactNode } from 'react';
import { useParameters, type Changes } from '../ui/address-bar.js';
import { Pager } from '../ui/split-view.js';

interface Props {
  page: Connection<unknown>;
  summary: ReactNode;
  also?: Changes;
}

/** The graph's `hasMore` speaks only of the direction in which the page was asked for. */
export function GraphPager({ page: { hasMore, firstCursor, lastCursor }, ...pager }: Props) {
  const { after, before } = useParameters();
  return (
    <Pager
      {...pager}
      before={after || (before && hasMore) ? firstCursor : null}
      after={before || hasMore ? lastCursor : null}
    />
  );
}
