import { apply, createOrder, setChannel } from '#testing';
import { give } from '../../access/shop.js';
import { idOf } from '../../writing/reading.js';
import { useConsole } from './console-system.js';

const system = useConsole();

test('a new colleague gets a role and a temporary password, chooses their own, and is suspended', async () => {
  const owner = await system.openAsOwner('/access/roles');
  await owner.button('New role').click();
  await owner.submit({ Key: 'support:agent', Permissions: 'graph//order' });
  await owner.sees(/^Permissions: .* is not an ACE/);
  await owner.submit({ Permissions: 'channelKey@graph/order' });
  await owner.sees('channelKey@graph/order:*');

  const email = 'agent@example.com';
  await owner.go('Principals');
  await owner.button('New principal').click();
  await owner.page.getByRole('checkbox', { name: 'support:agent' }).check();
  expect(await owner.accessibilityFaults()).toEqual([]);
  await owner.submit({ Name: 'New Agent', 'E-mail': email, Attributes: "channelKey = O'HARE" });
  await owner.confirm('Reset password');
  const temporary = await owner.takeSecret();

  const agent = await system.open('/?q=lindq');
  await agent.signIn({ email, password: temporary });
  await agent.submit({ 'New password': 'Quiet-Otter-71', 'Repeat it': 'Quiet-Otter-17' });
  await agent.sees('The two new passwords differ.');
  await agent.submit({ 'Repeat it': 'Quiet-Otter-71' });
  await agent.shows('.found-number', ['A-200']);
  // This refusal is how the console learns that the password must be changed.
  expect(new Set(agent.problems.splice(0))).toEqual(new Set([`403 ${system.ordna.url}/resources/me`]));

  await owner.confirm('Suspend');
  await owner.sees('New Agent is suspended.');
  await agent.sees(/Your session has ended/);
  await owner.confirm('Reactivate');
  await owner.sees('New Agent is active again.');
  await agent.signIn({ email, password: 'Quiet-Otter-71' });
  await agent.shows('.row mark', ['Lindqvist']);

  await owner.page.reload();
  expect(await owner.accessibilityFaults()).toEqual([]);
  await owner.page.getByRole('button', { name: /^Revoke/ }).click();
  await owner.page.locator('dialog .primary').click();
  await owner.sees('No active session.');
  await owner.confirm('Delete');
  await owner.shows('.row strong', ['Owner']);
});

test('editing keeps what the form does not show, and never overwrites a change made meanwhile', async () => {
  const path = `/resources/iam/principals/${crypto.randomUUID()}`;
  const given = {
    roles: ['system:portal:full'],
    acl: ['signals:read'],
    accessAttributes: { channelKey: ['A, B', 'C'] },
  };
  const properties = { name: 'Before', team: 'night', settings: { language: 'sv' } };
  const { body: before } = await system.ordna.owner.put(path, { ...given, properties });
  const tab = await system.openAsOwner(`/access/principals?open=${before.id}`);

  await tab.button('Edit').click();
  await tab.submit({ Name: 'After' });
  await tab.shows('article h2', ['After']);
  const { body: after } = await system.ordna.owner.get(path);
  expect(after).toEqual({
    ...before,
    name: 'After',
    properties: { ...properties, name: 'After' },
    etag: after.etag,
  });

  await tab.button('Edit').click();
  await system.ordna.owner.put(`${path}/roles`, { roles: [] });
  await tab.submit({ Name: 'Too late' });
  await tab.sees(/Someone has changed this/);
  expect((await system.ordna.owner.get(path)).body).toMatchObject({ name: 'After', roles: [] });
});

test('a misspelt permission is saved with a warning', async () => {
  const tab = await system.openAsOwner('/access/roles');
  await tab.button('New role').click();
  await tab.submit({ Key: 'shop:typo', Permissions: 'graph/orders:query' });
  await tab.sees(/Did you mean 'order'/);
  expect(await tab.accessibilityFaults()).toEqual([]);
});

