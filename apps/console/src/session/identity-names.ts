import { filterText } from '#client';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { client } from './client.js';
import { useViewer } from './viewer.js';

/** Keeps a filter within the server's limit. */
const IDS_PER_QUERY = 200;

/** Gives the name of each of these identities, or undefined where the viewer may not read it. */
export function useIdentityNames(given: (string | null | undefined)[]): (id: string) => string | undefined {
  const viewer = useViewer();
  const { me } = viewer;
  const ids = [...new Set(given.flatMap((id) => id ?? []))]
    .filter((id) => id !== me.id)
    .slice(0, IDS_PER_QUERY);
  const { data } = useQuery({
    queryKey: ['identity names', ids],
    enabled: ids.length > 0 && viewer.reads('identity', 'identityId') && viewer.reads('identity', 'name'),
    placeholderData: keepPreviousData,
    queryFn({ signal }) {
      const filter = `identityId in [${ids.map(filterText).join()}]`;
      return client.graph.page(
        { edge: 'identities', filter, limit: IDS_PER_QUERY, node: { fields: ['identityId', 'name'] } },
        { signal },
      );
    },
  });
  return (id) =>
    id === me.id
      ? (me.name ?? 'You')
      : (data?.nodes.find(({ identityId }) => identityId === id)?.name ?? undefined);
}
