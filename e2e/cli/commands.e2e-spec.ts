import { OrdnaClient } from '#client';
import { startOrdna, waitFor } from '#testing';
import { randomUUID } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { cliOf } from './cli-process.js';

const HOSTILE_NAME = 'Zoë \x1b]0;title\x07\x9b2J Lanterna\r\nforged';
const CONTROL_CODE = /(?!\n)\p{Cc}/u;

let ordna, cli, client;

beforeAll(async () => {
  ordna = await startOrdna();
  cli = cliOf(ordna);
  client = new OrdnaClient({ url: ordna.url, token: ordna.credentials.token });
  for (const [orderNumber, name] of [
    ['A1', 'Ann Müller'],
    ['A2', HOSTILE_NAME],
  ]) {
    const deliveryId = randomUUID();
    const commands = [
      { type: 'setInvoiceAddress', name },
      { type: 'createDelivery', deliveryId },
      {
        type: 'createOrderLine',
        deliveryId,
        productNumber: 'L-1',
        description: 'Brass lantern',
        quantity: 2,
        unitPrice: 49.5,
      },
    ];
    await client.actors.send('order', 'new', [
      { type: 'create', body: { currencyCode: 'SEK', taxIncluded: true, orderNumber, commands } },
    ]);
  }
  await client.graph.count({ edge: 'orders', phrase: 'lantern', phraseFields: '*' });
});
afterAll(() => ordna?.stop());

describe('find and query', () => {
  test('find searches every indexed field, and marks the hits', async () => {
    const stdout = await cli.succeed(['find', 'orders', 'muller', 'lant*']);
    expect(stdout).toMatch(/A1 .* 99(\.0+)? +SEK +invoiceAddress.name +Ann \[Müller\]/);
    expect(stdout).toContain('Brass [lantern]');
    expect(stdout).toContain('1 found in orders');

    const coloured = await cli.succeed(['find', 'order', 'muller'], { env: { FORCE_COLOR: '1' } });
    expect(coloured).toContain('Ann \x1b[1m\x1b[33mMüller');
  });

  test("users' text reaches the terminal without control codes, and scripts as it is", async () => {
    const table = await cli.succeed(['find', 'orders', 'lanterna', '--fields', 'invoiceAddress.name']);
    expect(table).toContain('\\u001b]0;title\\u0007\\u009b2J [Lanterna]\\r\\nforged');
    const json = await cli.succeed(['--json', 'find', 'orders', 'lanterna']);
    expect(JSON.parse(json).nodes[0].phraseMatches[0].value).toBe(HOSTILE_NAME);
    expect(table + json).not.toMatch(CONTROL_CODE);
  });

  test('query takes JSON with trailing commas, YAML and GraphQL', async () => {
    const answers = await Promise.all(
      [
        '\ufeff[{"edge": "orders", "orderBy": "orderNumber", "node": {"fields": ["orderNumber",]}},]',
        'edge: orders\norderBy: orderNumber\nnode: { fields: [orderNumber] }',
        '{ orders(orderBy: "orderNumber") { nodes { orderNumber } } }',
      ].map((input) => cli.json(['query', '-'], { input })),
    );
    for (const answer of answers) {
      expect((answer.data ?? answer).orders.nodes).toEqual([{ orderNumber: 'A1' }, { orderNumber: 'A2' }]);
    }
  });

  test('a mistake goes to standard error, with a non-zero status', async () => {
    const file = cli.file('wrong.json', '[{"edge": "orders", "node": {"fields": ["orderNumbr"]}}]');
    const [field, missing] = await Promise.all([
      cli.run(['query', file, '--json']),
      cli.run(['query', 'nowhere.json']),
    ]);
    expect(field).toEqual({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/orderNumber.*UNKNOWN_FIELD/),
    });
    expect(missing).toEqual({
      status: 1,
      stdout: '',
      stderr: 'error: Cannot read nowhere.json: there is no such file\n',
    });
  });
});

