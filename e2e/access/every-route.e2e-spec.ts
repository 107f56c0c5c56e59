import { ROUTES } from '#contracts';
import { create, startOrdna } from '#testing';
import * as fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { unique } from '../iam/iam-api.js';
import { buildWorld, changeHiddenData, FIXED_GRANTS, grants, rightsFor } from './hidden-world.js';
import { MUST_DIFFER, PROBES } from './route-probes.js';
import { define, give, GIFT_EDGE, REPAIRS, textField } from './shop.js';

/** What is drawn anew or read from the clock for each answer. ETags are among what the manual says must differ. */
const FRESH = new Set(
  `etag token accessToken refreshToken sessionId temporaryPassword secret clientSecret sendingId jobId uri qrCode
   expiresAt passwordExpiresAt suspendedAt lastActiveAt lastModified updatedAt timestamp cursor`.split(/\s+/),
);

let ordna, user;
beforeAll(async () => {
  ordna = await startOrdna();
  await define(ordna.owner, {
    'graph/strictFilters': true,
    'actors/ticket/types/repair': REPAIRS,
    'graph/order/fields/grade': { ...textField('grade'), type: 'enum' },
    'graph/order/fields/giftSku': textField('giftSku'),
    'graph/order/edges/gift': GIFT_EDGE,
  });
  await ordna.owner.actor('sku', 'MUG', [create({ name: 'Mug' })]);
  user = await ordna.userWith([]);
});
afterAll(() => ordna?.stop());

/** A history must tell that something changed. Left of it here are the values that it shows. */
function valuesOf(checkpoints) {
  const isValueless = (event) =>
    Object.keys(event).every((key) => /^(type|v|deliveryId|orderLineId)$/.test(key));
  const tellsState = ({ type }) => /(Confirmed|Cancelled|Completed|Rejected|[lL]inked)$/.test(type);
  return checkpoints.flatMap(({ events }) =>
    events.filter((event) => tellsState(event) || !isValueless(event)),
  );
}

function comparable(route, { status, body, text, headers }) {
  // Probes delete and make again the identities, roles and signals that they work on.
  const isFresh = (key) =>
    FRESH.has(key) || (/\/(iam|signals)/.test(route) && /^(createdAt|\w+Cursor)$/.test(key));
  const replacer = (key, value) =>
    key === 'getCheckpoints' ? valuesOf(value) : isFresh(key) ? undefined : value;
  return [status, headers.get('total-count'), body === undefined ? text : JSON.stringify(body, replacer)];
}

test('every route is probed, or is listed here and in the manual as one that must differ', () => {
  const covered = [...Object.keys(PROBES), ...Object.keys(MUST_DIFFER)];
  expect(covered.sort()).toEqual(ROUTES.map(({ method, path }) => `${method} ${path}`).sort());
  const manual = readFileSync('docs/access.md', 'utf8');
  const inManual = (route) =>
    manual.includes(route.split(' ')[1].replace(':node', 'NODE').replace(/:\w+/, 'ID'));
  expect(Object.keys(MUST_DIFFER).filter((route) => !inManual(route))).toEqual([]);
});

test('data that a caller may not read never changes their answers, on any route', async () => {
  const succeeded = new Set();
  async function answersIn(world, secret) {
    user.position = ordna.owner.position;
    const answers = {};
    for (const [route, probe] of Object.entries(PROBES)) {
      for (const [at, request] of probe(world).entries()) {
        const answer = await request();
        expect([route, answer.status < 500, answer.text]).toEqual([
          route,
          true,
          expect.not.stringContaining(secret),
        ]);
        if (answer.status < 300) succeeded.add(route);
        answers[`${route} #${at}`] = comparable(route, answer);
      }
    }
    return answers;
  }

  const property = fc.asyncProperty(grants, async (drawn) => {
    const secret = unique('secret');
    const world = { ...(await buildWorld(ordna.owner)), ordna, user, isManager: drawn.isManager };
    await give(ordna, user, rightsFor(drawn, world));
    const before = await answersIn(world, secret);
    await changeHiddenData(ordna.owner, world, drawn, secret);
    expect(await answersIn(world, secret)).toEqual(before);
  });
  const examples = FIXED_GRANTS.map((fixed) => [fixed]);
  await fc.assert(property, { seed: 14, numRuns: 5, examples, endOnFailure: true });
  expect(Object.keys(PROBES).filter((route) => !succeeded.has(route) && !PROBES[route].isRefused)).toEqual(
    [],
  );
}, 300_000);
