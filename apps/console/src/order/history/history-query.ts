import type { Checkpoint } from '#client';
import { queryOptions } from '@tanstack/react-query';
import { client } from '../../session/client.js';
import { readHistory } from './read-history.js';

const PAGE_SIZE = 50;

export const historyQuery = (filter: string, reference: string, currency: string | undefined) =>
  queryOptions({
    queryKey: ['of order', filter, 'history', reference],
    async queryFn({ signal }) {
      const all: Checkpoint[] = [];
      for (;;) {
        const body = { after: all.at(-1)?.checkpointId, limit: PAGE_SIZE };
        const { data } = await client.actors.send('order', reference, [{ type: 'getCheckpoints', body }], {
          signal,
        });
        const page = data.getCheckpoints as Checkpoint[];
        all.push(...page);
        if (page.length < PAGE_SIZE) return readHistory(all, currency);
      }
    },
  });
