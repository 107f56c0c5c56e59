// Usage: pg_virtualenv node e2e/upgrade/dump-store.js NAME
// Saves a store written by this checkout in stores/, with the answers that it gave. The PG variables name
// the server, since the embedded PostgreSQL has no pg_dump. Debian's pg_virtualenv starts one and sets them.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { prepareCheckout } from '../../infra/scripts/checkout.js';

await prepareCheckout();
const { bodyOf, startOrdna, startServers, waitFor } = await import('#testing');
const { fillStore, leaveChangePending, QUESTIONS } = await import('./store-contents.js');

const { addLaterContents, LATER_QUESTIONS } = await import('./later-contents.js');

const [name] = process.argv.slice(2);
const { PGUSER, PGPASSWORD, PGHOST, PGPORT } = process.env;
if (!name || !PGHOST || !PGPORT) throw new Error('Usage: pg_virtualenv node e2e/upgrade/dump-store.js NAME');
const path = join(import.meta.dirname, 'stores', name);
if (existsSync(`${path}.sql.gz`)) throw new Error(`${name} exists, and a released store is never replaced`);

const servers = await startServers({ nats: true });
const receiver = createServer((_, response) => response.writeHead(204).end());
await once(receiver.listen(0, '127.0.0.1'), 'listening');
let ordna;
try {
  const databaseUrl = `postgres://${PGUSER}:${PGPASSWORD}@${PGHOST}:${PGPORT}/postgres`;
  ordna = await startOrdna({
    servers: { urls: { ...servers.urls, databaseUrl } },
    separate: ['search-indexer'],
    env: { ORDNA_WEBHOOK_ALLOW: '127.0.0.1' },
  });
  const secrets = await fillStore(ordna);
  secrets.later = await addLaterContents(ordna, `http://127.0.0.1:${receiver.address().port}/hook`);
  const questions = [...QUESTIONS, ...LATER_QUESTIONS];
  // A question is refused until the indexes that it needs are built.
  const ask = (question) => waitFor(async () => bodyOf(await ordna.owner.request(...question)));
  for (const question of questions) await ask(question);
  await leaveChangePending(ordna);
  const answers = [];
  for (const question of questions) {
    ordna.owner.position = undefined;
    answers.push({ question, answer: await ask(question) });
  }

  // The embedded PostgreSQL, which loads the dump, has no lz4.
  const flags = [
    '--inserts',
    '--no-toast-compression',
    '--no-owner',
    '--no-privileges',
    ordna.environment.ORDNA_DATABASE_URL,
  ];
  const withoutPsqlCommands = String(execFileSync('pg_dump', flags)).replace(/^\\(un)?restrict .*\n/gm, '');
  writeFileSync(`${path}.sql.gz`, gzipSync(withoutPsqlCommands, { level: 9 }));
  // Cursors are opaque, and the address depends on the port. Neither is part of a store.
  const saved = JSON.stringify({ ...secrets, answers }, (key, value) =>
    key.endsWith('Cursor') || key === 'redirectUri' ? undefined : value,
  );
  writeFileSync(`${path}.json.gz`, gzipSync(saved, { level: 9 }));
} finally {
  await ordna?.stop();
  await servers.stop();
  receiver.close();
}