describe('manifests', () => {
  const manifest = (limit) => `
uri: /resources/registry/graph/sku/search
spec:
  value: { fields: { skuNumber: keyword, brand: text } }
---
uri: /resources/registry/graph/sku/fields/brand
spec:
  value: { type: text, source: "dynamic->'brand'" }
---
uri: /resources/registry/shop/credit
spec:
  value: { limit: ${limit}, __proto__: kept }
---
uri: /resources/iam/roles/shop:clerk
spec:
  description: Sees one channel
  acl: [channelKey@graph/order:query, graph/sku]
`;
  const resultsOf = async (args) => (await cli.json(args)).results.map(({ result }) => result);

  test('apply orders dependent documents, and says what changed', async () => {
    const file = cli.file('shop.yaml', manifest('12345678901234567.89'));
    expect(await resultsOf(['apply', file])).toEqual(Array(4).fill('created'));
    expect(await resultsOf(['apply', file])).toEqual(Array(4).fill('unchanged'));

    cli.file(file, manifest('12345678901234567.88'));
    const stdout = await cli.succeed(['manage', 'apply', file]);
    expect(stdout).toContain(
      'updated    /resources/registry/shop/credit\n    ~ value.limit: 12345678901234567.89 → 12345678901234567.88',
    );
  });

  test('get prints what apply takes, and remove undoes a manifest', async () => {
    const [credit, roles] = await Promise.all([
      cli.succeed(['get', 'registry/shop']),
      cli.succeed(['get', '/resources/iam/roles']),
    ]);
    expect(credit).toContain('limit: 12345678901234567.88\n');
    expect(credit).toContain('__proto__: kept');
    expect(await resultsOf(['apply', cli.file('again.yaml', `${credit}---\n${roles}`)])).toEqual([
      'unchanged',
      'unchanged',
    ]);

    expect(await resultsOf(['remove', '--file', 'shop.yaml'])).toEqual(Array(4).fill('removed'));
    const again = await Promise.all(
      ['get', 'remove'].map((command) => cli.run([command, '/resources/registry/shop/credit'])),
    );
    expect(again.map(({ status }) => status)).toEqual([1, 1]);
  });

  test('get shows the default of an unset search key, which apply stores and remove does not find', async () => {
    const key = 'graph/payment/search';
    const { stdout, stderr } = await cli.run(['get', `registry/${key}`]);
    expect(stdout + stderr).toMatch(/paymentNumber: keyword.*its default/s);
    const { value, isDefault } = await client.registry.entry(`system/${key}`);
    expect([isDefault, await client.registry.get(key)]).toEqual([true, undefined]);
    const file = cli.file('default.yaml', stdout);
    expect(await resultsOf(['remove', '--file', file])).toEqual(['absent']);
    expect(await resultsOf(['apply', file])).toEqual(['created']);
    expect(await client.registry.entry(key)).toEqual({ key, value });
  });

  test('apply shows the warnings of a role, and none for a field that a later document defines', async () => {
    const file = cli.file(
      'typo.yaml',
      `uri: /resources/iam/roles/shop:typo
spec: { acl: ['graph/orders:query', 'graph/sku:field:shade'] }
---
uri: /resources/registry/graph/sku/fields/shade
spec: { value: { type: text, source: "dynamic->'shade'" } }`,
    );
    const { status, stderr } = await cli.run(['apply', file]);
    expect(status).toBe(0);
    expect(stderr).toMatch(/^warning: .*shop:typo: .*graph\/orders.*Did you mean 'order'\?\n$/);
    await cli.succeed(['remove', '--file', file]);
    const { results } = await cli.json(['apply', file]);
    expect(results.flatMap(({ warnings = [] }) => warnings)).toMatchObject([{ code: 'UNKNOWN_RESOURCE' }]);
    await cli.succeed(['remove', '--file', file]);
  });

  test('a malformed document stops everything, and a refused one is named', async () => {
    const good = 'uri: /resources/registry/shop/name\nspec: { value: Lykta }\n---\n';
    const malformed = await cli.run([
      'apply',
      cli.file('m.yaml', `${good}uri: /resources/registry/x\nspec: { valeu: 1 }`),
    ]);
    expect(malformed).toMatchObject({ status: 1, stderr: expect.stringContaining('m.yaml:4') });
    expect(await client.registry.get('shop/name')).toBeUndefined();

    const field = 'uri: /resources/registry/graph/order/fields/x\nspec: { value: { type: colour } }';
    const refused = await cli.run(['apply', cli.file('m.yaml', good + field)]);
    expect(refused).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('m.yaml:4: /resources/registry/graph/order/fields/x'),
    });
  });
});

