import { isOrdnaError } from '#client';
import { MutationCache, QueryCache, QueryClient } from '@tanstack/react-query';
import { sessionStatus, watchSession } from './client.js';

export const VIEWER_KEY = ['viewer'];

/** The cache of what the API has answered. */
export const queryClient: QueryClient = new QueryClient({
  defaultOptions: {
    queries: {
      // A server on this machine answers while the browser is offline.
      networkMode: 'always',
      retry: (failures, error) => failures < 1 && isOrdnaError(error) && error.isTransient,
      // It copies objects, and a copy of an exact number is no longer one.
      structuralSharing: false,
    },
    mutations: { networkMode: 'always', gcTime: 0 },
  },
  queryCache: new QueryCache({
    onError(error) {
      // The console asks only for what it believes allowed, so the rights or the model have changed.
      if (isOrdnaError(error, 'FORBIDDEN', 'UNKNOWN_FIELD', 'UNKNOWN_EDGE')) void refreshViewer();
    },
  }),
  mutationCache: new MutationCache({
    onSettled: () => queryClient.invalidateQueries(),
  }),
});

export const refreshViewer = () => queryClient.invalidateQueries({ queryKey: VIEWER_KEY });

watchSession(() => {
  if (sessionStatus() !== 'signedIn') queryClient.clear();
});
