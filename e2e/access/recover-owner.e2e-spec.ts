import { startOrdna } from '#testing';
import { cliOf } from '../cli/cli-process.js';
import { createPrincipal, login, signIn, statusOfMe, tablesHolding } from '../iam/iam-api.js';

let ordna;
beforeAll(async () => {
  ordna = await startOrdna({ replicas: { 'search-indexer': 0 }, env: { ORDNA_SIGN_IN_FAILURES: '1' } });
});
afterAll(() => ordna?.stop());

const recover = (...args) => cliOf(ordna).run(['recover-owner', ...args], { env: ordna.environment });

test('gives an owner who is locked out a new password and token, and ends what they had', async () => {
  const old = ordna.credentials;
  const session = await signIn(ordna, old);
  await login(ordna, { ...old, password: 'forgotten' });
  expect((await login(ordna, old)).status).toBe(429);

  const owner = JSON.parse((await recover()).stdout);
  expect(owner).toMatchObject({ url: ordna.url, email: old.email });
  const clients = [session, ordna.owner, ordna.client(owner.token)];
  expect(await Promise.all(clients.map(statusOfMe))).toEqual([401, 401, 200]);
  expect((await signIn(ordna, owner)).passwordChangeRequired).toBe(false);
  expect((await login(ordna, old)).status).toBe(401);
  expect(await tablesHolding(ordna.database, owner.password)).toEqual([]);
});

test('among several owners it needs to be told which, and takes nobody but an active owner', async () => {
  const first = ordna.client(JSON.parse((await recover()).stdout).token);
  const roles = ['system:owner'];
  const [second, suspended] = [
    await createPrincipal(first, { roles }),
    await createPrincipal(first, { roles }),
  ];
  await first.post(`${suspended.path}/suspend`);
  const clerk = await createPrincipal(first);

  for (const args of [[], ['--email', clerk.email], ['--email', suspended.email]])
    expect(await recover(...args)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(second.email),
    });
  const { token } = JSON.parse((await recover('--email', second.email.toUpperCase())).stdout);
  expect((await ordna.client(token).get('/resources/me')).body.id).toBe(second.id);
  expect(await statusOfMe(first)).toBe(200);
});
