import { freePort, ManagedProcess } from '#processes';
import { nkeys } from '@nats-io/transport-node';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { firstAnswer } from '../../../libs/servers/src/local-server.js';
import { installNats } from '../../../libs/servers/src/nats-install.js';

const UNLIMITED = { subs: -1, data: -1, payload: -1 };

function jwtOf(subject, issuer, nats) {
  const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
  const claims = {
    iat: Math.floor(Date.now() / 1000),
    iss: issuer.getPublicKey(),
    sub: subject.getPublicKey(),
    nats: { ...nats, version: 2 },
  };
  const signed = `${encode({ typ: 'JWT', alg: 'ed25519-nkey' })}.${encode(claims)}`;
  return `${signed}.${Buffer.from(issuer.sign(new TextEncoder().encode(signed))).toString('base64url')}`;
}

/** A credentials file's text, as `nsc` writes it. */
export function credentialsIn(account, permissions = {}) {
  const user = nkeys.createUser();
  const block = (name, text) => `-----BEGIN ${name}-----\n${text}\n------END ${name}------\n\n`;
  return (
    block('NATS USER JWT', jwtOf(user, account, { type: 'user', ...UNLIMITED, ...permissions })) +
    block('USER NKEY SEED', Buffer.from(user.getSeed()).toString())
  );
}

function makeCertificates(folder) {
  const make = (name, ...more) => {
    const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', `${name}.key`];
    const args = ['req', '-x509', ...key, '-subj', `/CN=${name}`, '-out', `${name}.pem`, ...more];
    execFileSync('openssl', args, { cwd: folder, stdio: 'pipe' });
  };
  const signed = ['-CA', 'ca.pem', '-CAkey', 'ca.key', '-addext', 'basicConstraints=CA:FALSE'];
  make('ca');
  make('other-ca');
  make('server', ...signed, '-addext', 'subjectAltName=IP:127.0.0.1');
  make('client', ...signed);
}

/**
 * A nats-server in operator mode that demands a client certificate from its private authority. `limits` has each
 * account's limits, by a name for it.
 */
export async function startHostedNats(limits) {
  const folder = mkdtempSync(join(tmpdir(), 'ordna-nats-'));
  const path = (name) => join(folder, name);
  const file = (name, text) => (writeFileSync(path(name), text), path(name));
  makeCertificates(folder);

  const operator = nkeys.createOperator();
  const accounts = {};
  const claims = {};
  for (const [name, own] of Object.entries({ system: {}, ...limits })) {
    const account = (accounts[name] = nkeys.createAccount());
    const nats = { type: 'account', limits: { ...UNLIMITED, conn: -1, ...own } };
    claims[account.getPublicKey()] = jwtOf(account, operator, nats);
  }
  const port = await freePort();
  const configuration = {
    listen: `127.0.0.1:${port}`,
    operator: jwtOf(operator, operator, { type: 'operator' }),
    system_account: accounts.system.getPublicKey(),
    resolver: 'MEMORY',
    resolver_preload: claims,
    jetstream: { store_dir: folder },
    tls: { cert_file: 'server.pem', key_file: 'server.key', ca_file: 'ca.pem', verify: true },
  };
  const server = new ManagedProcess({
    name: 'nats',
    folder,
    cwd: folder,
    command: await installNats(),
    args: ['--config', file('nats.conf', JSON.stringify(configuration, null, 2))],
    isReady: async () => (await firstAnswer(port)).startsWith('INFO'),
  });
  await server.start();

  return {
    server,
    accounts,
    path,
    file,
    /** The variables that lead to an account, as a new user. */
    environmentFor: (name, permissions) => ({
      ORDNA_NATS_URL: `tls://127.0.0.1:${port}`,
      ORDNA_NATS_CREDS_FILE: file(`${crypto.randomUUID()}.creds`, credentialsIn(accounts[name], permissions)),
      ORDNA_NATS_CA_FILE: path('ca.pem'),
      ORDNA_NATS_CERT_FILE: path('client.pem'),
      ORDNA_NATS_KEY_FILE: path('client.key'),
    }),
    async stop() {
      await server.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
