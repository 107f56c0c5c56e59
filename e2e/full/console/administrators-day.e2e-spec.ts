import { bodyOf } from '#testing';
import { createClient } from '../../iam/iam-api.js';
import { MARKUP, PHONE, useConsole } from './console-system.js';

const system = useConsole();

test('a role is picked from the model, given, explained and found in the audit trail', async () => {
  const tab = await system.openAsOwner('/access/roles');
  const { page } = tab;
  const { keyboard } = page;
  await tab.reach(tab.button('New role'));
  await keyboard.type('shop:clerk');
  await tab.reach(page.getByText('Pick for “Permissions”'));
  await tab.reach(tab.field('Only where this matches an attribute'), null);
  await keyboard.type('channelKey');
  await tab.reach(tab.button('Add channelKey@graph/order:query'));
  await tab.field('Permission').selectOption('field:invoiceAddress:name');
  await tab.button('Add channelKey@graph/order:field:invoiceAddress:name').click();
  await tab.field('Resource').selectOption('actors/order');
  await tab.field('Permission').selectOption('applyCommands:addNote');
  await tab.field('Only where this matches an attribute').selectOption('');
  await tab.button('Add actors/order:applyCommands:addNote').click();
  await tab.isSound();
  await tab.reach(tab.button('Create'));
  await tab.shows('article .chips code', [
    'channelKey@graph/order:query',
    'channelKey@graph/order:field:invoiceAddress:name',
    'actors/order:applyCommands:addNote',
  ]);

  await tab.go('Principals');
  await tab.button('New principal').click();
  await page.getByRole('checkbox', { name: 'shop:clerk' }).check();
  await tab.submit({ Name: MARKUP, Attributes: 'channelKey = WEB' });
  await tab.sees(/addNote.*The attribute channelKey does not confine it/);
  await tab.button('Done').click();

  await tab.reach(page.getByRole('link', { name: 'Why may they see an order?' }));
  const verdicts = async (order, ...expected) => {
    await tab.reach(tab.field('Order number'), 'Control+A');
    await keyboard.type(`${order}\n`);
    await tab.shows(
      '.answers .badge',
      expected.map((isAllowed) => (isAllowed ? 'Allowed' : 'Refused')),
    );
  };
  await verdicts('A-100', 1, 1, 0, 0, 0, 1, 0, 0);
  await tab.sees(/is allowed by channelKey@graph\/order:query \(from the role shop:clerk\)/);
  await verdicts('A-200', 0, 0, 0, 0, 0, 1, 0, 0);
  await system.place({ number: 'INV/2024: 7', name: 'Slash' });
  await verdicts('INV/2024: 7', 1, 1, 0, 0, 0, 1, 0, 0);
  await tab.isSound();

  await tab.reach(page.getByRole('link', { name: 'Audit trail' }));
  await tab.sees(MARKUP);
  await tab.choose('Action', 'role.create 1');
  await tab.sees('1 entry');
  await tab.choose('Who', 'Owner 1');
  await tab.sees(/^Acl added: channelKey@graph\/order:query/);
  await tab.isSound();
  bodyOf(await system.ordna.owner.put('/resources/iam/roles/shop:later', { acl: [] }));
  await tab.sees('iam/roles/shop:later');
});

test('the picker offers only what its user holds, and an auditor gets only the trail', async () => {
  const tab = await system.openAs(
    await system.ordna.userWith(['graph/sku:field:name', 'audit:read']),
    '/access',
    PHONE,
  );
  await tab.shows('.tabs a', ['Audit trail']);
  await tab.sees(/\d+ entries/);
  await tab.isSound();
  await tab.go('Test user');
  await tab.button('New API token').click();
  await tab.page.getByText('Pick for “Scope”').click();
  await tab.shows('.picker option', ['graph/sku', 'audit', 'field:name']);
});

