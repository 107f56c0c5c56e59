import { createOrder, startOrdna, startServers } from '#testing';
import { execFileSync } from 'node:child_process';
import { appendFileSync, chmodSync, chownSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expectWorking, logOfStart, numbersFound } from './checks.js';
import { administer } from './postgres-servers.js';

let servers;
beforeAll(async () => (servers = await startServers({ postgres: true, nats: true })));
afterAll(() => servers?.stop());

async function createDatabase(name, clauses = '') {
  await administer(servers.postgres.url, `create database ${name} template template0 ${clauses}`);
  return new URL(`/${name}`, servers.postgres.url).href;
}

const startOn = (url) =>
  logOfStart('actors', { ORDNA_DATABASE_URL: url, ORDNA_NATS_URL: servers.nats.url }, /Waiting for/);

async function withOrdnaOn(url, work) {
  const ordna = await startOrdna({ servers, databaseUrl: url });
  await work(ordna).finally(() => ordna.stop());
}

test.each([
  ['C', "locale 'C'"],
  ['Turkish', "locale 'C' locale_provider icu icu_locale 'tr-TR'"],
])(
  'under the locale %s, with pg_trgm in another schema, case is ignored and search works',
  async (name, clauses) => {
    const url = await createDatabase(name.toLowerCase(), clauses);
    await administer(url, 'create schema "Our extensions"; create extension pg_trgm schema "Our extensions"');
    await withOrdnaOn(url, async (ordna) => {
      const address = { type: 'setInvoiceAddress', name: 'IRIS ΝΙΚΟΣ MÜLLER-ŁĘCKA' };
      await ordna.owner.actor('order', 'new', [createOrder('A1', address)]);
      for (const test of ["contains 'müller'", "contains 'νικος'", "startsWith 'iris'", "endsWith 'łęcka'"]) {
        expect(await numbersFound(ordna.owner, { filter: `invoiceAddress.name ${test}` })).toEqual(['A1']);
      }
      await expectWorking(ordna);
    });
  },
);

test.each(['LATIN1', 'SQL_ASCII'])(
  'the encoding %s is refused at the start, with the remedy',
  async (encoding) => {
    const url = await createDatabase(encoding.toLowerCase(), `encoding '${encoding}' locale 'C'`);
    expect(await startOn(url)).toEqual({
      outcome: 'ended',
      log: expect.stringMatching(/encoding \w+.*ENCODING 'UTF8'/),
    });
    expect(await administer(url, `select from pg_tables where schemaname = 'public'`)).toEqual([]);
  },
);

test.each([
  ['a closed port', { port: '1' }, 'waiting', 'Waiting for PostgreSQL: ECONNREFUSED'],
  ['a wrong password', { password: 'wrong' }, 'ended', 'refuses the user name or password'],
  ['a missing database', { pathname: '/none' }, 'ended', 'does not exist'],
  ['TLS that is not offered', { search: 'sslmode=require' }, 'ended', 'does not offer TLS'],
])('a start with %s says so', async (_fault, change, outcome, reason) => {
  const url = Object.assign(new URL(servers.postgres.url), change).href;
  expect(await startOn(url)).toEqual({ outcome, log: expect.stringContaining(reason) });
});

describe('with a certificate from a private authority', () => {
  let url, authority;
  beforeAll(async () => {
    const data = servers.postgres.dataFolder;
    const certify = (name, subject, ...more) => {
      const key = '-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes';
      const words = `req -x509 -days 2 ${key} -keyout ${name}.key -out ${name}.crt -subj /CN=${subject}`;
      execFileSync('openssl', [...words.split(' '), ...more], { cwd: data, stdio: 'ignore' });
      for (const file of [`${name}.key`, `${name}.crt`].map((each) => join(data, each))) {
        chownSync(file, statSync(data).uid, statSync(data).gid);
        chmodSync(file, 0o600);
      }
    };
    certify('authority', 'Authority');
    certify('server', 'localhost', '-CA', 'authority.crt', '-CAkey', 'authority.key');
    authority = join(data, 'authority.crt');
    appendFileSync(join(data, 'postgresql.auto.conf'), 'ssl = on\n');
    await servers.postgres.stop();
    await servers.postgres.start();
    url = await createDatabase('encrypted');
  });

  test('sslmode=require still verifies it, and the message says what to set', async () => {
    expect(await startOn(`${url}?sslmode=require`)).toEqual({
      outcome: 'ended',
      log: expect.stringMatching(/^\{.*sslrootcert=FILE/),
    });
    expect(await startOn(`${url}?sslmode=require&sslrootcert=${authority}`)).toEqual({
      outcome: 'ended',
      log: expect.stringContaining('uselibpqcompat=true&sslmode=verify-ca'),
    });
  });

  test('each remedy works, for every connection', async () => {
    const onlyTheAuthority = `${url}?uselibpqcompat=true&sslmode=verify-ca&sslrootcert=${authority}`;
    expect((await startOn(onlyTheAuthority)).outcome).toBe('started');
    const byName = `${url.replace('127.0.0.1', 'localhost')}?sslmode=require&sslrootcert=${authority}`;
    await withOrdnaOn(byName, async (ordna) => {
      await expectWorking(ordna);
      const plain = `select application_name from pg_stat_ssl join pg_stat_activity using (pid)
                      where datname = 'encrypted' and not ssl and backend_type = 'client backend'`;
      expect(await administer(servers.postgres.url, plain)).toEqual([]);
    });
  });
});
