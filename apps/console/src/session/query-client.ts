import { isOrdnaError } from '#client';
import { MutationCache, QueryCache, QueryClient } from '@tanstack/react-query';
import { sessionStatus, watchSession } from './client.js';

export const VIEWER_KEY = ['viewer'];

/** The cache of what the API has answered. */
export const queryClient: QueryClient = new QueryClient({
  defaultOptions: {
    queries: {
      // A server on localhost is reachable even when the browser reports being offline.
      networkMode: 'always',
      retry: (failures, error) => failures < 1 && isOrdnaError(error) && error.isTransient,
      // Structural sharing copies objects, which would turn exact numbers into plain objects.
      structuralSharing: false,
    },
    mutations: { networkMode: 'always', gcTime: 0 },
  },
  queryCache: new QueryCache({
    onError(error) {
      // The console asks only for what the viewer may see, so these mean that the rights or the model changed.
      if (isOrdnaError(error, 'FORBIDDEN', 'SECOND_FACTOR_SETUP_REQUIRED', 'UNKNOWN_FIELD', 'UNKNOWN_EDGE'))
        void refreshViewer();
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
