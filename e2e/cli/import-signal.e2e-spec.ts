import { bodyOf, startOrdna } from '#testing';
import { cliOf } from './cli-process.js';

const HEADER = 'orderNumber,productNumber,quantity,unitPrice,currencyCode\n';

let ordna, cli;
beforeAll(async () => {
  ordna = await startOrdna();
  cli = cliOf(ordna);
});
afterAll(() => ordna?.stop());

const signalsOf = async (key) =>
  bodyOf(await ordna.owner.get(`/resources/signals?prefix=${encodeURIComponent(key)}`)).signals;
const load = (name, rows, { token } = ordna.owner, ...flags) =>
  cli.run(['import', 'orders', cli.file(name, HEADER + rows), ...flags], { env: { ORDNA_TOKEN: token } });

test("an import's outcome is a signal, which the next run of that file replaces", async () => {
  const name = 'käufe {done} @1.csv';
  const key = 'imports/käufe-done-1.csv';
  await load(name, 'A-1,P,1,2,EUR\nA-2,P,many,2,EUR\n', undefined, '--dry-run', '--update');
  expect(await signalsOf('imports')).toEqual([]);

  await load(name, 'A-1,P,1,2,EUR\nA-2,P,many,2,EUR\n');
  expect(await signalsOf(key)).toMatchObject([
    {
      severity: 'warning',
      message: `Imported 1 order from ${name}, which has 1 bad row`,
      properties: { state: 'succeeded', done: 2, total: 2, created: 1, rejected: 1 },
    },
  ]);
  await load(name, 'A-1,P,1,2,EUR\nA-2,P,3,2,EUR\n');
  expect(await signalsOf(key)).toMatchObject([
    { severity: 'information', properties: { created: 1, skipped: 1, badRows: 0 } },
  ]);
});

test('an import that is refused leaves an error', async () => {
  expect(
    (await load('refused.csv', 'B-1,P,1,2,EUR\n', await ordna.userWith(['signals/imports:write']))).status,
  ).toBe(1);
  expect(await signalsOf('imports/refused.csv')).toMatchObject([
    {
      severity: 'error',
      code: 'IMPORT_FAILED',
      message: expect.stringMatching(/failed after 0 orders: .*actors\/order/),
    },
  ]);
});

test('an importer who may not report signals imports all the same, and is refused nothing for them', async () => {
  const user = await ordna.userWith(['actors/order:create', 'graph']);
  expect(await load('quiet.csv', 'C-1,P,1,2,EUR\n', user)).toMatchObject({ status: 0, stderr: '' });
  expect(await signalsOf('imports/quiet.csv')).toEqual([]);
  const refusals = {
    edge: 'auditEntries',
    filter: `identityId == '${user.id}' and outcome == 'refused'`,
    count: true,
  };
  expect(bodyOf(await ordna.owner.post('/resources/graph', [refusals])).auditEntries.totalCount).toBe(0);
});

test('a file that cannot be read leaves an error, which quotes nothing of it', async () => {
  const name = cli.file('changed.csv', 'Kunde,Betrag\nAnn Lee,3\n');
  expect((await cli.run(['import', 'orders', name])).stderr).toMatch(/Kunde/);
  const signals = await signalsOf('imports/changed.csv');
  expect(signals).toMatchObject([
    {
      severity: 'error',
      message: 'The import of changed.csv failed after 0 orders: The file could not be read',
    },
  ]);
  expect(JSON.stringify(signals)).not.toMatch(/Kunde|Ann/);
});