test("a new client's tokens hold no rights until its scopes name some", async () => {
  const { url } = system.ordna;
  const tab = await system.openAsOwner('/access/clients');
  await tab.button('New client').click();
  await tab.submit({ Name: 'Warehouse', Permissions: 'graph', Scopes: '' });
  await tab.sees(/its tokens may do nothing yet/);
  await tab.confirm('New secret');
  const client_secret = await tab.takeSecret();
  const client_id = new URL(tab.page.url()).searchParams.get('open');
  async function rights() {
    const body = new URLSearchParams({ grant_type: 'client_credentials', client_id, client_secret });
    const { access_token } = await (await fetch(`${url}/oauth/token`, { method: 'POST', body })).json();
    return bodyOf(await system.ordna.client(access_token).get('/resources/me')).aces;
  }
  expect(await rights()).toEqual([]);

  await tab.button('Edit').click();
  await tab.field('Scopes').fill('graph/sku:query');
  await tab.page.getByLabel('No scopes').check();
  await tab.button('Save').click();
  await tab.sees(/Either name permissions under Scopes/);
  await tab.page.getByLabel('No scopes').uncheck();
  await tab.saves('Save');
  expect(await rights()).toEqual(['graph/sku:query']);
});

test('a provider is added, edited without losing anything, and deleted', async () => {
  const { owner } = system.ordna;
  const path = '/resources/iam/providers/acme';
  const tab = await system.openAsOwner('/access/providers');
  await tab.sees('No providers yet');
  await tab.button('New provider').click();
  await tab.button('Add a mapping to roles').click();
  await tab.isSound();
  await tab.submit({
    ...{
      Name: MARKUP,
      Key: 'acme',
      Issuer: 'http://127.0.0.1:1/realm',
      'Client id': 'ordna',
      'Client secret': 'hush',
    },
    ...{ 'E-mail domains': 'example.com', 'Attributes from claims': 'channelKey = stores' },
    ...{ Claim: 'groups', Value: 'sales', Roles: 'system:portal:full', Attributes: 'currencyCode = EUR' },
  });
  await tab.sees('groups = sales');
  await tab.isSound();
  const before = bodyOf(await owner.get(path));
  expect(before).toMatchObject({
    hasSecret: true,
    attributeClaims: { channelKey: 'stores' },
    mappings: [
      {
        claim: 'groups',
        value: 'sales',
        roles: ['system:portal:full'],
        accessAttributes: { currencyCode: ['EUR'] },
      },
    ],
  });

  await tab.button('Edit').click();
  await tab.submit({ Name: 'Acme' });
  await tab.shows('article h2', ['Acme']);
  expect(bodyOf(await owner.get(path))).toEqual({ ...before, name: 'Acme', etag: expect.any(String) });
  await tab.confirm('Delete');
  await tab.sees('No providers yet');
});

test.each(['light', 'dark'])(
  "the OAuth page looks like the console's sign-in, in %s",
  async (colorScheme) => {
    const redirect_uri = 'http://127.0.0.1:1/back';
    const { id: client_id } = await createClient(system.ordna.owner, {
      name: MARKUP,
      redirectUris: [redirect_uri],
    });
    const tab = await system.open('/', { ...PHONE, colorScheme });
    async function look() {
      await tab.button('Sign in').waitFor();
      await tab.isSound();
      return tab.page.evaluate(async () => {
        const hasFont = (await document.fonts.load('1em "Inter Variable"')).length > 0;
        const styles = ['body', 'h1', 'label', 'input', 'form button', 'a'].map((selector) => {
          const { color, backgroundColor, borderRadius, borderColor, font } = getComputedStyle(
            document.querySelector(selector),
          );
          return { selector, color, backgroundColor, borderRadius, borderColor, font };
        });
        return { hasFont, styles };
      });
    }
    const ofConsole = await look();
    const request = {
      client_id,
      redirect_uri,
      response_type: 'code',
      scope: 'openid',
      code_challenge: 'a'.repeat(43),
      code_challenge_method: 'S256',
    };
    await tab.page.goto(`/oauth/authorize?${new URLSearchParams(request)}`);
    expect(await look()).toEqual({ ...ofConsole, hasFont: true });
  },
);
