import { ACTOR_TYPES } from '#contracts';
import { bodyOf, startOrdna } from '#testing';
import * as fc from 'fast-check';
import { once } from 'node:events';
import { WebSocket } from 'ws';
import { damaged, ROUNDS, SEED } from '../../apps/cli/src/import/damage.spec-helper.js';
import { startReceiver } from '../changes/support/copies.js';
import { defineModel, knownValues } from './known-values.js';
import { oauthValues } from './oauth-values.js';
import { nearly } from './odd-values.js';
import { FORM, requestsFor, send } from './requests.js';
import { valuesOf } from './schema-values.js';

const REQUESTS_PER_ROUND = 30;
const HAS_RICH_BODY =
  /^post \/resources\/(graph|graph\/query|actors\/.*)$|^put .*registry|^post \/oauth\/token/;
// These succeed only with a secret or a job that a generated request cannot know.
const NEEDS_MORE =
  /\/auth\/(login|refresh|password\/reset|providers\/)|\/me\/(password|second-factor)|\/oauth\/(sign-in|authorize\/)|{sessionId}|{jobId}/;

let ordna, description, clerk, receiver;
beforeAll(async () => {
  receiver = Object.assign(await startReceiver(), { respond: () => 503 });
  const env = {
    ORDNA_LIMIT_INDEX_WAIT_MS: '500',
    ORDNA_SIGN_IN_ACCOUNTS: '100000',
    ORDNA_WEBHOOK_ALLOW: receiver.url.replace('/hook', ''),
  };
  ordna = await startOrdna({ env });
  description = bodyOf(await ordna.client().get('/openapi.json'));
  await defineModel(ordna.owner);
  const aces = ['channelKey@graph', 'channelKey@actors', 'iam:read', 'registry/graph:read', 'signals/shop'];
  clerk = await ordna.userWith(aces, { channelKey: ['WEB'] });
});
afterAll(() => Promise.all([ordna.stop(), receiver.stop()]));

it(
  'every route answers generated requests, and refuses bad ones in the error form',
  async () => {
    const faults = [];
    const neverReached = [];
    let seed = SEED * 1_000_000;
    for (const operation of operations()) {
      const name = `${operation.method} ${operation.path}`;
      const statuses = [];
      for (let round = 0; round < ROUNDS * (HAS_RICH_BODY.test(name) ? 2 : 1); round++) {
        const { known, callers } = await (operation.requestBody?.content[FORM]
          ? asClient()
          : asUsers(operation));
        const requests = requestsFor(operation, valuesOf(description, known));
        for (const request of await fc.sample(requests, { seed: seed++, numRuns: REQUESTS_PER_ROUND })) {
          if (namesAnotherReceiver(request)) continue;
          const answer = await send(callers[statuses.length % callers.length], request);
          statuses.push(answer.status);
          if (!isProper(request, answer)) faults.push(JSON.stringify({ answer, request }).slice(0, 1500));
        }
      }
      if (statuses.every((status) => status >= 400) && !NEEDS_MORE.test(name)) neverReached.push(name);
    }
    expect({ faults, neverReached }).toEqual({ faults: [], neverReached: [] });
    expect(ordna.logs().filter(({ level }) => level === 'error' || level === 'fatal')).toEqual([]);
  },
  ROUNDS * 240_000,
);

it(
  'the GraphQL socket answers or closes on generated messages, and its gateway lives on',
  async () => {
    const init = {
      type: 'connection_init',
      payload: { headers: { authorization: `Bearer ${ordna.owner.token}` } },
    };
    const query = 'subscription ($n: Int) { orders(limit: $n) { nodes { orderNumber } } }';
    const subscribe = {
      type: 'subscribe',
      id: '1',
      payload: { query, variables: { n: 1 }, operationName: null },
    };
    const messages = [subscribe, { type: 'complete', id: '1' }, { type: 'ping', payload: {} }];
    const mangled = (given) =>
      fc
        .oneof(fc.constantFrom(...given), nearly(fc.constantFrom(...given)))
        .map((message) => JSON.stringify(message) ?? '');
    const later = fc.oneof(
      { arbitrary: mangled(messages), weight: 4 },
      damaged(messages.map((each) => JSON.stringify(each))),
    );
    const talks = fc.tuple(mangled([init]), fc.array(later, { maxLength: 4 }));
    const closeCodes = new Set();
    for (const [first, rest] of await fc.sample(talks, { seed: SEED, numRuns: 100 * ROUNDS })) {
      const socket = new WebSocket(`${ordna.url.replace('http', 'ws')}/graphql`, 'graphql-transport-ws');
      const closed = once(socket, 'close');
      const answerTo = (message) => Promise.race([closed, (socket.send(message), once(socket, 'message'))]);
      await once(socket, 'open');
      await answerTo(first);
      for (const message of rest) socket.send(message);
      await answerTo('{"type":"ping"}');
      socket.close(1000);
      closeCodes.add((await closed)[0]);
    }
    expect([...closeCodes].filter((code) => code !== 1000 && !(code >= 4400 && code < 4500))).toEqual([]);
    expect(closeCodes).toContain(1000);
    expect(ordna.logs().filter(({ level }) => level === 'error' || level === 'fatal')).toEqual([]);
  },
  ROUNDS * 60_000,
);

/** An actor route counts once for each type of actor, with the messages of that type. */
function operations() {
  const all = Object.entries(description.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ ...operation, method, path })),
  );
  const ofType = (operation, actorType, at) => {
    const narrowed = JSON.stringify(operation, (_key, value) =>
      value?.anyOf?.length === ACTOR_TYPES.length ? value.anyOf[at] : value,
    );
    return { ...JSON.parse(narrowed), path: operation.path.replace('{type}', actorType), actorType };
  };
  return all.flatMap((operation) =>
    operation.path.includes('/actors/{type}')
      ? ACTOR_TYPES.map((type, at) => ofType(operation, type, at))
      : operation,
  );
}

/** A generated URL could be anybody's, and Ordna would look it up and post to it. */
function namesAnotherReceiver({ path, body }) {
  const [, written = '""'] = /"(?:url|issuer)":("(?:[^"\\]|\\.)*")/.exec(String(body)) ?? [];
  const { host } = URL.parse(JSON.parse(written)) ?? {};
  return /\/(webhooks|providers)/.test(path) && Boolean(host) && host !== new URL(receiver.url).host;
}

async function asUsers({ path, actorType }) {
  const known = await knownValues(ordna.owner, path, actorType, receiver.url);
  return { known, callers: await Promise.all([ordna.owner, ordna.owner, clerk].map(withOwnSession)) };
}

/** A client sends its secret as HTTP Basic, or else in the form. */
async function asClient() {
  const { known, authorization } = await oauthValues(ordna);
  const { url } = ordna;
  return { known, callers: [{ url, authorization }, { url, authorization }, { url }] };
}

/** A generated request may end the session that sends it. */
async function withOwnSession(client) {
  const { token } = bodyOf(await client.post('/resources/me/tokens', { description: 'Generated' }));
  return { url: ordna.url, authorization: `Bearer ${token}` };
}

function isProper({ path }, { status, type, text }) {
  if (status < 400) return true;
  const error = type.includes('json') ? JSON.parse(text).error : undefined;
  // OAuth has its own error form, and pages for people.
  if (
    /^\/(oauth|\.well-known|auth\/providers)\//.test(path) &&
    (type.includes('html') || typeof error === 'string')
  )
    return status < 500;
  return typeof error?.message === 'string' && (status < 500 || error.code === 'INDEX_BEHIND');
}