describe('operations', () => {
  test('a rebuild is waited for, and the index then verifies', async () => {
    expect(await cli.succeed(['manage', 'update-search', 'order', '--rebuild', '--wait'])).toContain(
      'rebuild of order is done: 2/2',
    );
    expect(await cli.json(['search', 'verify', 'order'])).toMatchObject({ checked: 2, differenceCount: 0 });
  });

  test('verify fails on a damaged row, and replay repairs it', async () => {
    await ordna.database.query(`UPDATE orders SET customer_number = 'damaged' WHERE order_number = 'A1'`);
    expect(await cli.run(['search', 'verify', 'order'])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('stale'),
    });
    expect(await cli.json(['replay'])).toMatchObject({ state: 'done', repaired: 1 });
    expect(await client.graph.count({ edge: 'orders', filter: "customerNumber == 'damaged'" })).toBe(0);
  });

  test('signals are listed, and watched until Ctrl-C', async () => {
    expect(await cli.succeed(['manage', 'signals', 'processes/hantera/graph'])).toMatch(
      /graph\/search\/order +information/,
    );

    const watcher = cli.start(['signals', 'shop', '-w']);
    const properties = { done: 30, total: 120, file: 'a\x1b[2J.csv' };
    await client.signals.report({
      key: 'shop/sync',
      severity: 'warning',
      code: 'SLOW',
      messageTemplate: 'Reading {file}',
      properties,
    });
    await waitFor(() =>
      /shop\/sync +warning .* 25% 30\/120 +Reading a\\u001b\[2J.csv/.test(watcher.output.stdout),
    );
    await client.signals.remove('shop/sync');
    await waitFor(() => watcher.output.stdout.includes('shop/sync  removed'));
    watcher.child.kill('SIGINT');
    expect((await watcher.ended).status).toBe(0);
  });
});

describe('finding the server', () => {
  const env = { ORDNA_URL: '', ORDNA_TOKEN: '' };
  const FIND = ['find', 'orders', 'muller'];

  test('without a sign-in it takes a local owner.json, whose token goes to no other server', async () => {
    expect(await cli.run(FIND, { env })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('ordna login URL'),
    });

    cli.file('owner.json', JSON.stringify({ url: ordna.url, ...ordna.credentials }));
    const local = { ...env, ORDNA_DATA_DIR: cli.folder };
    const [byVariable, byFlag, elsewhere] = await Promise.all([
      cli.run(FIND, { env: local }),
      cli.run([...FIND, '--data-dir', '.'], { env }),
      cli.run(FIND, { env: { ...local, ORDNA_URL: `${ordna.url}/other` } }),
    ]);
    expect([byVariable.status, byFlag.status]).toEqual([0, 0]);
    expect(elsewhere.stderr).toContain('ORDNA_TOKEN is not');
  });

  test('sign-ins are saved privately, picked by name, and revoked on logout', async () => {
    const { email, password } = ordna.credentials;
    const user = await ordna.userWith(['graph/sku']);
    await cli.succeed(['login', ordna.url, '--name', 'owner'], { env, input: `${email}\n${password}\n` });
    await cli.succeed(['login', ordna.url, '--name', 'clerk', '--email', user.email], {
      env,
      input: user.password,
    });

    const path = join(cli.folder, 'config', 'sessions.json');
    expect(statSync(path).mode & 0o777).toBe(0o600);
    expect(readFileSync(path, 'utf8')).not.toContain(password);
    const [asClerk, asOwner] = await Promise.all([
      cli.run(FIND, { env }),
      cli.run([...FIND, '-e', 'owner'], { env }),
    ]);
    expect([asClerk.stderr, asOwner.status]).toEqual([expect.stringContaining('FORBIDDEN'), 0]);

    await cli.succeed(['manage', 'use', 'owner'], { env });
    expect((await cli.json(['sessions'], { env })).sessions).toEqual([
      { name: 'owner', url: ordna.url, user: email, isCurrent: true },
      { name: 'clerk', url: ordna.url, user: user.email, isCurrent: false },
    ]);
    const [{ token }] = JSON.parse(readFileSync(path, 'utf8')).sessions;
    await cli.succeed(['logout'], { env });
    expect((await ordna.client(token).get('/resources/me')).status).toBe(401);
  });

  test('login replaces a temporary password', async () => {
    const { id } = await client.iam.principals.put(randomUUID(), {
      name: 'Newcomer',
      email: 'new@example.com',
    });
    const { temporaryPassword } = await client.iam.principals.resetPassword(id);
    const chosen = `Aa1-${randomUUID()}`;
    await cli.succeed(['login', ordna.url], {
      env,
      input: ['new@example.com', temporaryPassword, 'weak', chosen].join('\n'),
    });
    expect(await new OrdnaClient({ url: ordna.url }).auth.signIn('new@example.com', chosen)).toMatchObject({
      passwordChangeRequired: false,
    });
  });
});
