import { createOrder, waitFor } from '#testing';
import { answerWithin, HANG_MS } from './patient-client.js';
import { searchFor } from './traffic.js';

/** Less than the bus waits for a silent service, so a 503 that only came from that wait is too late. */
const PROMPT_MS = 8000;
export const RECOVERY_MS = 90_000;
/** One good answer could come from the only replica or node that still works. */
const ANSWERS_IN_A_ROW = 3;

const REQUESTS = {
  write: (client) => client.post('/resources/actors/order/new', [createOrder()]),
  query: (client) => client.post('/resources/graph', [{ edge: 'orders', limit: 1 }]),
  search: (client) => client.post('/resources/graph', searchFor('lantern')),
  /** The client sends the position of its write along with the search. */
  async 'fresh search'(client) {
    const written = await REQUESTS.write(client);
    return written.status === 200 ? REQUESTS.search(client) : written;
  },
  signals: (client) => client.get('/resources/signals'),
  mail: (client) => client.post('/resources/sendings', {}),
};

function newClient(ordna) {
  const url = ordna.urls.find((_, replica) => ordna.service('gateway', replica).pid);
  return ordna.client(ordna.credentials.token, url);
}

const ask = (ordna, kind) => REQUESTS[kind](newClient(ordna));

/** A session's lease outlasts `iam` by a few seconds, so the first answers may still be good. */
export async function expectRefused(ordna, kind) {
  const refusal = await waitFor(async () => {
    const answer = await answerWithin(PROMPT_MS, ask(ordna, kind));
    return answer?.status !== 200 && { kind, status: answer?.status };
  });
  expect(refusal).toEqual({ kind, status: 503 });
}

/** Allows no 503. */
export async function expectServed(ordna, kind) {
  for (let asked = 0; asked < ANSWERS_IN_A_ROW; asked++) {
    const answer = await answerWithin(HANG_MS, ask(ordna, kind));
    if (answer?.status !== 200) throw new Error(`The ${kind} got ${answer?.text ?? 'no answer'}`);
  }
}

/**
 * Allows 503s first, while another replica or node takes over. A fresh search that finds the index behind
 * asks again for the same write: on a busy machine the index can trail every new write by more than one wait.
 */
export async function expectResumed(ordna, kind, limitMs = HANG_MS) {
  let inARow = 0;
  let waitingWriter;
  const status = await waitFor(async () => {
    const client = waitingWriter ?? newClient(ordna);
    const request = REQUESTS[waitingWriter ? 'search' : kind];
    waitingWriter = undefined;
    const { status, text, body } = await request(client);
    if (client.position && body?.error?.code === 'INDEX_BEHIND') {
      waitingWriter = client;
      throw new Error(`A write is not yet searchable: ${text}`);
    }
    inARow = status === 200 ? inARow + 1 : 0;
    if (status === 503) throw new Error(`The ${kind} is refused: ${text}`);
    return (status !== 200 || inARow === ANSWERS_IN_A_ROW) && status;
  }, limitMs);
  expect({ kind, status }).toEqual({ kind, status: 200 });
}

export const expectRecovered = (ordna) => expectResumed(ordna, 'fresh search', RECOVERY_MS);

export async function expectHealthy(ordna) {
  await waitFor(async () => {
    for (const url of ordna.urls) {
      expect((await ordna.client(undefined, url).get('/health/ready')).body.down).toEqual([]);
    }
    const { signals } = (await ordna.owner.get('/resources/signals')).body;
    expect(signals.filter(({ severity }) => severity === 'error')).toEqual([]);
    return true;
  }, RECOVERY_MS);
}
