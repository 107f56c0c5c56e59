/**
 * Makes a graph query on the bus a step of a live query. In the first request it is empty. Each reply has it too, and
 * a request that sends that value back is answered only once the answer differs. Clients never see it.
 */
export const LIVE_HEADER = 'ordna-live';

/** In a reply to such a request: a digest of the answer. */
export const DIGEST_HEADER = 'ordna-digest';

/** In a reply to such a request: `query` or `subscription`, if the request was GraphQL. */
export const OPERATION_HEADER = 'ordna-operation';