test('a history shows what its reader may read, and a store manager has one', async () => {
  const { owner } = system.ordna;
  const confirm = apply({ type: 'setOrderState', orderState: 'confirmed' });
  const address = { type: 'setInvoiceAddress', email: 'hidden@example.com' };
  const id = idOf(await owner.actor('order', 'HISTORY-1', [createOrder(null, setChannel('NYC'), address)]));
  await owner.actor('order', id, [confirm]);
  const fields = ['orderId', 'orderNumber'].map((name) => `graph/order:field:${name}`);
  const reader = await system.ordna.userWith(['actors/order', 'graph/order:query', ...fields]);
  const tab = await system.openAs(reader, `/?open=${id}`);
  await tab.sees(/A change that you may not read/);
  await tab.page.getByRole('button', { name: /Show \d+ detail/ }).click();
  await tab.sees('Show less');
  expect(await tab.page.locator('.timeline').innerText()).not.toMatch(/hidden@|undefined|confirmed/i);

  const manager = {
    roles: ['system:portal:full'],
    accessAttributes: { channelKey: ['NYC'], skuNumber: ['A'] },
  };
  await give(system.ordna, reader, manager);
  await tab.page.reload();
  await tab.sees('Changed the state from pending to confirmed.');
  await owner.actor('order', id, [{ type: 'delete' }]);
});

test('a client secret and an API token are shown once, and work', async () => {
  const tab = await system.openAsOwner('/access/clients');
  await tab.button('New client').click();
  await tab.submit({ Name: 'Warehouse', Permissions: 'graph/order' });
  await tab.confirm('New secret');
  const client_secret = await tab.takeSecret();
  const client_id = new URL(tab.page.url()).searchParams.get('open');
  const body = new URLSearchParams({ grant_type: 'client_credentials', client_id, client_secret });
  expect((await fetch(`${system.ordna.url}/oauth/token`, { method: 'POST', body })).status).toBe(200);

  await tab.go('Owner');
  await tab.button('New API token').click();
  await tab.submit({ Description: 'Nightly export', Scope: 'graph/order:query' });
  const script = system.ordna.client(await tab.takeSecret());
  expect((await script.get('/resources/me')).body.aces).toEqual(['graph/order:query']);
  await tab.confirm('Revoke Nightly export');
  await tab.sees('The session has ended.');
  expect((await script.get('/resources/me')).status).toBe(401);
});

test('an access token that no longer works is refreshed, and signing out ends the session in every tab', async () => {
  const tab = await system.openAsOwner();
  const stored = async () => JSON.parse(await tab.page.evaluate(`localStorage['ordna.session']`));
  const spoilt = JSON.stringify({ ...(await stored()), accessToken: 'expired' });
  await tab.page.evaluate((session) => localStorage.setItem('ordna.session', session), spoilt);
  await tab.page.reload();
  await tab.sees('33 orders');

  // Storage reaches another tab late. This one still reads the used tokens when it first tries to refresh.
  const second = await tab.page.context().newPage();
  await second.addInitScript((stale) => {
    Storage.prototype.getItem = function (key) {
      return (key === 'ordna.session' && stale) || (this[key] ?? null);
    };
    const request = navigator.locks.request.bind(navigator.locks);
    navigator.locks.request = (...given) => request(...given).finally(() => (stale = undefined));
  }, spoilt);
  await second.goto('/');
  await tab.sees('33 orders', second);

  const { accessToken } = await stored();
  await tab.button('Sign out').click();
  await Promise.all([tab.sees('Sign in to Ordna'), tab.sees('Sign in to Ordna', second)]);
  expect((await system.ordna.client(accessToken).get('/resources/me')).status).toBe(401);
});

test('a dynamic field is defined, indexed and removed, and signals come and go live', async () => {
  const tab = await system.openAsOwner('/operations');
  const fields = tab.page.getByRole('region', { name: 'Dynamic fields' });
  await tab.button('Define a field').click();
  await tab.field('Type').selectOption('enum');
  await tab.submit({ Name: 'wrapping' });
  for (const text of ["dynamic->'wrapping'", 'Valid', 'tissue']) await tab.sees(text, fields);
  await tab.confirm('Remove wrapping');
  await tab.sees('No dynamic field is defined');

  const report = { severity: 'error', code: 'FEED_DOWN', messageTemplate: 'The <b>feed</b> is down' };
  await system.ordna.owner.put('/resources/signals/shop/feed', report);
  await tab.sees('The <b>feed</b> is down');
  await system.ordna.owner.delete('/resources/signals/shop/feed');
  await tab.page.getByText('shop/feed').first().waitFor({ state: 'detached' });
});

test('someone who may only read is offered nothing to change', async () => {
  const reader = await system.ordna.userWith(['signals/graph:read', 'iam/principals:read']);
  const tab = await system.openAs(reader);
  await tab.sees('Idle');
  await tab.shows('.top-bar nav a', ['Operations', 'Access', 'Test user']);
  await tab.shows('main button', []);

  await tab.go('Access');
  await tab.page.getByRole('link', { name: /Owner/ }).click();
  await tab.sees('API token');
  await tab.shows('.tabs a', ['Principals', 'Why?']);
  await tab.shows('main button:not([aria-label="Close"])', []);
});
