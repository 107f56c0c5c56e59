import { bodyOf } from '#testing';
import { AGENT, MARKUP, PHONE, useConsole } from './console-system.js';

const system = useConsole();

const { agentIn, change } = system;

async function stored(number, ...fields) {
  const query = { edge: 'orders', filter: `orderNumber == '${number}'`, node: { fields } };
  return bodyOf(await system.ordna.owner.post('/resources/graph', [query])).orders.nodes[0];
}

test('an agent finds a misspelt name and works the order through, by keyboard alone', async () => {
  await system.place({ number: 'K-1', name: 'Greta Schröder', channel: 'KEYS' });
  const tab = await system.openAs(await agentIn('KEYS'));
  const { page } = tab;
  const { keyboard } = page;
  const [order, dialog] = [page.getByRole('article'), page.getByRole('dialog')];
  const conditions = [];
  page.on('request', (request) => {
    if (/actors\/order\/[^?]*$/.test(request.url()) && !request.postData().includes('getCheckpoints'))
      conditions.push(request.headers()['if-match']);
  });
  async function act(button, action, fill = async () => {}) {
    await tab.reach(tab.button(button).first());
    await tab.button(action, dialog).waitFor();
    await fill();
    await tab.isSound();
    await tab.reach(tab.button(action, dialog));
    await dialog.waitFor({ state: 'detached' });
  }

  await keyboard.type('shroder');
  await tab.sees('Nothing matches “shroder” exactly. These are close matches.');
  await keyboard.press('ArrowDown');
  await keyboard.press('Enter');

  await act('Change delivery address', 'Save', async () => {
    await tab.reach(tab.field('City'), null);
    await keyboard.type('Lund');
  });
  await tab.sees(/^Changed the city of the delivery D\d+ from Uppsala to Lund\.$/, order);
  await act('Write a note', 'Save', () => keyboard.insertText(MARKUP));
  await tab.shows('.notes li p:first-child', [MARKUP]);
  await act('Tags', 'Save', () => keyboard.type('gift\nrush'));
  await tab.sees('Added the tag rush.', order);
  await act('Confirm', 'Confirm the order');
  await tab.shows('.found-state', ['Confirmed']);
  await act('Complete delivery', 'Complete');
  await tab.sees('Completed', order);
  await act('Cancel order', 'Cancel the order');
  await tab.shows('.found-state, .detail-head .badge', ['Cancelled', 'Cancelled']);
  await act('Rewind to here', 'Rewind', () =>
    tab.sees('Changed the state from cancelled to confirmed.', dialog),
  );
  await tab.sees('Rewound the order to an earlier state.', order);

  expect(await stored('K-1', 'orderState', 'tags')).toEqual({
    orderState: 'confirmed',
    tags: ['gift', 'rush'],
  });
  expect(conditions).toEqual([1, 2, 3, 4, 5, 6, 7].map((version) => `"${version}"`));
  expect(await tab.button('Erase').count()).toBe(0);
  await tab.isSound();
});

test.each([
  ['with the history', AGENT, 'Owner'],
  ['without it', ['channelKey@graph', 'channelKey@actors/order:applyCommands:setInvoiceAddress'], 'Someone'],
])(
  'a conflict shows what the other person changed, and a second try keeps that: %s',
  async (_, aces, who) => {
    const number = `C-${who}`;
    await system.place({ number, name: 'Ann Lee', channel: 'CLASH' });
    const tab = await system.openAs(await agentIn('CLASH', aces), `/?open=${number}`);
    await tab.button('Change invoice address').click();
    await tab.field('City').fill('Bergen');
    await change(number, { type: 'setInvoiceAddress', name: MARKUP }, { type: 'addTag', key: 'vip' });

    await tab.button('Save').click();
    await tab.shows('.conflict :is(strong, .sentence)', [
      `${who} changed this order in the meantime.`,
      `Changed the invoice name from Ann Lee to ${MARKUP}.`,
      'Added the tag vip.',
    ]);
    await tab.isSound();
    expect((await stored(number, 'invoiceAddress')).invoiceAddress.city).toBeNull();

    await tab.saves('Save');
    expect((await stored(number, 'invoiceAddress')).invoiceAddress).toMatchObject({
      name: MARKUP,
      city: 'Bergen',
    });
  },
);

test('an order has only the buttons that its viewer may press there', async () => {
  await system.place(
    { number: 'R-1', name: 'Own', channel: 'OWN' },
    { number: 'R-2', name: 'Other', channel: 'OTHER' },
  );
  const tab = await system.openAs(
    await agentIn('OWN', ['graph', 'channelKey@actors/order:applyCommands:addNote']),
    '/?open=R-1',
  );
  await tab.sees('Uppsala');
  await tab.shows('article .actions > *', ['Write a note']);
  await tab.page.goto('/?open=R-2');
  await tab.sees('Uppsala');
  await tab.shows('article .actions > *', []);
  await tab.shows('.top-bar nav a', ['Search', 'Overview', 'Query', 'Test user']);
});

test('an order is erased alone, or with all of its buyer', async () => {
  const more = [{ type: 'setInvoiceAddress', email: 'gone@example.com' }];
  await system.place(...[1, 2, 3].map((at) => ({ number: `E-${at}`, name: 'Gunnar Gone', more })));
  const names = () =>
    Promise.all(
      [1, 2, 3].map(async (at) => (await stored(`E-${at}`, 'invoiceAddress')).invoiceAddress?.name ?? null),
    );
  const tab = await system.openAsOwner('/?open=E-1', PHONE);
  const { page } = tab;
  await tab.button('Erase').click();
  await page.getByLabel('I know that this cannot be undone').check();
  await tab.saves('Erase');
  await tab.sees('Erased the personal data.');
  await page.getByRole('button', { name: /Show \d+ details/ }).click();
  expect(await page.getByRole('article').innerText()).not.toMatch(/Gunnar|gone@/);
  expect(await names()).toEqual([null, 'Gunnar Gone', 'Gunnar Gone']);

  await page.goto('/?open=E-2');
  await tab.button('Erase').click();
  await page.getByLabel('Everything of gone@example.com').check();
  await tab.sees('Order E-3');
  await page.getByLabel('I know that this cannot be undone').check();
  await change('E-2', { type: 'addTag', key: 'dispute' });
  await tab.button('Erase', page.getByRole('dialog')).click();
  await tab.sees('Owner changed this order in the meantime.');
  await tab.isSound();
  expect(await names()).toEqual([null, 'Gunnar Gone', 'Gunnar Gone']);
  await tab.saves('Erase');
  expect(await names()).toEqual([null, null, null]);
});
