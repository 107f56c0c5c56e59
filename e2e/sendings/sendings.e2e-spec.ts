import { startOrdna, waitFor } from '#testing';
import { simpleParser } from 'mailparser';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createPrincipal, signIn, statusOfMe, tablesHolding } from '../iam/iam-api.js';
import { startMailServer } from './mail-server.js';
import { outcomeOfSending, send, SENDINGS } from './sending-api.js';

describe('over SMTP, with two replicas', () => {
  let ordna, owner, smtp;
  beforeAll(async () => {
    smtp = await startMailServer();
    const env = {
      ORDNA_SMTP_URL: smtp.url,
      ORDNA_MAIL_RETRY_MS: '1',
      ORDNA_MAIL_FROM: 'Shop <shop@example.com>',
    };
    ordna = await startOrdna({ env, replicas: { sendings: 2 } });
    owner = ordna.owner;
  });
  afterAll(() => Promise.all([ordna?.stop(), smtp?.stop()]));

  test('a password reset reaches its principal, and leaves no trace of the password', async () => {
    const { path, email } = await createPrincipal(owner, { roles: ['system:portal:full'] });
    const { temporaryPassword } = (await owner.post(`${path}/password/reset`)).body;
    const bodyHtml = `<p>Your temporary password is: ${temporaryPassword}</p>`;
    const accepted = await owner.post(SENDINGS, {
      to: email,
      category: 'password_reset',
      subject: 'Password Reset',
      bodyHtml,
    });
    expect(accepted.status).toBe(202);
    expect(await outcomeOfSending(owner, accepted.body.sendingId)).toEqual({
      category: 'password_reset',
      recipient: email,
      status: 'sent',
      retryCount: 0,
      errorMessage: null,
      sentAt: expect.any(String),
    });
    expect(await tablesHolding(ordna.database, temporaryPassword)).toEqual([]);

    const [mail] = smtp.mailFor(email);
    expect(mail).toMatchObject({
      subject: 'Password Reset',
      from: { value: [{ address: 'shop@example.com' }] },
    });
    const password = /is: (\w+)/.exec(mail.html)[1];
    const session = await signIn(ordna, { email, password });
    await session.post('/resources/me/password', {
      currentPassword: password,
      newPassword: 'NewSecurePass456!',
    });
    expect(await statusOfMe(await signIn(ordna, { email, password: 'NewSecurePass456!' }))).toBe(200);
  });

  test('a refused mail is retried three times, and then given up', async () => {
    smtp.refusals.set('late@example.com', 3).set('never@example.com', Infinity);
    const late = await send(owner, { to: 'late@example.com' });
    const never = await send(owner, { to: 'never@example.com', bodyText: 'A passing secret' });
    expect(await outcomeOfSending(owner, late)).toMatchObject({
      status: 'sent',
      retryCount: 3,
      errorMessage: null,
    });
    expect(await outcomeOfSending(owner, never)).toMatchObject({
      status: 'failed',
      retryCount: 3,
      errorMessage: expect.stringContaining('The mailbox is busy'),
      sentAt: null,
    });
    expect(smtp.attemptsFor('never@example.com')).toBe(4);
    expect(await tablesHolding(ordna.database, 'A passing secret')).toEqual([]);
  });

  test('each of many mails arrives once', async () => {
    const subjects = Array.from({ length: 20 }, (_, at) => `Mail ${at}`);
    const ids = await Promise.all(
      subjects.map((subject) => send(owner, { to: 'many@example.com', subject })),
    );
    for (const id of ids) await outcomeOfSending(owner, id);
    expect(
      smtp
        .mailFor('many@example.com')
        .map(({ subject }) => subject)
        .sort(),
    ).toEqual(subjects.sort());
  });

  /** Until the returned function is called, deleting a row of the table first runs the statement. */
  async function beforeDelete(table, statement) {
    await ordna.database.query(`
      create function fault() returns trigger language plpgsql as $$ begin ${statement}; return old; end $$;
      create trigger fault before delete on ${table} for each row execute function fault()`);
    return () => ordna.database.query('drop function fault cascade');
  }

  test('a mail is not sent again when PostgreSQL goes away just after the server took it', async () => {
    await ordna.database.query('create sequence tries');
    const mend = await beforeDelete(
      'outgoing_mail',
      `if nextval('tries') <= 2 then perform pg_terminate_backend(pg_backend_pid()); end if`,
    );
    const id = await send(owner, { to: 'once@example.com' });
    expect(await outcomeOfSending(owner, id).finally(mend)).toMatchObject({ status: 'sent', retryCount: 0 });
    expect(await ordna.database.query('select last_value::int from tries')).toEqual([{ last_value: 3 }]);
    expect(smtp.mailFor('once@example.com')).toHaveLength(1);
  });

  test('while an erasure fails, retries go on, except to its address', async () => {
    const mend = await beforeDelete('recipient_erasures', `raise 'The erasure fails'`);
    await ordna.database.query(
      `insert into recipient_erasures (address, since, until) values ('gone@example.com', now(), 'infinity')`,
    );
    smtp.refusals.set('gone@example.com', 1).set('retried@example.com', 2);
    await send(owner, { to: 'gone@example.com' });
    const id = await send(owner, { to: 'retried@example.com' });
    expect(await outcomeOfSending(owner, id).finally(mend)).toMatchObject({ status: 'sent', retryCount: 2 });
    expect(smtp.mailFor('gone@example.com')).toEqual([]);
  });

  test('text stays text', async () => {
    for (const mail of [
      { to: 'a@example.com\r\nBcc: b@example.com' },
      { to: 'a@example.com, b@example.com' },
      { subject: 'Hello\r\nBcc: b@example.com' },
      { bodyHtml: { path: 'package.json' } },
    ]) {
      await expect(send(owner, { to: 'a@example.com', ...mail })).rejects.toThrow('400');
    }
    const [subject, bodyText] = ['Välkommen, 王小明', 'One\n.\nRCPT TO:<b@example.com>\nTwo\n'];
    await outcomeOfSending(owner, await send(owner, { to: "o'neil+shop@example.com", subject, bodyText }));
    expect(smtp.mailFor("o'neil+shop@example.com")).toMatchObject([{ subject, text: bodyText }]);
    expect(smtp.attemptsFor('b@example.com')).toBe(0);
  });

  test('sendings:create is all that it takes', async () => {
    await expect(send(await ordna.userWith(['sendings:read']), { to: 'a@example.com' })).rejects.toThrow(
      '403',
    );
    const id = await send(await ordna.userWith(['sendings:create']), { to: 'a@example.com' });
    expect((await outcomeOfSending(owner, id)).status).toBe('sent');
  });
});

describe('without an SMTP server', () => {
  let ordna;
  beforeAll(async () => (ordna = await startOrdna({ separate: ['sendings'] })));
  afterAll(() => ordna?.stop());

  test('mail becomes a file, which goes with its principal even if sendings is down at the time', async () => {
    const { owner } = ordna;
    const [leaver, stayer] = [await createPrincipal(owner), await createPrincipal(owner)];
    const files = [];
    for (const { email } of [leaver, stayer]) {
      const id = await send(owner, { to: email });
      expect((await outcomeOfSending(owner, id)).status).toBe('sent');
      files.push(join(ordna.dataDir, 'mail', `${id}.eml`));
    }
    expect(await simpleParser(readFileSync(files[0]))).toMatchObject({
      subject: 'Hello',
      to: { text: leaver.email },
    });
    expect(statSync(files[0]).mode & 0o777).toBe(0o600);

    await ordna.service('sendings').stop();
    expect((await owner.delete(leaver.path)).status).toBe(204);
    await ordna.service('sendings').start();
    await waitFor(async () => (await tablesHolding(ordna.database, leaver.email)).length === 0);
    expect(files.map((file) => existsSync(file))).toEqual([false, true]);
  });
});
